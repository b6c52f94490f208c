// `make bench [SCALE=n] [ONLY=text] [BESIDE=path]`: checks mh's output on a seeded store, then times it in turn with its peers.
import { deepStrictEqual, ok } from 'node:assert';
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import {
  copyFileSync,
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
import { cpus, tmpdir } from 'node:os';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { enronPst, writeManyCopies, writeRealMail, writeTakeout } from './corpus.mjs';
import { LAST_RELEASE, lastReleaseProgram } from './last-release.mjs';
import { writeNamesakes, writeTree, writeWorkload } from './workload.mjs';

const MH = fileURLToPath(new URL('../../dist/mh.js', import.meta.url));
const NMH = '/usr/bin/mh';
const scale = Number(process.env.SCALE || 1);
const only = process.env.ONLY ?? '';
/** Another build's mh.js, such as the last release's. It takes the place of each row's peers. */
const beside = process.env.BESIDE && resolve(process.env.BESIDE);
const PROGRAMS = ['mshow', 'time', 'zip', 'unzip', 'readpst', 'ripmime', 'python3', 'mu'];

if (![`${NMH}/mhlist`, ...PROGRAMS.map((name) => `/usr/bin/${name}`), '/dev/shm'].every(existsSync)) {
  console.error(
    'The benchmark needs /dev/shm and: apt-get install --no-install-recommends nmh mblaze time zip unzip pst-utils ripmime python3 maildir-utils',
  );
  process.exit(1);
}

const home = mkdtempSync('/dev/shm/mh-bench-');
const out = `${home}/out`;
// Nothing else is passed on: NODE_EXTRA_CA_CERTS, for one, adds 100 ms to each start of node.
const env = { HOME: home, PATH: process.env.PATH, LC_ALL: 'C.UTF-8' };
// Scaled mail would take so much of /dev/shm that the machine runs out of memory, so it lies on disk.
const seeded = scale > 1 ? mkdtempSync(`${tmpdir()}/mh-bench-`) : home;
process.on('exit', () => [home, seeded].forEach((each) => rmSync(each, { recursive: true, force: true })));
process.on('SIGINT', () => process.exit(130));

const expected = writeWorkload(seeded, scale);
if (seeded !== home) {
  mkdirSync(`${home}/Mail`);
  for (const name of ['.mh_profile', 'Mail/bulk', 'Mail/big', 'bulk.mbox'])
    symlinkSync(`${seeded}/${name}`, `${home}/${name}`);
}
writeFileSync(`${home}/empty.js`, '');
// Debian's nmh starts a pager for each text part, unless the user has an mhn.defaults of their own.
mkdirSync(`${home}/Lean`);
symlinkSync('../Mail/bulk', `${home}/Lean/bulk`);
writeFileSync(`${home}/Lean/mhn.defaults`, '');
writeFileSync(`${home}/lean`, 'Path: Lean\nWelcome: disable\nmoreproc: cat\n');
const nmh = (args) => [`${NMH}/mh${args.split(' ')[0]}`, ...args.split(' ').slice(1)];
const messagesOf = (folder, count) =>
  Array.from({ length: count }, (_, index) => `../Mail/${folder}/${index + 1}`);
const realMessages = messagesOf('real', writeRealMail(`${home}/Mail/real`));
const mh = (args) => [MH, ...args.split(' ')];
writeFileSync(
  `${home}/extract.py`,
  `import mailbox, os, sys
for message in mailbox.mbox(sys.argv[1]):
    for part in message.walk():
        name = part.get_filename()
        if name:
            with open(os.path.basename(name), "wb") as file:
                file.write(part.get_payload(decode=True))
`,
);

// The checks of our output, each of which is given what we printed and has our files in the working directory.
const printsLike = (command) => (stdout) =>
  ok(stdout.equals(run(command, 'pipe').stdout), `mh prints what ${command[0]} does`);
const printsLines = (pattern, count) => (stdout) =>
  deepStrictEqual(stdout.toString().match(pattern).length, count);
const stores = (files) => async () => deepStrictEqual(await digests(), files);
const storesContents = (files) => async () =>
  deepStrictEqual(Object.values(await digests()).sort(), [...files].sort());
const storesCount = (count) => () => deepStrictEqual(readdirSync(out).length, count);
const bulkAttachments = Object.entries(expected.bulk).flatMap(([name, digest]) =>
  name.endsWith('.pdf') ? digest : [],
);
const manyCount = realMessages.length * 10;
let hasMany = false;
const withMany = () => (hasMany ||= writeManyCopies(home, realMessages.length, 10) > 0);
const withIndex = () => withMany() && run(mh('index ../many.mbox'));
const inShell = (line) => ['sh', '-c', line];
const MANY = { prepare: withMany, megabytes: 250, rounds: scale > 1 ? 1 : 5 };
const BARE_NODE = ['node', '../empty.js'];
const SHOW_BULK = `show +bulk 1-${500 * scale} -prefer text/plain`;

/** Two builds of the same speed differ by less than this. */
const RELEASE_LIMIT = 1.1;

/**
 * Each peer has its command, and the most that we may take of its time. Memory is limited to 100 MB unless a row says more.
 * A row that is `besideRelease` has the last release as one more peer, so that a slowdown shows.
 */
const WORK = [
  {
    args: 'list +real all',
    besideRelease: true,
    check: printsLines(/^ *\d+ {7}\S/gm, realMessages.length),
    peers: { mblaze: [['mshow', '-t', ...realMessages], 1.3] },
  },
  {
    args: 'show +real all',
    besideRelease: true,
    megabytes: 150,
    check: printsLines(/^\[ Message real:/gm, realMessages.length),
    peers: { mblaze: [['mshow', '-n', ...realMessages], 2.2] },
  },
  {
    args: 'list -summary +real all',
    besideRelease: true,
    check: printsLines(/\n/g, realMessages.length),
    peers: { scan: [[`${NMH}/scan`, '+real', 'all'], 2.8] },
  },
  {
    args: 'list +bulk all',
    check: printsLike(nmh('list +bulk all')),
    peers: {
      nmh: [nmh('list +bulk all'), 0.25],
      mblaze: [['mshow', '-t', ...messagesOf('bulk', 5000 * scale)], 1.2],
    },
  },
  {
    args: 'list +bulk -from s5@',
    check: printsLike(nmh('list +bulk 5')),
    peers: { 'no filter': [mh('list +bulk all'), 1] },
  },
  {
    args: 'store +bulk all',
    besideRelease: true,
    check: stores(expected.bulk),
    peers: { nmh: [nmh('store +bulk all'), 0.33] },
  },
  {
    args: 'store +bulk all -unique',
    check: storesContents(new Set(Object.values(expected.bulk))),
    peers: { 'no -unique': [mh('store +bulk all'), 1.5] },
  },
  {
    args: 'store -attachments -unique ../20000.mbox',
    prepare: () => [2000, 20_000].forEach((count) => writeNamesakes(`${home}/${count}.mbox`, count)),
    check: storesCount(20_000),
    peers: { 'a tenth of it': [mh('store -attachments -unique ../2000.mbox'), 10] },
  },
  {
    args: SHOW_BULK,
    check: printsLike(nmh(SHOW_BULK)),
    peers: {
      'nmh, no pager': [['env', `MH=${home}/lean`, ...nmh(SHOW_BULK)]],
      nmh: [nmh(SHOW_BULK), 0.08],
    },
  },
  {
    args: 'store +big 1',
    besideRelease: true,
    check: stores(expected.attachment),
    peers: {
      mblaze: [['mshow', '-x', '../Mail/big/1'], 0.4],
      nmh: [nmh('store +big 1'), 0.5],
      cp: [['cp', '../Mail/big/1', '.']],
    },
  },
  { args: 'store +big 2', check: stores(expected.text), peers: { nmh: [nmh('store +big 2'), 0.8] } },
  {
    args: 'list +bulk 5',
    besideRelease: true,
    rounds: 101,
    check: printsLike(nmh('list +bulk 5')),
    peers: { node: [BARE_NODE, 1.5], nmh: [nmh('list +bulk 5')] },
  },
  {
    args: 'store -attachments ../bulk.mbox',
    rounds: scale > 1 ? 1 : 3,
    check: storesContents(bulkAttachments),
    peers: {
      ripmime: [['ripmime', '--mailbox', '-i', '../bulk.mbox']],
      Python: [['/usr/bin/python3', '../extract.py', '../bulk.mbox']],
    },
  },
  {
    args: 'store -attachments ../bulk.zip',
    besideRelease: true,
    megabytes: 150,
    prepare: () => run(['zip', '-qj', '../bulk.zip', '../bulk.mbox']),
    check: storesContents(bulkAttachments),
    peers: { 'unzip -p': [['unzip', '-p', '../bulk.zip'], 1.1] },
  },
  {
    args: 'store -attachments ../enron.pst',
    megabytes: 150,
    prepare: () => copyFileSync(enronPst(), `${home}/enron.pst`),
    check: () => ok(readdirSync(out).length >= 70),
    peers: { 'readpst -S': [['readpst', '-S', '../enron.pst'], 3] },
  },
  {
    ...MANY,
    args: 'list +many all',
    check: printsLines(/^ *\d+ {7}\S/gm, manyCount),
    peers: {
      mblaze: [inShell('cd ../Mail/many && exec mshow -t ./*'), 0.6],
      '-jobs 1': [mh('list +many all -jobs 1')],
    },
  },
  {
    ...MANY,
    args: 'list -summary +many',
    check: printsLike(mh('list -summary +many -jobs 1')),
    peers: { scan: [[`${NMH}/scan`, '+many'], 1.2], '-jobs 1': [mh('list -summary +many -jobs 1')] },
  },
  {
    ...MANY,
    args: 'show +many all',
    rounds: scale > 1 ? 1 : 3,
    check: printsLines(/^\[ Message many:/gm, manyCount),
    peers: {
      mblaze: [inShell('cd ../Mail/many && exec mshow -n ./*'), 1.4],
      '-jobs 1': [mh('show +many all -jobs 1')],
    },
  },
  {
    ...MANY,
    args: 'list -summary +many -from fork',
    check: printsLines(/\n/g, 620),
    peers: { pick: [[`${NMH}/pick`, '+many', '-from', 'fork'], 0.9] },
  },
  ...Object.entries({ search: 1.3, query: 1.5 }).map(([name, limit]) => ({
    ...MANY,
    args: `list -summary +many -${name} potatoes`,
    check: printsLines(/\n/g, 60),
    peers: { pick: [[`${NMH}/pick`, '+many', '-search', 'potatoes'], limit] },
  })),
  {
    ...MANY,
    args: 'list -summary ../takeout.zip -query potatoes',
    prepare: () => withMany() && writeTakeout(home, manyCount),
    rounds: scale > 1 ? 1 : 3,
    besideRelease: true,
    check: printsLines(/^ *\d+ \d{4}-/gm, 60),
    peers: { 'unzip, grep': [inShell('unzip -p ../takeout.zip | grep -ci potatoes'), 1.5] },
  },
  {
    ...MANY,
    args: 'store -maildir ../many.mbox',
    megabytes: 150,
    rounds: scale > 1 ? 1 : 3,
    check: () => deepStrictEqual(readdirSync(`${out}/.many/cur`).length, manyCount),
    peers: { mdeliver: [inShell('mkdir cur new tmp && exec mdeliver -M . < ../many.mbox'), 1.5] },
  },
  {
    args: 'store -mbox ../enron.pst',
    besideRelease: true,
    megabytes: 150,
    prepare: () => copyFileSync(enronPst(), `${home}/enron.pst`),
    check: () =>
      deepStrictEqual(
        spawnSync('grep', ['-rh', '^From ', '.'], { cwd: out }).stdout.toString().match(/\n/g).length,
        71,
      ),
    peers: { 'readpst -r': [['readpst', '-r', '../enron.pst'], 1.5] },
  },
  {
    ...MANY,
    args: 'index ../Maildir',
    // The index goes into the working directory, which each run finds empty.
    command: ['env', `XDG_CACHE_HOME=${out}`, ...mh('index ../Maildir')],
    rounds: scale > 1 ? 1 : 3,
    check: printsLines(/6,046 messages/g, 1),
    peers: {
      mu: [
        inShell(`mu init --muhome=${out} --maildir=${home}/Maildir && exec mu index --muhome=${out}`),
        0.6,
      ],
    },
  },
  {
    args: 'list -summary ../many.mbox -query potatoes',
    prepare: withIndex,
    rounds: 31,
    check: printsLike(mh('list -summary ../many.mbox -query potatoes -noindex')),
    peers: { node: [BARE_NODE, 3] },
  },
  {
    args: 'list -stats ../many.mbox',
    prepare: withIndex,
    rounds: 31,
    check: printsLike(mh('list -stats ../many.mbox -noindex')),
    peers: { node: [BARE_NODE, 4] },
  },
  {
    args: 'list ../tree',
    megabytes: 150,
    rounds: 1,
    prepare: () => writeTree(`${home}/tree`, 200_000),
    check: printsLines(/text\/plain/g, 200_000),
    peers: {},
  },
];

console.log(`Node ${process.version}, ${cpus().length} x ${cpus()[0].model}, scale ${scale}\n`);
console.log(
  '| work | seconds | memory | peer | its seconds | ratio | limit |\n|---|---|---|---|---|---|---|',
);
for (const work of WORK.filter(({ args }) => only.split('|').some((text) => args.includes(text))))
  await measure(work);

async function measure({
  args,
  command: ours = mh(args),
  prepare,
  check,
  peers: given,
  besideRelease,
  megabytes: allowed = 100,
  rounds = scale > 1 ? 1 : 7,
}) {
  prepare?.();
  const withProgram = (program) => ours.map((word) => (word === MH ? program : word));
  const release = besideRelease &&
    !beside && { [LAST_RELEASE.version]: [withProgram(lastReleaseProgram()), RELEASE_LIMIT] };
  const peers = Object.entries(beside ? { 'other build': [withProgram(beside)] } : { ...given, ...release });
  const output = run(['/usr/bin/time', '-f', '%M', '-o', '../memory', ...ours], 'pipe');
  const megabytes = Math.round(Number(readFileSync(`${home}/memory`, 'utf8')) / 1024);
  await check(output.stdout);

  const commands = [ours, ...peers.map(([, [command]]) => command)];
  const timed = (some) => some.map((command) => run(command).seconds);
  // Two builds differ so little that it matters which goes first, so they take turns at that.
  const samples = Array.from({ length: beside ? Math.max(rounds, 9) : rounds }, (_, round) =>
    beside && round % 2 === 1 ? timed(commands.toReversed()).reverse() : timed(commands),
  );
  const own = spreadOf(
    samples.map(([seconds]) => seconds),
    3,
  );
  const rows = peers.map(([name, [, limit]], index) => {
    // Each round gives a ratio of its own, since the machine's speed drifts between rounds.
    const { median: ratio, text } = spreadOf(
      samples.map((round) => round[0] / round[index + 1]),
      2,
    );
    const theirs = spreadOf(
      samples.map((round) => round[index + 1]),
      3,
    );
    if (ratio > limit) process.exitCode = 1;
    const verdict = limit === undefined ? '' : `${limit} ${ratio <= limit ? 'met' : 'missed'}`;
    return [name, theirs.median.toFixed(3), text, verdict];
  });
  if (megabytes >= allowed) process.exitCode = 1;
  for (const [index, row] of (rows.length > 0 ? rows : [Array(4).fill('')]).entries()) {
    const start = index === 0 ? [`\`${args}\``, own.text, `${megabytes} MB`] : ['', '', ''];
    console.log(`| ${[...start, ...row].join(' | ')} |`);
  }
}

/** The median, and the same as text with the least and the greatest. */
function spreadOf(values, digits) {
  const sorted = values.toSorted((a, b) => a - b);
  const [median, least, most] = [sorted[sorted.length >> 1], sorted[0], sorted.at(-1)];
  const range = sorted.length > 1 ? ` (${least.toFixed(digits)}-${most.toFixed(digits)})` : '';
  return { median, text: median.toFixed(digits) + range };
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
