// Holds every writer to the contract in src/writers/writer.ts, by failing each of its calls in turn.
import { readdirSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { formsAskedFor } from '../../src/writers/writers';
import { Home, ROOT, describeWith, lines, testWithGnu } from '../support/home';
import { carrying, mbox } from '../support/mail';

const MAIL = mbox(
  carrying('a', 'X-Gmail-Labels: Inbox,Opened,Bills/2025,IMAP_Lawyer'),
  carrying('b', 'X-Gmail-Labels: Inbox,Unread'),
);
const many = (count) => mbox(...Array.from({ length: count }, (_, index) => carrying(`n${index}`)));
const RUNS = {
  eml: ['-eml', '-eml -outfile d/all.eml'],
  maildir: ['-maildir'],
  mbox: ['-mbox', '-mbox -outfile d/all.mbox', '-mbox -unique', '-mbox -split 600'],
  thunderbird: ['-thunderbird'],
  html: ['-html -attachments'],
  pdf: ['-pdf'],
  markdown: ['-markdown'],
};
const FILES_ALONE = '-attachments -unique';

function runOn(home, switches, fault = '') {
  const where = switches.includes('-outfile') ? '' : '-directory d';
  const run = home.run(
    `exec node -r ${ROOT}/test/support/failing-disk.cjs ~/bin/mh store ../Inbox.mbox ${switches} ${where} -json`,
    { DISK: home.out, CALLS: home.file('calls'), FAULT: fault },
  );
  const parsed = (text) =>
    text
      .split('\n')
      .slice(0, -1)
      .map((line) => JSON.parse(line));
  return { ...run, rows: parsed(run.stdout), calls: parsed(home.read('calls')) };
}

const isVisible = (name) => !/(^|\/)\.mh-.*\.tmp$/.test(name);
/** A list that is added to is whole after each line. The index of pages lists what could be stored. */
const GROWING = /(subscriptions|dovecot-keywords|index\.html)$/;

function holdToContract(switches, faults) {
  const home = new Home().write('Inbox.mbox', MAIL);
  const { calls, status, stderr } = runOn(home, switches);
  const clean = home.files('out', 'latin1');
  expect([status, calls.length > 3]).toEqual([0, true]);
  for (const fault of faults) {
    for (let call = 1; call <= calls.length; call++) {
      rmSync(home.file('out/d'), { recursive: true });
      const place = `${fault} at call ${call}, ${calls[call - 1][0]}`;
      const broken = runOn(home, switches, `${call} ${fault}`);
      const left = Object.entries(home.files('out', 'latin1')).filter(([name]) => isVisible(name));
      // A page is whole even where the index has no link to its file.
      const wrong = left.filter(([name, bytes]) => bytes !== clean[name] && !GROWING.test(name));
      expect([place, wrong]).toEqual([place, []]);
      if (broken.status === 0) expect([place, home.files('out', 'latin1')]).toEqual([place, clean]);
      else if (fault !== 'KILL')
        expect([place, broken.stderr]).toEqual([place, expect.stringContaining('Planted fault')]);
      expect([place, broken.stderr]).not.toEqual([place, expect.stringContaining('internal error')]);
      const again = runOn(home, switches);
      expect([place, again.stderr, again.status, home.files('out', 'latin1')]).toEqual([
        place,
        stderr,
        0,
        clean,
      ]);
    }
  }
}

test('every form is tried here', () => {
  const forms = formsAskedFor(new Proxy({}, { get: () => true }));
  expect(forms.map(({ name }) => name)).toEqual(Object.keys(RUNS));
});

const WITHOUT_BROWSER = [
  ...Object.values(RUNS)
    .flat()
    .filter((each) => each !== '-pdf'),
  FILES_ALONE,
];

describe.each(WITHOUT_BROWSER)('%s', (switches) => {
  test.each(['EIO', 'ENOSPC', 'KILL'])(
    'after %s at any call, no name has a part of a file, and a second run gives what a clean one does',
    (fault) => holdToContract(switches, [fault]),
    300_000,
  );

  test('each file and each name is on the disk when the run ends', () => {
    const home = new Home().write('Inbox.mbox', MAIL);
    const { calls } = runOn(home, switches);
    const unsynced = new Set();
    for (const [call, path, newPath] of calls) {
      if (call === 'write') unsynced.add(path);
      if (call === 'mkdir') unsynced.add(dirname(path));
      if (call === 'sync') unsynced.delete(path);
      if (call === 'syncfs') unsynced.clear();
      if (!newPath) continue;
      if (unsynced.has(path)) unsynced.add(newPath);
      unsynced.add(dirname(newPath));
      // A mailbox is on the disk before it has its name.
      if (/maildir|mbox|thunderbird/.test(switches) && isVisible(newPath))
        expect(unsynced).not.toContain(path);
    }
    expect([...unsynced].filter(isVisible)).toEqual([]);
  });

  test('a full disk stops the run once, and the run says how far it came', () => {
    const { stderr, status } = runOn(new Home().write('Inbox.mbox', many(50)), switches, '12 ENOSPC');
    expect([stderr.replace(/.*-eml -outfile joins.*\n/, ''), status]).toEqual([
      expect.stringMatching(
        /^[^\n]*: unable to write [^\n]*Planted fault[^\n]*\nmh store: stopped after \d+ messages, since the rest would fail too: \d+ stored, 0 already there, [1-9]\d* failed\. Once that is mended, run the same command again\n$/,
      ),
      1,
    ]);
  });
});

test('a full disk stops a Maildir within a few dozen messages, with one error', () => {
  const tiny = Array.from({ length: 300 }, (_, index) => `Subject: ${index}\n\n.\n`);
  const { stderr } = runOn(new Home().write('Inbox.mbox', mbox(...tiny)), '-maildir', '12 ENOSPC');
  const [, count] = /^[^\n]*Planted fault\n[^\n]*stopped after (\d+) messages[^\n]*\n$/.exec(stderr);
  expect(Number(count)).toBeLessThan(100);
});

describeWith('chromium')('-pdf', () => {
  test.each(['-pdf', '-pdf -outfile d/all.pdf'])(
    'after a fault at any call of %s, a second run gives what a clean one does',
    (switches) => holdToContract(switches, ['EIO']),
    600_000,
  );
});

testWithGnu.each(['-maildir', '-eml'])('%s syncs many files with few calls', (switches) => {
  const { calls } = runOn(new Home().write('Inbox.mbox', many(200)), switches);
  const syncs = calls.map(([call]) => call).filter((call) => call.startsWith('sync'));
  expect([syncs.includes('syncfs'), syncs.length < 10]).toEqual([true, true]);
});

test.each(['-maildir', '-mbox', '-eml'])('%s gives the same with groups of a few files', (switches) => {
  const results = ['mh', 'tiny'].map((program) => {
    const home = new Home().write('Inbox.mbox', many(11));
    return [home.output(`${program} store ${switches} -json ../Inbox.mbox`), home.files()];
  });
  expect(results[1]).toEqual(results[0]);
});

testWithGnu('an mbox that has failed replaces none, is named once, and spoils no other', () => {
  const large = (label) => `X-Gmail-Labels: ${label}\nSubject: s\n\n${'x\n'.repeat(9000)}`;
  const home = new Home()
    .write('t.mbox', mbox(large('Large'), 'X-Gmail-Labels: Small\nSubject: s\n\n.\n', `${large('Large')}y\n`))
    .write('out/Large.mbox', 'old');
  expect(home.run('ulimit -f 4; trap "" XFSZ; mh store -mbox ../t.mbox -clobber always')).toEqual({
    stdout: '',
    stderr: lines(
      'mh store: message ../t.mbox:1: unable to write Large.mbox: File too large, so none of that mailbox is stored',
      'storing message ../t.mbox:2 in Small.mbox',
    ),
    status: 1,
  });
  expect([Object.keys(home.files()), home.read('out/Large.mbox')]).toEqual([
    ['Large.mbox', 'Small.mbox'],
    'old',
  ]);
});

test.each(['-maildir', '-mbox', '-eml', '-attachments'])(
  '%s stops at a directory that cannot be made',
  (switches) => {
    const home = new Home().write('Inbox.mbox', many(9)).write('out/file', '');
    const { stderr } = home.run(`mh store ${switches} ../Inbox.mbox -directory file/d`);
    expect(stderr).toMatch(/^[^\n]*Not a directory[^\n]*\nmh store: stopped after 1 message, [^\n]*\n$/);
  },
);

test.each(['-mbox', '-maildir', '-attachments'])(
  '%s stores all when the reader of its JSON has gone',
  (switches) => {
    const home = new Home().write('Inbox.mbox', many(600));
    home.output(
      `mh store ${switches} -json ../Inbox.mbox -directory piped | head -1; mh store ${switches} -noverbose ../Inbox.mbox -directory whole`,
    );
    expect(home.files('out/piped')).toEqual(home.files('out/whole'));
  },
);

test.each(['-attachments', '-mbox', '-maildir'])(
  'runs of %s -unique at the same time store each thing once',
  async (switches) => {
    const home = new Home();
    // They overlap, and meet the same mail in different orders.
    for (const [name, first] of Object.entries({ a: 0, b: 100, c: 50 }))
      home.write(
        `${name}/Inbox.mbox`,
        mbox(...Array.from({ length: 200 }, (_, index) => carrying(`n${first + index}`))),
      );
    const runs = ['a', 'b -reverse', 'c'].map((args) =>
      home.start(`mh store ${switches} -unique -noverbose ../${args}`),
    );
    expect((await Promise.all(runs)).map(({ status }) => status)).toEqual([0, 0, 0]);
    const names =
      switches === '-attachments' ? readdirSync(home.out) : home.subjects('./').subjects.split(' ');
    expect([names.length, new Set(names).size, readdirSync(home.out).every(isVisible)]).toEqual([
      300,
      300,
      true,
    ]);
  },
);
