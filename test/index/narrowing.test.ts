// An index that ruled nothing out would give right answers too. These tests say what it must spare a run.
import { mkdirSync, readdirSync, utimesSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { databasePath, indexDirectory } from '../../src/index/index-files';
import { noise, zip } from '../support/archives';
import { pdf } from '../support/documents';
import { Home } from '../support/home';
import { attachment, carrying, encoded, forwarded, mbox, multipart, part, text } from '../support/mail';
import { read } from '../support/pipeline';

const mail = (subject, fields = '', body = '\nnothing\n', date = '5 Mar 2025') =>
  `Subject: ${subject}\nDate: ${date} 12:00 +0000\n${fields}${body}`;
const FILLER = [mail('f1'), mail('f2')];
const TORN = mail('torn', '', multipart('mixed', text('.\n'), attachment('torn.pdf', '%PDF-\0')));

function indexed(files, path = Object.keys(files)[0]) {
  const home = new Home();
  for (const [name, content] of Object.entries(files)) home.write(`out/${name}`, content);
  home.run(`mh index ${path}`);
  return home;
}

/** The matches, and how many messages had to be read for them. All else must be as without the index. */
async function ask(home, path, choices, helpers = {}) {
  const outcomeOf = ({ subjects, rows, problems, totals: { seen, passedOver } }) => ({
    subjects,
    rows,
    problems,
    seen,
    passedOver,
  });
  const names = ({ message }) => [message.label, choices.usesStems && message.stem];
  const quick = await read(home, path, choices, helpers, names);
  expect(outcomeOf(quick)).toEqual(
    outcomeOf(await read(home, path, { ...choices, index: false }, helpers, names)),
  );
  return `${quick.subjects}: ${quick.totals.seen - quick.totals.ruledOut}`;
}

test('each kind of term narrows by its own words', async () => {
  const letters = [
    ...['From', 'To', 'Cc', 'Bcc'].map((name) => mail(name, `${name}: Potato <x@y.org>\n`)),
    mail('potato'),
    mail('body', '', '\nthe potato of Zoë\n', '20 Mar 2025'),
    mail('names', '', multipart('mixed', text('.\n'), attachment('potato.png', noise(1, 3000), 'image/png'))),
    mail('document', '', multipart('mixed', text('.\n'), attachment('a.txt', 'potato'))),
    mail('inner', '', multipart('mixed', text('.\n'), forwarded('From: potato@x\n\n.\n'))),
    mail(
      'quoted',
      'From: "Sweet"pea <a@x>\nX-Tag: red\n',
      part('text/plain; charset=utf-8', 'potatoes 台北\n'),
      '1 Feb 2025',
    ),
  ];
  const home = indexed({ 'm.mbox': mbox(...letters) });
  const cases = [
    [{ query: ['potato'] }, 'From To Cc Bcc potato body names document inner: 9'],
    [{ query: ['from:potato'] }, 'From: 1'],
    [{ query: ['to:potato'] }, 'To Cc Bcc: 3'],
    [{ query: ['cc:potato'] }, 'Cc: 3'],
    [{ query: ['bcc:potato'] }, 'Bcc: 3'],
    [{ query: ['with:potato'] }, 'From To Cc Bcc: 4'],
    [{ query: ['subject:potato'] }, 'potato: 1'],
    [{ query: ['body:potato'] }, 'body: 1'],
    [{ query: ['body:potato*'] }, 'body quoted: 2'],
    [{ query: ['filename:potato'] }, 'names: 1'],
    [{ query: ['"of potato"'] }, ': 1'],
    [{ query: ['台北'] }, 'quoted: 1'],
    [{ query: ['€'] }, ': 10'],
    [{ query: ['with:potato from:potato'] }, 'From: 1'],
    [{ query: ['from:potato OR subject:potato'] }, 'From potato: 2'],
    [{ query: ['is:unread from:potato is:unread'] }, 'From: 1'],
    [{ query: ['is:read OR from:potato'] }, 'From: 10'],
    [{ query: ['from:potato OR is:read'] }, 'From: 10'],
    [{ query: ['has:attachment'] }, 'names document inner: 3'],
    [{ query: ['larger:3000'] }, 'names: 1'],
    [{ query: ['smaller:60'] }, 'potato: 1'],
    [{ after: ['2025-03-08'] }, 'body: 1'],
    [{ after: ['2025-03-07'] }, 'body: 9'],
    [{ before: ['2025-03-03'] }, 'quoted: 1'],
    [{ before: ['2025-03-04'] }, 'quoted: 9'],
    [{ from: ['otat'] }, 'From: 1'],
    [{ from: ['sweetpea'] }, 'quoted: 1'],
    [{ to: ['otat'] }, 'To Cc: 3'],
    [{ subject: ['ot'] }, 'potato quoted: 2'],
    [{ subject: ['q'] }, 'quoted: 10'],
    [{ search: ['otat'] }, 'body quoted: 2'],
    [{ search: ['absent'] }, ': 0'],
    [{ field: ['Bcc:otat'] }, 'Bcc: 3'],
    [{ field: ['X-Tag:red'] }, 'quoted: 10'],
    ...[{ threads: true }, { charset: 'utf-8' }, { prefer: ['text/html'] }].map((other) => [
      { query: ['from:potato'], ...other },
      'From: 10',
    ]),
  ];
  const answers = [];
  for (const [choices] of cases) answers.push([choices, await ask(home, 'm.mbox', choices)]);
  expect(answers).toEqual(cases);
});

test('what the index cannot speak for is always read', async () => {
  const sealed = mail('sealed', '', encoded('application/pkcs7-mime; smime-type=enveloped-data', 'x'));
  const long = (size) => mail(`long${size}`, '', `\n${'x'.repeat(size)}\n`);
  const deep = mail(
    'deep',
    '',
    Array(200)
      .fill()
      .reduce((inner) => multipart('mixed', inner), text('.\n')),
  );
  const home = indexed({ 'm.mbox': mbox(...FILLER, sealed, TORN, long(1900), long(4100), deep) });
  expect([
    await ask(home, 'm.mbox', { query: ['subject:f1'] }),
    await ask(home, 'm.mbox', { query: ['f1'] }),
  ]).toEqual(['f1: 3', 'f1: 5']);
  expect(await ask(home, 'm.mbox', { search: ['absent'] })).toBe(': 4');
});

test('text inside too many words is not looked up', async () => {
  const words = (count) =>
    mail('many', '', `\n${Array.from({ length: count }, (_, index) => `zz${index}\n`).join('')}`);
  for (const [count, answer] of [
    [2000, 'many: 1'],
    [2001, 'many: 3'],
  ])
    expect(
      await ask(indexed({ 'm.mbox': mbox(...FILLER, words(count)) }), 'm.mbox', { search: ['zz'] }),
    ).toBe(answer);
});

test('a document that is known to be damaged is not opened again', () => {
  const home = indexed({ 'm.mbox': mbox(...FILLER, TORN) }).write(
    'spy.js',
    'if (!require("worker_threads").isMainThread) require("fs").writeSync(1, "thread ")',
  );
  const run = (switches) =>
    home.run(`mh list m.mbox -query word ${switches}`, { NODE_OPTIONS: `-r ${home.file('spy.js')}` });
  expect(run('')).toEqual({ ...run('-noindex'), stdout: '' });
  expect(run('-noindex').stdout).toBe('thread ');
});

describe('in a tree', () => {
  const wanted = mail('wanted');
  const files = {
    'd/a/Inbox.mbox': mbox(...FILLER),
    'd/b/Inbox.zip': zip({
      'Inbox.mbox': mbox(wanted, ...FILLER),
      'notes.txt': 'no mail',
      'z/Inbox.mbox': mbox(...FILLER),
    }),
    'd/c/Inbox/cur/1.a:2,S': FILLER[0],
    'd/c/Inbox/cur/2.a:2,S': FILLER[1],
    'd/d/Inbox.gz': gzipSync(mbox(...FILLER, ...FILLER)).subarray(0, -5),
    'd/e/Inbox.gz': gzipSync(mbox(...FILLER)),
    'd/f/Inbox.mbox': mbox(FILLER[0], wanted, FILLER[1]),
    'd/g/Inbox/one.eml': wanted,
    'd/g/notes.txt': 'no mail',
  };

  test.each([false, true])('names, counts and faults stay as they are (stems: %s)', async (usesStems) => {
    expect(await ask(indexed(files, 'd'), 'd', { query: ['wanted'], usesStems })).toBe(
      'wanted wanted wanted: 3',
    );
  });

  test('the index of a directory serves what is below it, and numbers keep their meaning', async () => {
    const home = indexed(files, 'd');
    const answers = [];
    for (const path of [
      'd/f/Inbox.mbox',
      'd/f/Inbox.mbox 2-3',
      'd/f/Inbox.mbox 3',
      'd/b/Inbox.zip 2',
      'd/c/Inbox 2',
      ['d/c', 'd/f'],
      'd/b/Inbox.zip/Inbox.mbox',
    ])
      answers.push(await ask(home, path, { query: ['wanted'] }));
    expect(answers).toEqual(['wanted: 1', 'wanted: 1', ': 0', ': 2', ': 0', 'wanted: 1', 'wanted: 3']);
    expect(await ask(home, 'd/f/Inbox.mbox:2', {})).toBe('wanted: 1');
    expect(await ask(home, 'd/f/Inbox.mbox 2', {})).toBe('wanted: 1');
    expect(await ask(home, ['d/f/Inbox.mbox 2', 'd/f/Inbox.mbox'], {})).toMatch(/: 4$/);
  });

  test('a loose message that is ruled out is not opened, and an archive is left after its last match', () => {
    const tail = mbox(
      wanted,
      ...Array.from({ length: 80 }, (_, index) => mail(index, '', `\n${'y '.repeat(20_000)}\n`)),
    );
    const spy = `const fs = require('fs'), { openSync, readSync } = fs; let bytes = 0;
      fs.openSync = (path, ...rest) => (/cur/.test(path) && fs.writeSync(2, 'opened '), openSync(path, ...rest));
      fs.readSync = (...args) => { const size = readSync(...args); if (args[4] > 1.5e6 && args[4] < 2.5e6) bytes += size; return size; };
      process.on('exit', () => fs.writeSync(2, bytes > 1e5 ? 'all' : 'start'));`;
    const home = indexed(
      { 'd/cur/1.a:2,S': FILLER[0], 'd/z.zip': zip({ m: { content: tail, method: 0 } }) },
      '-recurse d',
    ).write('spy.js', spy);
    const work = (args) => home.run(`node -r ~/spy.js ~/bin/mh ${args} -recurse -query wanted`).stderr;
    expect(
      ['list d/', 'list d/ -noindex', 'store -noverbose d/', 'store -noverbose d/z.zip'].map(work),
    ).toEqual(['start', 'opened all', 'all', 'start']);
  });
});

test('an overview comes from the index, but for the messages that are deleted or depend on the zone', async () => {
  const odd = [
    mail('deleted', 'X-Status: D\n'),
    mail('cut', '', multipart('mixed', text('.\n')).slice(0, -8)),
    mail('eve', '', undefined, '30 Dec 2024'),
    mail('new', '', undefined, '2 Jan 2025'),
  ];
  const home = indexed(
    { 'd/m.mbox': mbox(...FILLER, ...odd), 'd/n.mbox': mbox(FILLER[0]), 'd/notes.txt': 'no mail' },
    'd',
  );
  const overviewOf = async (path, choices) => {
    const counts = [];
    const { subjects } = await read(home, path, choices, {
      takeOverview: ({ messages }) => counts.push(messages),
    });
    return [subjects, counts];
  };
  const all = 'f1 f2 deleted cut eve new f1';
  expect(await overviewOf('d', {})).toEqual(['deleted eve new', [3, 1]]);
  expect(await overviewOf('d', { query: ['is:unread'] })).toEqual([all, []]);
  expect(await overviewOf('d', { distinct: true })).toEqual([all.slice(0, -3), []]);
  expect(await overviewOf('d 1-2', {})).toEqual(['f1 f2 f1', []]);
});

test('an update takes in new files, and forgets those that have gone or changed', async () => {
  const home = indexed(
    {
      'd/a.mbox': mbox(mail('old'), ...FILLER),
      'd/b.mbox': mbox(...FILLER),
      'd/c.mbox': mbox(...FILLER),
      'd/x/1.partial.emlx': `${FILLER[0].length}\n${FILLER[0]}`,
    },
    'd',
  );
  const update = () => home.output('mh index d').replace(/ in .*B/, '');
  expect(update()).toBe('d: 7 messages, 0 of them read now\n');
  home.write('out/d/a.mbox', mbox(mail('new'), FILLER[0])).output('rm d/c.mbox');
  expect(await ask(home, 'd', { query: ['new OR old'] })).toBe('new: 3');
  expect(update()).toBe('d: 4 messages, 2 of them read now\n');
  expect([await ask(home, 'd', { query: ['new'] }), await ask(home, 'd', { search: ['nothing'] })]).toEqual([
    'new: 2',
    'new f1 f1 f2 f1: 5',
  ]);
  home.output('rm d/a.mbox');
  expect(update()).toBe('d: 2 messages, 0 of them read now\n');
});

test('an MH folder is updated by the message, and one that is no file is still named', async () => {
  const home = Home.withInbox([...FILLER, mail('old')]);
  mkdirSync(home.file('Mail/inbox/4'));
  home.output('mh index +inbox');
  home.write('Mail/inbox/3', mail('new'));
  expect(await ask(home, '+inbox', { query: ['new'] })).toBe('new: 2');
  expect(home.output('mh index +inbox')).toMatch(/: 3 messages in .*, 1 of them read now\n$/);
  expect(await ask(home, '+inbox', { query: ['f2'] })).toBe('f2: 2');
});

test('a file that is only touched is read directly', async () => {
  const home = indexed({ 'm.mbox': mbox(...FILLER) });
  utimesSync(home.file('out/m.mbox'), 1, 1);
  expect(await ask(home, 'm.mbox', { query: ['f1'] })).toBe('f1: 2');
});

test("the draft of a killed run is removed, and a running one's is left", () => {
  const home = new Home().write(
    'out/m.mbox',
    mbox(carrying('a'), mail('b', '', attachment('b.pdf', pdf('b')))),
  );
  const ended = home.output('sh -c "echo \\$\\$"').trim();
  const others = [`a.sqlite.${process.pid}.tmp`, `a.sqlite.${ended}.tmp.kept`];
  for (const name of [`a.sqlite.${ended}.tmp`, ...others]) home.write(`.cache/mh/${name}`, '');
  home.output('mh index m.mbox');
  expect(
    readdirSync(home.file('.cache/mh'))
      .filter((name) => name.includes('.tmp'))
      .sort(),
  ).toEqual(others.sort());
});

test.each(['null', '{"root":1,"messages":1}', '{"root":"/x"}', '{'])(
  'a seal that says %s is listed as unusable',
  (seal) => {
    const home = new Home().write('.cache/mh/a.sqlite', '').write('.cache/mh/a.json', seal);
    expect(home.output('mh index')).toMatch(/ unusable {2}~\/.cache\/mh\/a.sqlite\n$/);
  },
);

test('an index is named after the FNV-1a hash of its root, in an absolute cache directory', () => {
  Object.assign(process.env, { HOME: '/h', XDG_CACHE_HOME: 'relative' });
  // The values are from the test suite of the FNV draft.
  expect(['a', 'foobar', 'b'].map(databasePath)).toEqual(
    ['af63dc4c8601ec8c', '85944171f73967e8', 'af63df4c8601f1a5'].map((name) => `/h/.cache/mh/${name}.sqlite`),
  );
  delete process.env.XDG_CACHE_HOME;
  expect(indexDirectory()).toBe('/h/.cache/mh');
});
