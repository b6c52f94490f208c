// Jobs change how long a run takes, and nothing else. The build `tiny` starts them at once, so little mail will do.
import { cpSync, readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { isLong } from '../../src/pipeline/jobs/long-runs';
import { nextSize } from '../../src/pipeline/jobs/spread';
import { RunTotals } from '../../src/sources/read-context';
import { pdf } from '../support/documents';
import { Home, TINY, describeWith, lines } from '../support/home';
import { PLAIN, attachment, encoded, forwarded, mbox, message, mixed, part, text } from '../support/mail';
import { note } from '../support/outlook/items';
import { pst } from '../support/outlook/pst';

const ODD = {
  7: mixed(text('word4\n'), attachment('cut.pdf', 'x'.repeat(200))).slice(0, -100),
  8: mixed(text('see\n'), attachment('a.pdf', pdf('word4')), attachment('torn.pdf', '%PDF-\0')),
  9: `X-Status: D\nSubject: gone\n\nword4\n`,
  11: mixed(text('see\n'), attachment('torn.pdf', '%PDF-\0')),
  12: mixed(part('text/plain', 'word4\n', 'Content-Description: a note'), forwarded(PLAIN)),
  13: message(part('message/external-body; access-type=local-file; name=/dev/null', text(''))),
  14: message(encoded('text/plain', 'Grüße word4\n', 'Content-MD5: AAAAAAAAAAAAAAAAAAAAAA==')),
  15: `Subject: zeros\n\nword4${'\0'.repeat(20)}\n`,
};
const MAIL = Array.from({ length: 60 }, (_, index) => {
  const head = `Message-ID: <${index}@x>\nIn-Reply-To: <${index - (index % 4)}@x>\nDate: ${1 + (index % 28)} Mar 2025 10:00 +0000\n`;
  return (
    head +
    (ODD[index % 20] ?? `From: ann@example.org\nSubject: ${index}\n${text(`<p>word${index % 9}`, 'html')}\n`)
  );
});
const SEQUENCES = 'cur: 4\nunseen: 2-30\nflagged: 3 5\nreplied: 6\n';

/** All that a run prints, in its order, and all that it leaves. */
function expectSame(home, command, env = {}) {
  const [one, three] = ['mh', 'tiny'].map((program, index) => {
    home.write('Mail/inbox/.mh_sequences', SEQUENCES);
    return home.run(
      `rm -rf f; ${program} ${command} -jobs ${1 + 2 * index} 2>&1; echo $?; ls f 2>&1; cat ~/Mail/*/.mh_sequences`,
      env,
    ).stdout;
  });
  expect([three, one.length > 150]).toEqual([one, true]);
}

test.each([
  'list all -check',
  'list all -json -body',
  'list all -type text/html',
  'list all -part 2',
  'list -stats -attachments',
  'list -summary -query word4',
  'list -query subject:gone',
  'list -summary -recurse -query is:starred -query is:unread',
  "list -format '%(msg) %(cur) %(unseen) %(profile mine) %(profile kept)'",
  'list -summary -distinct -search word',
  'show all -noinlineonly -notextonly',
  'show all -noconcat',
  'show -search word4',
  'store -eml -directory f -recurse -search word4 -after 2025-03-05',
])('in an MH folder: %s', (command) => {
  const profile = ['Previous-Sequence: previous', 'Unseen-Sequence: unseen', 'Mine: yes'];
  const home = Home.withInbox(MAIL, ...profile, 'mhshow-show-application/pdf: echo viewed');
  home.write('Mail/context', 'Current-Folder: inbox\nKept: too\n');
  for (const name of ['a/x/1', 'b/x/1', 'b/x/2'])
    home.write(`Mail/inbox/${name}`, MAIL[name[0] === 'a' ? 0 : 4]);
  expectSame(home, command, { LC_ALL: command.includes('-json') ? 'C' : 'C.UTF-8' });
});

test.each([
  'list -csv -body',
  'list -json -query word4 -threads',
  'list -summary -from ann -sort subject',
  'list -summary -search word4',
  'show',
  'index',
])('in an export with damaged files: %s', (command) => {
  const home = new Home()
    .write('out/d/a.gz', gzipSync(mbox(...MAIL)).subarray(0, -40))
    .write('out/d/b.eml', '')
    .write('out/d/c/cur/1700000000.a:2,F', 'Subject: undated\n\nword4\n')
    .write('out/d/d.pst', pst({ Inbox: [note('p', { 0x1000: 'word4' }), note('q')] }))
    .write('out/d/e.mbox', mbox(...MAIL.slice(0, 5)))
    .write('out/d/f.eml', '');
  expectSame(
    home,
    command === 'index'
      ? 'index -recurse d/ 2>&1; mh list d/ -recurse -stats -json; mh index -drop d/'
      : `${command} -recurse d/`,
  );
});

test('a message too large for a batch keeps its place', () => {
  const large = (size) => `Subject: ${size}\n\n${`${'x'.repeat(999)}\n`.repeat(size)}`;
  const home = new Home().write('out/m', mbox(large(1), large(5000), large(2), large(9000), large(3)));
  expect(home.output("tiny list m -jobs 2 -format '%{subject}'")).toBe(lines(1, 5000, 2, 9000, 3));
});

test('a form and a profile from a pipe are read once', () => {
  const home = Home.withInbox(MAIL.slice(0, 6))
    .write('form', '%{subject} %(profile mine)\n')
    .profile('Mine: yes');
  const piped = (args) =>
    home.output(`cat ~/.mh_profile | { cat ~/form | MH=/dev/fd/3 tiny ${args} -jobs 2; } 3<&0`);
  const rows = lines(...[0, 1, 2, 3, 4, 5].map((number) => `${number} yes`));
  expect(piped('list all -form /dev/stdin')).toBe(rows);
  expect(
    home.output('echo Subject: | tiny show all -jobs 2 -form /dev/stdin').match(/^Subject:/gm),
  ).toHaveLength(6);
  expect(piped('show all -headerform /dev/stdin').match(/ yes$/gm)).toHaveLength(6);
});

test('a context that cannot be read does not hinder work on a path', () => {
  const home = Home.withInbox([]).write('out/m', mbox(...MAIL.slice(0, 6)));
  expect(
    home.output("rm ~/Mail/context; mkdir ~/Mail/context; tiny list ./m -jobs 2 -format '%{subject}'"),
  ).toBe(lines(0, 1, 2, 3, 4, 5));
});

describe('a thread', () => {
  /** Lists 40 messages with a copy of the build, whose thread first runs `prelude`. */
  function listWith(prelude, switches = '') {
    const home = Home.withInbox(Array.from({ length: 40 }, (_, index) => `Subject: ${index}\n\nword\n`));
    cpSync(TINY, home.file('own'), { recursive: true });
    home.write('own/job.js', `${prelude};\n${readFileSync(`${TINY}/job.js`, 'utf8')}`);
    const { stdout, stderr, status } = home.run(
      `~/own/mh.js list all -jobs 3 -format '%{subject}' ${switches}`,
    );
    expect([stdout, status]).toEqual([lines(...Array(40).keys()), 0]);
    return { stderr, home };
  }
  const onRead = (action) =>
    `{ const fs = require('fs'), { openSync } = fs; fs.openSync = (path, ...rest) => { if (/inbox/.test(path)) { ${action} } return openSync(path, ...rest); }; }`;

  test.each([
    ['cannot start', 'throw new Error("no luck\\nat all")', 'no luck'],
    ['ends', onRead('process.exit(3)'), 'its thread ended with status 3'],
    [
      'meets a fault of ours',
      onRead('null.x'),
      "internal error, which is a fault in mh and not in the mail: Cannot read properties of null (reading 'x')",
    ],
  ])('that %s is reported once, and no mail is lost', (_, prelude, cause) => {
    expect(listWith(prelude).stderr).toBe(
      `mh list: warning: a job failed, so the main thread does its work: ${cause}\n`,
    );
  });

  test.each(['', '-search word'])('does work that the main thread does not repeat (%s)', (switches) => {
    // What it reads is changed, so its work shows.
    const home = Home.withInbox(Array(40).fill('Subject: main\n\nword\n')).write(
      'other',
      'Subject: thread\n\nword\n',
    );
    cpSync(TINY, home.file('own'), { recursive: true });
    home.write('own/job.js', `${onRead('path = "../other"')};\n${readFileSync(`${TINY}/job.js`, 'utf8')}`);
    const subjects = (jobs) =>
      new Set(
        home.output(`~/own/mh.js list all -jobs ${jobs} -format '%{subject}' ${switches}`).split(/\s+/),
      );
    expect([subjects(2), subjects(1)]).toEqual([new Set(['thread', 'main', '']), new Set(['main', ''])]);
  });

  test.each([
    ['m.mbox', '', true],
    ['m.mbox', '-from ann', true],
    ['p.pst/Inbox', '', true],
    ['p.pst/Inbox', '-search word', true],
    // The header of an Outlook item may rule it out, before it is put together.
    ['p.pst/Inbox', '-search word -subject main', false],
  ])('gets messages of %s %s: %s', (path, switches, isShared) => {
    const home = new Home()
      .write('out/m.mbox', mbox(...Array(20).fill('From: ann@x.org\nSubject: main\n\nword\n')))
      .write('out/p.pst', pst({ Inbox: Array(20).fill(note('main', { 0x1000: 'word' })) }));
    cpSync(TINY, home.file('own'), { recursive: true });
    const noteResults = `{ const port = require('worker_threads').parentPort, post = port.postMessage.bind(port);
      port.postMessage = (data) => { if (data.results?.size) require('fs').writeFileSync('done', ''); post(data); }; }`;
    home.write('own/job.js', `${noteResults};\n${readFileSync(`${TINY}/job.js`, 'utf8')}`);
    const subjects = home.output(`~/own/mh.js list ${path} -jobs 2 -format '%{subject}' ${switches}`);
    expect([subjects, 'done' in home.files()]).toEqual(['main\n'.repeat(20), isShared]);
  });
});

test.each([
  [{ expected: 20_010, seen: 10 }, 0, false, true],
  [{ expected: 20_010, seen: 11 }, 0, true, false],
  [{ expected: 100, seen: 1 }, 59, true, false],
  [{ expected: 100, seen: 1 }, 61, true, true],
  [{ expected: 100, seen: 1 }, 500, false, false],
  [{ expected: 100, seen: 1 }, 501, false, true],
  [{ expected: 100, seen: 50 }, 1000, true, false],
  [{ expected: 100, seen: 40 }, 700, true, true],
  [{ expected: 100, seen: 99 }, 1001, true, true],
  [{ bytes: { done: 1, total: 4 } }, 333, true, false],
  [{ bytes: { done: 1, total: 4 } }, 334, true, true],
  [{ shareOfDirectory: 0.1 }, 112, true, true],
  [{ bytes: { done: 1 } }, 500, true, false],
  [{}, 501, true, true],
  [{}, 2000, false, false],
  [{}, 2001, false, true],
  [{ expected: 100, seen: 1, ruledOut: 1 }, 1000, true, false],
  [{ expected: 100, seen: 1, ruledOut: 1 }, 1001, true, true],
])(
  'a run at %j after %i ms, with cores to spare: %s, is long: %s',
  (totals, elapsed, hasSpareCores, expected) => {
    expect(isLong(Object.assign(new RunTotals(), totals), elapsed, () => hasSpareCores)).toBe(expected);
  },
);

test('a batch is sized to take 15 ms, and at most doubles', () => {
  const sizes = [
    [100, 30],
    [100, 10],
    [100, 1],
    [400, 1],
    [1, 900],
  ].map(([size, time]) => nextSize(size, time));
  expect(sizes).toEqual([50, 150, 200, 512, 1]);
});

describeWith('strace')('threads', () => {
  test('start only in a long run, and a closed pipe ends it', () => {
    const home = Home.withInbox(Array(20_100).fill(PLAIN));
    const starts = (names) =>
      home.run(
        `strace -f --seccomp-bpf -e openat -o ../trace mh list ${names} -jobs 3 >/dev/null; grep -c 'dist/job.js' ../trace`,
      ).stdout;
    expect([starts('1'), starts('all')]).toEqual(['0\n', '2\n']);
    expect(home.run('mh show 100-last -jobs 3 | head -1')).toEqual({
      stdout: '[ Message inbox:100 ]\n',
      stderr: '',
      status: 0,
    });
  }, 300_000);
});
