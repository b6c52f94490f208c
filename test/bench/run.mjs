// `make bench [SCALE=n]`: checks mh's output on a seeded store, then times it in turn with its peers.
import { deepStrictEqual, ok } from 'node:assert';
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import {
  createReadStream,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  readdirSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { cpus } from 'node:os';
import { fileURLToPath } from 'node:url';
import { writeWorkload } from './workload.mjs';

const MH = fileURLToPath(new URL('../../dist/mh.js', import.meta.url));
const NMH = '/usr/bin/mh';
const MAX_MEGABYTES = 100;
const scale = Number(process.argv[2] ?? 1);

if (![`${NMH}/mhlist`, '/usr/bin/mshow', '/usr/bin/time', '/dev/shm'].every(existsSync)) {
  console.error('The benchmark needs /dev/shm and: apt-get install --no-install-recommends nmh mblaze time');
  process.exit(1);
}

const home = mkdtempSync('/dev/shm/mh-bench-');
const out = `${home}/out`;
// Nothing else is passed on: NODE_EXTRA_CA_CERTS, for one, adds 100 ms to each start of node.
const env = { HOME: home, PATH: process.env.PATH, LC_ALL: 'C.UTF-8' };
process.on('exit', () => rmSync(home, { recursive: true, force: true }));
process.on('SIGINT', () => process.exit(130));

const expected = writeWorkload(home, scale);
writeFileSync(`${home}/empty.js`, '');
// Debian's nmh starts a pager for each text part, unless the user has an mhn.defaults of their own.
mkdirSync(`${home}/Lean`);
symlinkSync('../Mail/bulk', `${home}/Lean/bulk`);
writeFileSync(`${home}/Lean/mhn.defaults`, '');
writeFileSync(`${home}/lean`, 'Path: Lean\nWelcome: disable\nmoreproc: cat\n');
const nmh = (args) => [`${NMH}/mh${args.split(' ')[0]}`, ...args.split(' ').slice(1)];
const everyMessage = Array.from({ length: 5000 * scale }, (_, index) => `../Mail/bulk/${index + 1}`);

/** Each peer has its command, the most that we may take of its time, and our aim. */
const WORK = [
  {
    args: 'list +bulk all',
    peers: (args) => ({ nmh: [nmh(args), 0.25], mblaze: [['mshow', '-t', ...everyMessage], 1.2, 0.7] }),
  },
  { args: 'store +bulk all', files: expected.bulk, peers: (args) => ({ nmh: [nmh(args), 0.33, 0.2] }) },
  {
    args: `show +bulk 1-${500 * scale} -prefer text/plain`,
    peers: (args) => ({
      nmh: [nmh(args), 0.08, 0.04],
      'nmh, no viewer': [['env', `MH=${home}/lean`, ...nmh(args)]],
    }),
  },
  {
    args: 'store +big 1',
    files: expected.attachment,
    peers: (args) => ({
      mblaze: [['mshow', '-x', '../Mail/big/1'], 0.4],
      nmh: [nmh(args), 0.5],
      cp: [['cp', '../Mail/big/1', '.'], undefined, 2],
    }),
  },
  { args: 'store +big 2', files: expected.text, peers: (args) => ({ nmh: [nmh(args), 0.8, 0.4] }) },
  {
    args: 'list +bulk 5',
    rounds: 101,
    peers: (args) => ({ node: [['node', '../empty.js'], 1.5, 1.2], nmh: [nmh(args)] }),
  },
  { args: 'store ../bulk.mbox', files: expected.bulk, peers: () => ({}) },
];

console.log(`Node ${process.version}, ${cpus().length} x ${cpus()[0].model}, scale ${scale}\n`);
console.log(
  '| work | mh | memory | peer | its time | ratio | limit | aim |\n|---|---|---|---|---|---|---|---|',
);
for (const work of WORK) await measure(work);

async function measure({ args, files, peers: peersOf, rounds = scale > 1 ? 1 : 7 }) {
  const ours = [MH, ...args.split(' ')];
  const peers = Object.entries(peersOf(args));
  const output = run(['/usr/bin/time', '-f', '%M', '-o', '../memory', ...ours], 'pipe');
  const megabytes = Math.round(Number(readFileSync(`${home}/memory`, 'utf8')) / 1024);
  if (files) deepStrictEqual(await digests(), files);
  else ok(output.stdout.equals(run(nmh(args), 'pipe').stdout), `mh ${args} prints what nmh does`);

  const commands = [ours, ...peers.map(([, [command]]) => command)];
  const samples = Array.from({ length: rounds }, () => commands.map((command) => run(command).seconds));
  const [own, ...theirs] = commands.map(
    (_, index) => samples.map((round) => round[index]).sort((a, b) => a - b)[rounds >> 1],
  );
  const rows = peers.map(([name, [, limit, aim]], index) => {
    const ratio = own / theirs[index];
    if (ratio > limit) process.exitCode = 1;
    const verdict = (target) =>
      target === undefined ? '' : `${target} ${ratio <= target ? 'met' : 'missed'}`;
    return [name, `${theirs[index].toFixed(3)} s`, ratio.toFixed(3), verdict(limit), verdict(aim)];
  });
  if (megabytes >= MAX_MEGABYTES) process.exitCode = 1;
  for (const [index, row] of (rows.length > 0 ? rows : [Array(5).fill('')]).entries()) {
    const start = index === 0 ? [`\`${args}\``, `${own.toFixed(3)} s`, `${megabytes} MB`] : ['', '', ''];
    console.log(`| ${[...start, ...row].join(' | ')} |`);
  }
}

/** Runs a command in an empty directory. */
function run([program, ...args], stdout = 'ignore') {
  rmSync(out, { recursive: true, force: true });
  mkdirSync(out);
  const start = performance.now();
  const result = spawnSync(program, args, {
    cwd: out,
    env,
    stdio: ['ignore', stdout, 'ignore'],
    maxBuffer: Infinity,
  });
  const seconds = (performance.now() - start) / 1000;
  ok(result.status === 0, `${program} ${args.slice(0, 8).join(' ')} succeeds`);
  return { seconds, stdout: result.stdout };
}

async function digests() {
  const found = {};
  for (const name of readdirSync(out)) {
    const hash = createHash('sha256');
    for await (const chunk of createReadStream(`${out}/${name}`)) hash.update(chunk);
    found[name] = hash.digest('hex');
  }
  return found;
}
