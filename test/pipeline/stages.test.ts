// The stages after matching: order, conversations and copies; and the search for the last match.
import { appendFileSync, mkdirSync, readdirSync, rmSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { Home, lines } from '../support/home';
import { attachment, encoded, mbox, multipart, part, text, tnef } from '../support/mail';
import { read, readMbox } from '../support/pipeline';

const mail = (subject, day, ...fields) =>
  `${lines(`Subject: ${subject}`, `Date: ${day} Mar 2025 10:00 +0000`, ...fields)}\n.\n`;
const numbers = async (messages, choices) =>
  (await readMbox(messages, choices, {}, ({ message }) => message.number)).rows.join(' ');

describe('order', () => {
  test('a subject counts without its marks of replying, its case, its accents and its extra blanks', async () => {
    const subjects = [
      'RE: Fwd:  a',
      'b  b',
      'AW: WG: SV: TR: Fw: b c',
      'Re[12]: ç',
      'Re : d',
      'e re: a',
      'red',
      '',
    ];
    expect(await numbers(subjects.map((each) => mail(each, 1)).reverse(), { sort: 'subject' })).toBe(
      '1 8 7 6 5 4 3 2',
    );
    expect(
      await numbers([mail('b b', 2), mail('b \t b', 1), mail('b', 3), mail('b b', 2)], { sort: 'subject' }),
    ).toBe('3 2 1 4');
  });

  test('a sender counts by name, or else by address', async () => {
    expect(
      await numbers(
        ['Cat <a@x>', 'b@x', 'Ann <z@x>'].map((from) => mail('s', 1, `From: ${from}`)),
        { sort: 'from' },
      ),
    ).toBe('3 2 1');
  });

  test('equal sizes go by date, and -reverse alone turns the given order round', async () => {
    const messages = [mail('long', 2), mail('a', 3), mail('a', 1)];
    expect([await numbers(messages, { sort: 'size' }), await numbers(messages, { reverse: true })]).toEqual([
      '3 2 1',
      '3 2 1',
    ]);
  });

  test('many long keys stay apart', async () => {
    const keys = Array.from(
      { length: 4400 },
      (_, index) => `${'k'.repeat(240)}${1000 + ((index * 7) % 4400)}`,
    );
    expect(
      (
        await readMbox(
          keys.map((key) => mail(key, 1)),
          { sort: 'subject' },
        )
      ).subjects,
    ).toBe(keys.sort().join(' '));
  });

  test('a message without any time is the oldest', async () => {
    const home = new Home().write(
      'out/m',
      `From a Mon Mar  2 10:00:00 2026\n${mail('dated', 1)}\nFrom b@x\nFrom: b@x\nSubject: none\n\n.\n`,
    );
    expect(home.subjects('- -sort date <m').subjects).toBe('none dated');
  });

  test('each message keeps its bytes, its facts and its excerpt on the shelf', async () => {
    const sized = (size, day) => `X-Status: F\n${mail(size, day)}word ${'x\n'.repeat(size / 2)}`;
    const box = mbox(sized(1_200_000, 4), sized(10, 3), sized(200_000, 2), sized(200_002, 1));
    const home = new Home()
      .write('out/d/a.mbox', box)
      .write('out/d/b.gz', gzipSync(box))
      .write('out/d/c.mbox', box);
    const describe = ({ message, range, filterResult }) =>
      JSON.stringify([
        message.label,
        message.mailbox.name,
        message.filing.arrivedAt(),
        filterResult.excerpt.match,
        range.source.view(range.start, range.end).toString().length,
      ]);
    const rowsOf = async (sort) =>
      (await read(home, 'd', { sort, query: ['word'], notesExcerpts: true }, {}, describe)).rows.sort();
    const before = readdirSync('/dev/fd').length;
    expect(await rowsOf('date')).toEqual(await rowsOf(undefined));
    expect(readdirSync('/dev/fd')).toHaveLength(before);
  });

  test('a winmail.dat is converted as it is without an order', () => {
    const home = new Home().write('w.dat', tnef({ short: 'A.TXT', content: 'a' }));
    const stored = (switches) => home.output(`mh store -eml ../w.dat -outfile - -noverbose ${switches}`);
    expect([stored('-reverse'), stored('')]).toEqual([stored(''), expect.stringContaining('A.TXT')]);
  });

  test.each([
    [(path) => appendFileSync(path, '\n'), 'its file changed while the mail was being put in order'],
    [(path) => rmSync(path), 'unable to open it again: No such file or directory'],
  ])('a file that changes before its turn is an error, and the rest is given (%#)', async (change, cause) => {
    const home = new Home()
      .write('out/d/a.eml', mail('a', 1))
      .write('out/d/b.eml', mail('b', 2))
      .write('out/d/c.eml', mail('c', 3));
    const { subjects, problems } = await read(
      home,
      'd',
      { sort: 'date' },
      {},
      ({ message }) => message.number === 1 && change(home.file('out/d/b.eml')),
    );
    expect([subjects, problems]).toEqual(['a c', [`message d/b.eml: ${cause}`]]);
  });

  test('a message that cannot be read is named once, and takes no other with it', async () => {
    const home = Home.withInbox({ 1: mail('a', 1), 3: mail('c', 3) });
    mkdirSync(home.file('Mail/inbox/2'));
    const { subjects, problems } = await read(home, '+inbox', { reverse: true });
    expect([subjects, problems]).toEqual([
      'c a',
      ['message 2 in +inbox: this is a directory, not a message'],
    ]);
  });

  test('each message is counted once, and only matches are given', async () => {
    const { subjects, totals } = await readMbox([mail('b', 2), mail('x', 3), mail('a', 1)], {
      sort: 'date',
      query: ['-subject:x'],
    });
    expect([subjects, totals.seen]).toEqual(['a b', 3]);
  });
});

describe('conversations', () => {
  /** "c<a b" is the message c, whose References are a and b. Each is a day later than the one before. */
  const thread = (...specs) =>
    specs.map((spec, index) => {
      const [, id, references, ...fields] = /^(\w+)<?([\w ]*)\|?(.*)$/.exec(spec);
      return mail(
        id,
        index + 1,
        `Message-ID: <${id}@x>`,
        `References: ${references.replace(/\w+/g, '<$&@x>')}`,
        ...fields.filter(Boolean),
      );
    });
  const shapeOf = async (messages, choices = {}) => {
    const { subjects, rows } = await readMbox(
      messages,
      { threads: true, ...choices },
      {},
      ({ message }) => message.depth,
    );
    return subjects
      .split(' ')
      .map((subject, index) => subject + rows[index])
      .join(' ');
  };

  test.each([
    [['a', 'b<a', 'c<a', 'd<a b', 'e'], 'a0 b1 d2 c1 e0'],
    [['b<a', 'a'], 'a0 b1'],
    [['b<x', 'c<x', 'd<x y'], 'b0 c1 d1'],
    [['a', 'c<a x y'], 'a0 c1'],
    [['a', 'b', 'c<a b'], 'a0 b1 c2'],
    [['a', 'b', 'c<a b x', 'd<x'], 'a0 b1 c2 d2'],
    [['a<a', 'b<a b'], 'a0 b1'],
    [['a<b', 'b<a'], 'b0 a1'],
    [['a<c', 'b<a', 'c<b'], 'c0 a1 b2'],
    [['a', 'b', 'd<a c', 'c<b'], 'a0 b1 c2 d3'],
    [['a', 'b', 'c<a', 'd<b c'], 'a0 c1 d2 b1'],
    [['a', 'b<a', 'a', 'c<a'], 'a0 b1 c1 a1'],
    [['a', 'b<a', 'c<a|In-Reply-To: <b@x>'], 'a0 b1 c2'],
    [['a', 'b<a', 'c<a b|In-Reply-To: <a@x>'], 'a0 b1 c2'],
    [['a', 'b', 'c|In-Reply-To: Message from Bo <b@x> of Monday <a@x>'], 'a0 c1 b0'],
    [['a', 'b', 'c|In-Reply-To: <a@x> from Bo <b@x>'], 'a0 c1 b0'],
    [['a', 'b', 'c|In-Reply-To: Message from <a@x>'], 'a0 c1 b0'],
    [['a', 'b', 'c|In-Reply-To: therefrom <a@x> <b@x>'], 'a0 c1 b0'],
  ])('%j is %s', async (specs, shape) => {
    expect(await shapeOf(thread(...specs))).toBe(shape);
  });

  test('messages without an ID stay apart, and the dates decide and not the places', async () => {
    expect(await shapeOf([mail('b', 2), mail('a', 1)])).toBe('a0 b0');
    expect(await shapeOf(thread('a', 'x', 'b<a', 'c<a').reverse())).toBe('a0 b1 c1 x0');
  });

  test('are chosen by any member, and ordered by the first', async () => {
    const messages = thread('m', 'z', 'k', 'a<z', 'b<m', 'y<k');
    expect(await shapeOf(messages, { query: ['subject:(a OR k)'], sort: 'subject' })).toBe('k0 y1 z0 a1');
    expect(await shapeOf(messages, { reverse: true })).toBe('k0 y1 z0 a1 m0 b1');
  });
});

describe('copies', () => {
  const ID = 'Message-ID: <1@x>\nSubject: s\n';
  const withFile = (file) => ID + multipart('mixed', text('.\n'), file);
  const inLines = (content) => withFile(part('application/x; name=a', content));
  const sides = (...html) =>
    ID + multipart('alternative', text('.\n'), ...html.map((each) => text(each, 'html')));

  test.each([
    [
      'blanks in the subject',
      'Message-ID: <1@x>\nSubject: a  b\n\n',
      'Message-ID: <1@x>\nSubject: a\n b\n\n',
      '1',
    ],
    ['subjects', 'Message-ID: <1@x>\nSubject: a\n\n', 'Message-ID: <1@x>\n\n', '1 2'],
    ['IDs', `${ID}\n`, `${ID.replace('1', '2')}\n`, '1 2'],
    ['odd IDs', 'Message-ID: one\n\n', 'Message-ID: two\n\n', '1 2'],
    ['a comment in the ID', 'Message-ID: <1@x> (a)\n\n', 'Message-ID: <1@x>\n\n', '1'],
    ['senders, under one ID', `${ID}From: a@x\n\n`, `${ID}From: b@x\n\n`, '1'],
    ...['From', 'To', 'Cc'].map((name) => [
      `${name}, without an ID`,
      `${name}: a@x\n\n`,
      `${name}: b@x\n\n`,
      '1 2',
    ]),
    ['the case of an address, and its name', 'From: Ann <A@x>\n\n', 'From: a@x\n\n', '1'],
    ['quoting', `${ID}\n>>From a\n`, `${ID}\nFrom   a\n`, '1'],
    ['other marks', `${ID}\n>a >From b\n`, `${ID}\n>a From b\n`, '1 2'],
    ['a quotation', `${ID}\n>a\n`, `${ID}\na\n`, '1 2'],
    ['long text', `${ID}\na${'\nxx'.repeat(50_000)}\n`, `${ID}\nb${'\nxx'.repeat(50_000)}\n`, '1 2'],
    [
      'the order of files',
      ID + multipart('mixed', attachment('a', 'A'), attachment('b', 'B')),
      ID + multipart('mixed', attachment('b', 'B'), attachment('a', 'A')),
      '1',
    ],
    ['the names of files', withFile(attachment('a', 'A')), withFile(attachment('b', 'A')), '1 2'],
    ['line ends in a file of lines', inLines('a\r\n\xe9\n'), inLines('a\n\xe9\n'), '1'],
    [
      'line ends in an encoded text file',
      withFile(attachment('a', 'a\r\n', 'text/plain')),
      withFile(attachment('a', 'a\n', 'text/plain')),
      '1',
    ],
    [
      'line ends in any other file',
      withFile(attachment('a', 'a\r\n')),
      withFile(attachment('a', 'a\n')),
      '1 2',
    ],
    ['the encoding of text', ID + encoded('text/plain', 'a b'), ID + text('a\nb\n'), '1'],
    ['having HTML', sides(), sides('a'), '1'],
    ['lacking HTML', sides('a'), sides(), '1'],
    ['their HTML', sides('a'), sides('b'), '1 2'],
  ])('two that differ in %s', async (_, first, second, kept) => {
    expect(await numbers([first, second], { distinct: true })).toBe(kept);
  });

  test('the first in the new order is kept, and the others are counted', async () => {
    const messages = [mail('s', 2, 'Message-ID: <1@x>'), mail('s', 1, 'Message-ID: <1@x>')];
    const { rows, problems } = await readMbox(
      messages,
      { distinct: true, sort: 'date' },
      {},
      ({ message }) => message.number,
    );
    expect([rows, problems]).toEqual([[2], ['note: 1 further copy was left out']]);
  });
});

test.each([
  [1, '1 message that is marked as deleted, but still in the mailbox, was read too'],
  [2, '2 messages that are marked as deleted, but still in the mailbox, were read too'],
])('%i deleted messages get one warning', async (count, words) => {
  expect(
    (await readMbox([mail('a', 1), ...Array(count).fill(mail('b', 1, 'X-Status: D'))])).problems,
  ).toEqual([`warning: ${words}`]);
});

describe('the last match in an MH folder', () => {
  const SEALED = `Subject: sealed\n${encoded('application/pkcs7-mime; smime-type=enveloped-data', 'x')}`;
  const search = async (home, query) => {
    const events = [];
    const { problems, totals } = await read(
      home,
      '+inbox',
      { query: [query] },
      { onLastMatch: (number) => events.push(`last ${number}`) },
      ({ message }) => events.push(message.number),
    );
    return [events.join(), totals.seen, totals.unsearched.file?.count ?? 0, problems.length, totals.expected];
  };

  test('is known before the first is given, and each message counts once', async () => {
    const home = Home.withInbox({ 2: mail('a', 1), 3: mail('b', 1), 5: SEALED, 7: mail('b', 1) });
    expect(await search(home, '-b')).toEqual(['last 5,2,5', 4, 1, 2, 4]);
    expect(await search(home, 'subject:a')).toEqual(['last 2,2', 4, 0, 0, 4]);
    expect(await search(home, 'c')).toEqual(['', 4, 1, 1, 4]);
  });

  test('may be a message that cannot be read, which is named in its turn', async () => {
    const home = Home.withInbox([mail('a', 1)]);
    mkdirSync(home.file('Mail/inbox/2'));
    expect(await search(home, 'a')).toEqual(['last 2,1', 2, 0, 1, 2]);
  });

  test('does not keep the folders below from being searched', () => {
    const home = Home.withInbox([mail('a', 1)]).write('Mail/inbox/sub/1', mail('b', 1));
    expect(
      ['b', 'a OR b'].map((query) => home.subjects(`-recurse -query 'subject:(${query})'`).subjects),
    ).toEqual(['b', 'a b']);
  });
});

test('a reader that leaves early closes the mail', async () => {
  const home = new Home().write('out/m', mbox(mail('a', 1), mail('b', 2)));
  const before = readdirSync('/dev/fd').length;
  for (const helpers of [{}, { jobs: { count: 2 } }])
    await expect(
      read(home, 'm', { query: ['subject:a'] }, helpers, () => Promise.reject(new Error('enough'))),
    ).rejects.toThrow('enough');
  expect(readdirSync('/dev/fd')).toHaveLength(before);
});
