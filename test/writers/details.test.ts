// The names, flags, times and bytes that the writers of mailboxes give, each against its specification.
import { createHash } from 'node:crypto';
import { readdirSync, statSync, utimesSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { Sheet } from '../../src/writers/csv';
import { Home, lines, testWithGnu } from '../support/home';
import { latin1, mbox, multipart, part, text } from '../support/mail';

const sha256 = (content) => createHash('sha256').update(content).digest('hex');
const mark = (label) => `~${sha256(label).slice(0, 8)}`;
const labelled = (...labels) =>
  mbox(...labels.map((label, index) => `X-Gmail-Labels: ${label}\nSubject: ${index}\n\n.\n`));
const pathsOf = (home, args) =>
  home
    .output(`mh store -json ${args}`)
    .trim()
    .split('\n')
    .map((row) => JSON.parse(row).path?.replace('~/out/', ''));
const foldersOf = (labels, switches) =>
  pathsOf(new Home().write('t.mbox', labelled(...labels)), `../t.mbox ${switches}`).map((path) =>
    path.replace(/\/?cur\/.*/, ''),
  );
const expectFolders = (names, switches) =>
  expect(foldersOf(Object.keys(names), switches)).toEqual(Object.values(names));

test('a Maildir folder is named in modified UTF-7', () => {
  const long = `${'a'.repeat(200)}/${'b'.repeat(25)}台北台北台北台北台北台北`;
  expectFolders(
    {
      // This one is the example of RFC 3501, 5.1.3.
      'peter/mail/台北/日本語': '.peter.mail.&U,BTFw-.&ZeVnLIqe-',
      'R&D é': '.R&-D &AOk-',
      'v1.2': '.v1&ICQ-2',
      INBOX: '',
      'inbox/a': '.INBOX.a',
      Inboxes: '.Inboxes',
      'My inbox': '.My inbox',
      'a~b: c?': '.a~b: c?',
      '~a': `._a${mark('~a')}`,
      'a\u2024b': `.a_b${mark('a\u2024b')}`,
      'a//b': `.a.${mark('')}.b`,
      ['c'.repeat(249)]: `.${'c'.repeat(249)}`,
      ['d'.repeat(250)]: `.${'d'.repeat(229)}${mark('d'.repeat(250))}`,
      [long]: `.${'a'.repeat(200)}.${'b'.repeat(25)}${mark(long)}`,
    },
    '-maildir',
  );
  expectFolders({ 'a: b?': `.a_ b_${mark('a: b?')}` }, '-maildir -portable');
});

test('an mbox is named after its mailbox', () => {
  expectFolders(
    {
      INBOX: 'Inbox.mbox',
      'a/b/台北': 'a/b/台北.mbox',
      'x.MBOX/y.mbox': `x_mbox${mark('x.MBOX')}/y.mbox.mbox`,
      'x.mboxes/y': 'x.mboxes/y.mbox',
      'a\\b': `a_b${mark('a\\b')}.mbox`,
      'a: b': 'a: b.mbox',
      ['c'.repeat(200)]: `${'c'.repeat(200)}.mbox`,
      ['é'.repeat(101)]: `${'é'.repeat(95)}${mark('é'.repeat(101))}.mbox`,
    },
    '-mbox',
  );
  expectFolders({ 'a: b': `a_ b${mark('a: b')}.mbox` }, '-mbox -portable');
});

test('mail without a mailbox goes to Inbox, and two spellings of that are one', () => {
  const home = new Home().write('a.eml', 'Subject: a\n\n.\n').write('t.mbox', labelled('Inbox,INBOX'));
  expect(pathsOf(home, '-mbox ../a.eml ../t.mbox')).toEqual(['Inbox.mbox', 'Inbox.mbox']);
});

test('each flag has its letter', () => {
  const home = new Home();
  for (const [index, letters] of ['D', 'F', 'R', 'S', 'T', 'DFRST', ''].entries())
    home.write(`d/cur/170000000${index}.a:2,${letters}`, `Subject: ${index}\n\n.\n`);
  home.run('mh store -maildir ../d -directory m');
  expect(readdirSync(home.file('out/m/.d/cur')).map((name) => name.replace(/\.[\da-f]{32}\./, ' '))).toEqual(
    ['D', 'F', 'R', 'S', 'T', 'DFRST', ''].map((letters, index) => `170000000${index} mh:2,${letters}`),
  );
  const { stdout } = home.run('mh store -mbox ../d -outfile -');
  expect(stdout.match(/^Status:[^]*?(?=Subject)/gm).map((each) => each.replace(/\s+/g, ' ').trim())).toEqual([
    'Status: X-Status: T',
    'Status: X-Status: F',
    'Status: X-Status: A',
    'Status: RO',
    'Status: X-Status: D',
    'Status: RO X-Status: AFTD',
    'Status:',
  ]);
});

test('the time of delivery is the best that is known', () => {
  const files = {
    'a.eml': 'Date: 1 Jan 2020 10:00 +0000\nReceived: by x; 12 Feb 2021 03:04:05 +0100\n\n',
    'b.eml': 'Date: 1 Jan 2020 10:00 +0000\n\n',
    'c.eml': 'Subject: by its file\n\n',
    'd.eml': 'Subject: before the epoch\n\n',
    'e.eml': 'Date: 1 Jan 2400 10:00 +0000\n\n',
  };
  const home = new Home();
  for (const [name, raw] of Object.entries(files)) home.write(`d/${name}`, raw);
  utimesSync(home.file('d/c.eml'), 1000.75, 1000.75);
  utimesSync(home.file('d/d.eml'), new Date(-5000), new Date(-5000));
  expect(
    home.output('mh store -mbox -outfile - -noverbose ../d').match(/(?<=^From MAILER-DAEMON ).*/gm),
  ).toEqual([
    'Fri Feb 12 02:04:05 2021',
    'Wed Jan  1 10:00:00 2020',
    'Thu Jan  1 00:16:40 1970',
    'Thu Jan  1 00:00:00 1970',
    'Sat Nov 20 17:46:39 2286',
  ]);
  expect(pathsOf(home, '-maildir ../d/c.eml')[0]).toMatch(/^cur\/0000001000\./);
});

test.each([
  'mboxrd@z Thu Jan  1 00:00:00 1970',
  '- Wed Nov 01 11:33:16 2023',
  '???@??? Wed Nov 01 11:33:16 2023',
  `${'a'.repeat(40)} Mon Sep 17 00:00:00 2001`,
])('the separator "From %s" has no time of delivery', (line) => {
  const home = new Home().write(
    'x.mbox',
    `From ${line}\nReceived: by x; 28 Oct 2004 21:00:50 +0000\nFrom: a@x\n\n.\n`,
  );
  expect(home.output('mh store -mbox -outfile - -noverbose ../x.mbox')).toMatch(
    /^From MAILER-DAEMON Thu Oct 28 21:00:50 2004\n/,
  );
});

describe('an entry of an mbox', () => {
  const entryOf = (raw) =>
    Home.withFile(latin1(raw))
      .run('mh store -mbox -outfile - ../m.eml', {}, 'latin1')
      .stdout.replace(/^From .*\nStatus:.*\n(X-Status: \w+\n)?/, '');

  test("has none of another mailbox's notes", () => {
    const notes = [
      'Status: RO',
      'status:\tO \t',
      'Status:',
      'X-Status: F',
      'X-Mozilla-Status: 0001',
      'X-Mozilla-Status2: 0',
      'Content-Length : 2',
      'X-UID: 1',
      'X-IMAP: 1 2',
      'X-IMAPbase: 1\n more\n\tyet more',
    ];
    const kept = lines(
      'Subject: Status: RO',
      'Status: 5.1.1',
      'Status: ABCDEFGHI',
      'X-UIDL: 1',
      'My-X-UID: 2',
    );
    for (const end of ['\n', '\r\n'])
      expect(entryOf(`From: a@x\n${lines(...notes)}${kept}\nStatus: RO\n`.replaceAll('\n', end))).toBe(
        `From: a@x\n${kept}\nStatus: RO\n\n`,
      );
  });

  test.each([
    ['Subject: a', 'Subject: a\n\n\n'],
    ['Subject: a\n', 'Subject: a\n\n\n'],
    ['Subject: a\n\n', 'Subject: a\n\n\n'],
    ['Subject: a\r\r\n\r\r\nb\r\n', 'Subject: a\n\nb\n\n'],
    ['Subject: a\n\nb', 'Subject: a\n\nb\n\n'],
    ['Subject: a\n\nb\n>Fr', 'Subject: a\n\nb\n>Fr\n\n'],
    ['Subject: a\n\nb\r\nc\n', 'Subject: a\n\nb\r\nc\n\n'],
  ])('for %j is %j', (raw, entry) => {
    expect(entryOf(raw)).toBe(entry);
  });

  test('has Unix line ends, except in what is a file or UTF-16', () => {
    const raw = (inFile) =>
      `Subject: a\n${multipart('mixed', text('a\nb'), part('image/png', 'QU\nFB', 'Content-Transfer-Encoding: base64'), ...['text/csv; name=a.csv', 'text/plain; charset=utf-16', 'application/x'].map((type) => part(type, `a${inFile}b`)))}`;
    expect(entryOf(raw('\n').replaceAll('\n', '\r\n'))).toBe(`${raw('\r\n')}\n`);
  });
});

test('one -outfile has a message of two mailboxes once, and one that a mailbox has twice twice', () => {
  const [a, b] = ['a', 'b'].map((name) => `Subject: ${name}\n\n.\n`);
  const home = new Home().write('d/1.mbox', mbox(a, a, b)).write('d/2.mbox', mbox(b, b, a));
  const { stderr } = home.run('mh store -mbox ../d -outfile all');
  expect([
    stderr.match(/^\w+/gm).join(' '),
    home
      .read('out/all')
      .match(/(?<=Subject: )./g)
      .join(''),
    home.mode('out/all'),
  ]).toEqual(['storing storing storing skipping storing skipping', 'aabb', 0o600]);
  expect(stderr).toMatch(/^storing message ..\/d\/1.mbox:1 in all\n/);
});

describe('a Maildir', () => {
  const RAW = 'From: a@x\nSubject: a\n\nb\nc\n';

  test("has the message's digest in each name, as release 1.2.0 wrote it, and is private", () => {
    const home = new Home().write('t.mbox', mbox(RAW, RAW));
    const name = (copy) => `cur/1772445600.${sha256(RAW).slice(0, 32)}${copy}.mh:2,`;
    expect(pathsOf(home, '-maildir ../t.mbox -directory .')).toEqual([`.t/${name('')}`, `.t/${name('_2')}`]);
    expect([
      readdirSync(home.out),
      readdirSync(home.file('out/.t')),
      home.mode('out/.t/cur'),
      home.mode(`out/.t/${name('')}`),
    ]).toEqual([
      ['.t', 'cur', 'new', 'subscriptions', 'tmp'],
      ['cur', 'maildirfolder', 'new', 'tmp'],
      0o700,
      0o600,
    ]);
  });

  test.each([
    ['new/1.other', RAW.replaceAll('\n', '\r\n'), true],
    ['cur/1.other:2,S', `Status: RO\n${RAW.slice(0, -1)}`, true],
    ['cur/1.other', `${RAW}\n`, false],
    [`cur/17.${sha256(RAW).slice(0, 32)}_12.mh,S=5:2,S`, gzipSync(RAW), true],
    [`cur/x17.${sha256(RAW).slice(0, 32)}.mh`, 'Subject: read\n\n', false],
    ['cur/1.other/x', '', false],
  ])('that holds %s has the message already: as expected', (name, content, isKnown) => {
    const { stderr, status } = Home.withFile(RAW)
      .write(`out/${name}`, content)
      .run('mh store -maildir ../m.eml');
    expect([stderr.split(' ')[0], status]).toEqual([isKnown ? 'skipping' : 'storing', 0]);
  });

  test('is not read as mail while it is written inside the input', () => {
    const home = new Home().write('out/d/a.mbox', mbox(RAW)).write('out/d/z/keep', '');
    expect(pathsOf(home, '-maildir d/ -directory d/z')).toHaveLength(1);
  });

  test('gets a copy where there are no hard links', () => {
    const home = new Home()
      .write('t.mbox', labelled('a,b'))
      .write('spy.js', "require('fs').linkSync = () => { throw new Error('no links'); };");
    home.output('node -r ~/spy.js ~/bin/mh store -maildir ../t.mbox -noverbose');
    expect(
      Object.keys(home.files())
        .filter((name) => name.includes('/cur/'))
        .map((name) => [name.slice(0, 6), statSync(home.file(`out/${name}`)).nlink]),
    ).toEqual([
      ['.a/cur', 1],
      ['.b/cur', 1],
    ]);
  });

  testWithGnu('keeps nothing of a message that cannot be written, and takes the next', () => {
    const home = new Home().write('t.mbox', mbox(`Subject: large\n\n${'x\n'.repeat(9000)}`, RAW));
    const { stderr, status } = home.run('ulimit -f 4; trap "" XFSZ; mh store -maildir ../t.mbox -noverbose');
    expect([stderr, status, Object.values(home.files('out/.t'))]).toEqual([
      expect.stringMatching(/^[^\n]*t.mbox:1: unable to write \S*\/cur\/\S*: File too large\n$/),
      1,
      [RAW, ''],
    ]);
  });
});

test('an mbox that cannot get its name is an error, and the others get theirs', () => {
  const spy = `const fs = require('fs'), { linkSync } = fs;
    fs.linkSync = fs.renameSync = (from, to) => {
      if (/[ab].mbox$/.test(to)) throw Object.assign(new Error('EIO: i/o error, link'), { code: 'EIO' });
      if (/c.mbox$/.test(to)) fs.writeFileSync(to, 'quicker');
      return linkSync(from, to);
    };`;
  const home = new Home().write('t.mbox', labelled('a', 'b', 'c')).write('spy.js', spy);
  expect(home.run('node -r ~/spy.js ~/bin/mh store -mbox ../t.mbox -noverbose')).toMatchObject({
    stderr: lines(
      'mh store: unable to write a.mbox: I/o error',
      'mh store: unable to write b.mbox: I/o error',
      'mh store: warning: c.mbox is there already and stays as it is, so its mail goes to c-1.mbox',
    ),
    status: 1,
  });
  expect(Object.keys(home.files())).toEqual(['c-1.mbox', 'c.mbox']);
});

test('-clobber never leaves an mbox as it is, and writes the others', () => {
  const home = new Home().write('t.mbox', labelled('a', 'b', 'a')).write('out/a.mbox', 'mine');
  const { stderr, status } = home.run('mh store -mbox ../t.mbox -noverbose -clobber never');
  expect([stderr.split('\n').length, status, home.read('out/a.mbox'), Object.keys(home.files())]).toEqual([
    2,
    1,
    'mine',
    ['a.mbox', 'b.mbox'],
  ]);
});

test.each([
  ['eml', 'message/rfc822'],
  ['html', 'text/html'],
])('-%s stores a file of the type %s', (form, type) => {
  const home = Home.withFile('Subject: a\n\n.\n');
  expect(JSON.parse(home.output(`mh store -${form} ../m.eml -json`))).toMatchObject({
    type,
    path: `~/out/m.eml.${form}`,
  });
});

test.each([
  ['-mbox -as x', '-mbox writes whole mailboxes, so it cannot be used with -as'],
  ['-eml -maildir', '-maildir writes whole mailboxes, so it cannot be used with -eml'],
  ['-eml -html -outfile x', '-outfile names one file, so it cannot take both -eml and -html'],
  ['-html -attachments -outfile x', '-outfile names one file, so it cannot take both -html and -attachments'],
  [
    '-html -outfile x',
    'message ../t.mbox:2: -outfile takes the .html file of only one message; use -directory for more',
  ],
])('%s is refused', (switches, words) => {
  expect(
    new Home().write('t.mbox', labelled('a', 'b')).run(`mh store ../t.mbox -noverbose ${switches}`).stderr,
  ).toBe(`mh store: ${words}\n`);
});

test('a cell is never a formula, and never ends early', () => {
  const cells = [
    '=1',
    '+1',
    '-1',
    '@a',
    ' \n=1',
    '\ta',
    '\ra',
    '＝1',
    '＋1',
    '－1',
    '＠a',
    'a=1',
    'a;b',
    'a\tb',
    '\0=1',
    -1,
    null,
    undefined,
  ];
  expect(cells.map((cell) => new Sheet(['a', 'b']).row({ a: cell, b: 1 }).slice(0, -4))).toEqual([
    "'=1",
    "'+1",
    "'-1",
    "'@a",
    `"' \n=1"`,
    `"'\ta"`,
    `"'\ra"`,
    "'＝1",
    "'＋1",
    "'－1",
    "'＠a",
    'a=1',
    '"a;b"',
    '"a\tb"',
    "'=1",
    '-1',
    '',
    '',
  ]);
});

test("a sheet's date is the header's or that of the arrival, and never that of a file", () => {
  const home = new Home().write('a.eml', 'Subject: a\n\n').write('b.mbox', mbox('Subject: b\n\n'));
  expect(home.output('mh list -csv ../a.eml ../b.mbox').match(/(?<=^\.\.[^,\n]*,)[^,]*/gm)).toEqual([
    '',
    '2026-03-02 10:00:00',
  ]);
});

test('no index is written where no page is', () => {
  const home = new Home().write('m.mbox', mbox('Subject: a\n\n.\n'));
  expect([home.run('mh store -html ../m.mbox -subject b').status, home.files()]).toEqual([1, {}]);
});
