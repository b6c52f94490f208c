// A throwaway home directory in which the built executable runs.
import { spawn, spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, relative, resolve } from 'node:path';

export const ROOT = resolve(__dirname, '../..');
/** The build with tiny chunks and batches. Each home has it as the command `tiny`. */
export const TINY = join(ROOT, 'test/.tiny');
export const NMH = '/usr/bin/mh';

/** A command that runs Node's Windows build under Wine. With it, each home has the command `winmh`. */
export const WINDOWS_NODE = process.env.MH_TEST_WINDOWS_NODE;

const created = [];
afterEach(() => {
  for (const path of created.splice(0)) fs.rmSync(path, { recursive: true, force: true });
});

export class Home {
  path = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'mh-test-')));
  /** The working directory. */
  out = join(this.path, 'out');
  tmp = join(this.path, 'tmp');
  env = {
    HOME: this.path,
    PATH: `${this.path}/bin:${dirname(process.execPath)}:${process.env.PATH}`,
    LC_ALL: 'C.UTF-8',
    TZ: 'UTC',
    TMPDIR: this.tmp,
    MAILCAPS: join(this.path, 'mailcap'),
    // On a slow machine, a sound document must not run out of time.
    MH_DOCUMENT_SECONDS: '3600',
  };

  constructor() {
    created.push(this.path);
    for (const name of ['out', 'tmp', 'bin']) fs.mkdirSync(join(this.path, name));
    for (const name of ['mh', 'mhlist', 'mhshow', 'mhstore']) this.link(name);
    fs.symlinkSync(join(TINY, 'mh.js'), join(this.path, 'bin', 'tiny'));
    if (WINDOWS_NODE) this.addWindowsCommands();
  }

  /** Wine finds its own files and its server by HOME and TMPDIR, so the program gets its values of those in another way. */
  addWindowsCommands() {
    this.write(
      'bin/home.cjs',
      `const { env } = process;
      env.HOME = env.LOCALAPPDATA = 'Z:' + env.TEST_HOME;
      env.TMPDIR = 'Z:' + env.TEST_TMPDIR;`,
    );
    const variables = `TEST_HOME="$HOME" TEST_TMPDIR="$TMPDIR" HOME='${process.env.HOME}'`;
    const node = `${variables} NODE_OPTIONS=--require=Z:${this.path}/bin/home.cjs exec env -u TMPDIR '${WINDOWS_NODE}'`;
    this.script('winnode', `${node} "$@"`).script('winmh', `${node} '${ROOT}/dist/mh.js' "$@"`);
    if (!process.env.MH_TEST_ONLY_WINDOWS) return;
    fs.rmSync(this.file('bin/mh'));
    fs.symlinkSync('winmh', this.file('bin/mh'));
  }

  /** An nmh user whose +inbox holds `messages`, numbered from 1 unless given by number. */
  static withInbox(messages, ...profile) {
    const home = new Home().write('.mh_profile', 'Path: Mail\n').profile(...profile);
    const entries = Array.isArray(messages)
      ? messages.map((text, index) => [index + 1, text])
      : Object.entries(messages);
    fs.mkdirSync(home.file('Mail/inbox'), { recursive: true });
    for (const [number, text] of entries) home.write(`Mail/inbox/${number}`, text);
    return home.write('Mail/context', 'Current-Folder: inbox\n');
  }

  /** Someone with no profile and `text` in m.eml, which lies beside the working directory. */
  static withFile(text) {
    return new Home().write('m.eml', text);
  }

  link(name) {
    fs.symlinkSync(join(ROOT, 'dist/mh.js'), join(this.path, 'bin', name));
    return this;
  }

  file(name) {
    return resolve(this.path, name);
  }

  write(name, content, mode = undefined) {
    fs.mkdirSync(dirname(this.file(name)), { recursive: true });
    fs.writeFileSync(this.file(name), content, { mode });
    return this;
  }

  script(name, body) {
    return this.write(`bin/${name}`, `#!/bin/sh\n${body}\n`, 0o755);
  }

  profile(...lines) {
    fs.appendFileSync(this.file('.mh_profile'), lines.map((line) => `${line}\n`).join(''));
    return this;
  }

  read(name, encoding = 'utf8') {
    return fs.readFileSync(this.file(name), encoding);
  }

  mode(name) {
    return fs.statSync(this.file(name)).mode & 0o777;
  }

  /** Every regular file below a directory, hidden ones too, with its content. */
  files(directory = 'out', encoding = 'utf8') {
    const top = this.file(directory);
    const paths = fs.readdirSync(top, { recursive: true }).map((name) => join(top, name));
    const regular = paths.filter((path) => fs.lstatSync(path).isFile()).sort();
    return Object.fromEntries(regular.map((path) => [relative(top, path), fs.readFileSync(path, encoding)]));
  }

  /** Runs a line of sh in the working directory. In what it prints, the home is written as ~. */
  run(script, env = {}, encoding = 'utf8') {
    const { stdout, stderr, status } = spawnSync('sh', ['-c', script], {
      cwd: this.out,
      env: { ...this.env, ...env },
      encoding,
      maxBuffer: Infinity,
      timeout: 50_000,
    });
    return { stdout: stdout.replaceAll(this.path, '~'), stderr: stderr.replaceAll(this.path, '~'), status };
  }

  /** The standard output of a run that must succeed without a word on standard error. */
  output(script, env = {}) {
    const { stdout, stderr, status } = this.run(script, env);
    expect({ stderr, status }).toEqual({ stderr: '', status: 0 });
    return stdout;
  }

  /** All that a line of sh writes to a terminal of 100 columns, without a pager or colour. */
  onTerminal(script, env = {}) {
    const variables = {
      PAGER: 'cat',
      NO_COLOR: '1',
      TERM: 'dumb',
      LINE: `stty cols 100 rows 50; ${script}`,
      ...env,
    };
    return this.output('script -qec "$LINE" /dev/null', variables).replaceAll('\r\n', '\n');
  }

  /** Runs `mh list -json`, and gives the subjects as one string in place of the output. */
  subjects(args, env = {}) {
    const { stdout, stderr, status } = this.run(`mh list -json ${args}`, env);
    const rows = stdout.split('\n').slice(0, -1);
    return { subjects: rows.map((row) => JSON.parse(row).subject).join(' '), stderr, status };
  }

  /** As `run`, but leaves the event loop free for a server or a signal. */
  start(script, env = {}) {
    const child = spawn('sh', ['-c', script], {
      cwd: this.out,
      env: { ...this.env, ...env },
      stdio: ['ignore', 'pipe', 'pipe'],
    });
    const text = { stdout: '', stderr: '' };
    for (const name of ['stdout', 'stderr']) child[name].on('data', (chunk) => (text[name] += chunk));
    const done = new Promise((finish) =>
      child.on('close', (status, signal) =>
        finish({
          stdout: text.stdout,
          stderr: text.stderr.replaceAll(this.path, '~'),
          status: status ?? signal,
        }),
      ),
    );
    return Object.assign(done, { child });
  }
}

export async function until(condition, describe = () => String(condition)) {
  for (let tries = 0; !condition(); tries++) {
    if (tries > 2000) throw new Error(`never happened: ${describe()}`);
    await new Promise((resume) => setTimeout(resume, 10));
  }
}

/** `describe`, skipped where a program is missing. CI installs them all, so there nothing is skipped. */
export function describeWith(...programs) {
  const isPresent = (program) => spawnSync('sh', ['-c', `command -v ${program}`]).status === 0;
  const missing = process.env.MH_TEST_EVERYTHING ? [] : programs.filter((program) => !isPresent(program));
  if (missing.length === 0) return describe;
  return (title, tests) => {
    process.stderr.write(`skipped for lack of ${missing.join(' and ')}: ${title}\n`);
    describe.skip(`${title} (needs ${missing.join(' and ')})`, tests);
  };
}

export const lines = (...each) => each.map((line) => `${line}\n`).join('');

/** What `subjects` gives for a run that has nothing to complain of. */
export const found = (subjects) => ({ subjects, stderr: '', status: 0 });

/** `test`, skipped where the programs are not GNU's on Linux, as on a Mac. */
export const testWithGnu = (() => {
  const isGnu =
    process.platform === 'linux' &&
    spawnSync('sh', ['-c', 'tar --version | grep -q GNU && touch --version | grep -q GNU']).status === 0;
  return isGnu || process.env.MH_TEST_EVERYTHING ? test : test.skip;
})();
