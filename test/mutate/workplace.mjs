// A copy of the project in which every fault is built in, and a file says which one is switched on.
import { Instrumenter } from '@stryker-mutator/instrumenter';
import { execFileSync, spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const COPIED =
  'Makefile README.md build.mjs packaging completions docs man package.json package-lock.json src tsconfig.json';
const QUIET = { info() {}, debug() {}, warn() {}, isDebugEnabled: () => false, isInfoEnabled: () => false };

const digestOf = (...texts) => createHash('sha256').update(texts.join('\0')).digest('hex').slice(0, 16);
const read = (name) => fs.readFileSync(join(ROOT, name), 'utf8');
const filesIn = (directory, pattern) =>
  fs
    .readdirSync(join(ROOT, directory), { recursive: true })
    .filter((name) => pattern.test(name))
    .map((name) => join(directory, name))
    .sort();

/** The source with its faults. `home` is where the work on it is kept, so that a further sample starts sooner. */
export async function instrumented(directories) {
  const inputs = directories
    .flatMap((each) => filesIn(each, /\.ts$/))
    .map((name) => ({ name, content: read(name), mutate: true }));
  const options = { plugins: null, excludedMutations: [], ignorers: [] };
  const { files, mutants } = await new Instrumenter(QUIET).instrument(inputs, options);
  const short = (text) => text.replace(/\s+/g, ' ').slice(0, 150);
  const describe = ({ id, fileName, location: { start, end }, replacement }) => {
    const text = read(fileName)
      .split('\n')
      .slice(start.line, end.line + 1);
    text.push(text.pop().slice(0, end.column));
    return {
      id,
      place: `${fileName}:${start.line + 1}`,
      original: short(text.join(' ').slice(start.column)),
      replacement: short(replacement),
    };
  };
  const home = join(tmpdir(), `mh-mutate-${digestOf(...directories, ...filesIn('src', /\.ts$/).map(read))}`);
  return { files, mutants: mutants.map(describe), home };
}

export class Workplace {
  constructor({ files, home }, index) {
    this.home = home;
    this.path = `${home}/${index}`;
    const isBuilt = fs.existsSync(`${this.path}/dist/mh.js`);
    fs.mkdirSync(`${this.path}/state`, { recursive: true });
    fs.rmSync(`${this.path}/test`, { recursive: true, force: true });
    fs.cpSync(`${ROOT}/test`, `${this.path}/test`, {
      recursive: true,
      filter: (path) => !path.endsWith('.tiny'),
    });
    this.write('state/mutant', '');
    if (!isBuilt) this.build(files);
    process.on('exit', () => this.stop());
  }

  testFiles() {
    return filesIn('test', /\.test\.ts$/).filter((name) => !name.startsWith('test/packaging/'));
  }

  /** Runs a file of tests without any fault, and gives each that passes with the faults that it reaches. */
  async survey(file) {
    const kept = `${this.home}/${digestOf(file, read(file))}.json`;
    if (!fs.existsSync(kept)) {
      console.error(`finding what ${file} reaches`);
      await this.jest('', { files: [file] });
      fs.renameSync(`${this.path}/state/results`, kept);
    }
    const rows = fs
      .readFileSync(kept, 'utf8')
      .split('\n')
      .filter(Boolean)
      .map((line) => JSON.parse(line));
    for (const { name } of rows.filter((row) => !row.hasPassed))
      console.error(`left out, since it fails without a fault: ${name}`);
    return rows
      .filter((row) => row.hasPassed)
      .map((row) => ({ ...row, file, reaches: new Set(row.reaches) }));
  }

  /** Whether one of the tests fails, or takes many times as long as it should. */
  async isCaught(mutant, tests) {
    if (tests.length === 0) return false;
    const seconds = Object.fromEntries(tests.map((test) => [`${test.file} ${test.index}`, test.seconds]));
    return (
      (await this.jest(mutant.id, { files: [...new Set(tests.map(({ file }) => file))], seconds })) !== 0
    );
  }

  build(files) {
    for (const name of COPIED.split(' '))
      fs.cpSync(join(ROOT, name), join(this.path, name), { recursive: true, preserveTimestamps: true });
    fs.rmSync(`${this.path}/node_modules`, { force: true });
    fs.symlinkSync(`${ROOT}/node_modules`, `${this.path}/node_modules`);
    this.write(
      'src/switchboard.js',
      read('test/mutate/switchboard.cjs').replace('STATE_DIRECTORY', `${this.path}/state`),
    );
    for (const { name, content } of files)
      this.write(name, `import './${relative(dirname(name), 'src/switchboard.js')}';\n${content}`);
    execFileSync('node', ['build.mjs'], { cwd: this.path, stdio: 'inherit' });
  }

  /** environment.cjs reads the plan, and writes a deadline for each test. */
  async jest(mutant, plan) {
    const temporary = fs.mkdtempSync(join(tmpdir(), 'mh-mutant-'));
    // Some tests run programs as another user.
    fs.chmodSync(temporary, 0o755);
    for (const [name, text] of Object.entries({
      mutant,
      plan: JSON.stringify(plan),
      results: '',
      reached: '',
      deadline: '',
    }))
      this.write(`state/${name}`, text);
    const own = ['--env=./test/mutate/environment.cjs', '--testSequencer=./test/mutate/sequencer.cjs'];
    const args = [
      'node_modules/jest/bin/jest.js',
      '--runInBand',
      '--forceExit',
      ...own,
      '--runTestsByPath',
      ...plan.files,
    ];
    const env = { ...process.env, TMPDIR: temporary, NODE_EXTRA_CA_CERTS: '', MAKEFLAGS: '-o all' };
    this.child = spawn('node', [...args, `--cacheDirectory=${this.path}/state/cache`], {
      cwd: this.path,
      env,
      stdio: 'ignore',
      detached: true,
    });
    const deadline = () => Number(fs.readFileSync(`${this.path}/state/deadline`, 'utf8')) || Infinity;
    const watch = setInterval(() => Date.now() > deadline() && this.stop(), 500);
    const status = await new Promise((done) => this.child.on('exit', done));
    clearInterval(watch);
    this.stop();
    fs.rmSync(temporary, { recursive: true, force: true, maxRetries: 5 });
    return status;
  }

  /** Ends jest, and all that it has started. */
  stop() {
    try {
      if (this.child) process.kill(-this.child.pid, 'SIGKILL');
    } catch {
      // They have all ended.
    }
    this.child = undefined;
  }

  write(name, text) {
    fs.writeFileSync(join(this.path, name), text);
  }
}
