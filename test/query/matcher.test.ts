// What each kind of term finds, where its excerpt is taken from, and what is said to be unsearched.
import '../support/use-tiny-tuning';
import { pdf } from '../support/documents';
import { Home } from '../support/home';
import { attachment, encoded, forwarded, mbox, mixed, multipart, part, text } from '../support/mail';
import { read, readMbox } from '../support/pipeline';

const utf8 = (words, subtype = 'plain') => part(`text/${subtype}; charset=utf-8`, `${words}\n`);
const SEALED = encoded('application/pkcs7-mime; smime-type=enveloped-data', 'x');
const PGP = multipart(
  'encrypted; protocol="application/pgp-encrypted"',
  part('application/pgp-encrypted', 'Version: 1\n'),
  part('application/octet-stream', 'x\n'),
);
const TORN = attachment('torn.pdf', '%PDF-\0');
const many = (form) => Array.from({ length: 6000 }, (_, index) => form(index)).join(',\n ');

test.each([
  [{ query: ['to:team'] }, 'To: Team: a@x.org;\n\n', true],
  [{ query: ['to:"lee, ann <a@x.org>"'] }, 'To: Ann Lee <a@x.org>\n\n', true],
  [{ query: ['to:"ann bob"'] }, 'To: Ann <a@x.org>, Bob <b@x.org>\n\n', false],
  [{ query: ['to:A@X.ORG'] }, 'To: a@x.org\n\n', true],
  [{ query: ['to:ann@my-x.co.uk'] }, 'To: ann@my-x.co.uk.com, jo.ann@my-x.co.uk\n\n', false],
  [{ query: ['to:ann@x'] }, 'To: ann@x.org\n\n', true],
  [{ query: ['to:ann@x.o*'] }, 'To: ann@x.org\n\n', true],
  [{ query: ['to:ann@x.org'] }, 'To: "ann@x.org" <list@y.org>\n\n', true],
  [{ query: ['to:,'] }, 'To: ann@x.org\n\n', false],
  [{ query: ['to:"ann lee"'] }, 'To: "Ann\n Lee" <a@x.org>\n\n', true],
  [
    { query: ['to:"n5999 a5999@x.org"'] },
    `To: ${many((index) => `"N${index}, Jr" <a${index}@x.org>`)}\n\n`,
    true,
  ],
  [{ query: ['to:"a5999 x"'] }, `To: ${many((index) => `a${index}@x.org`)}\n\n`, true],
  [{ query: ['to:"a1 a2"'] }, `To: ${many((index) => `a${index}@x.org`)}\n\n`, false],
  [{ query: ['subject:second'] }, 'Subject: first\nSubject: second\n\n', true],
  [{ query: ['subject:a'] }, 'From: a@x.org\nSubject: b\n\na\n', false],
  [{ query: ['in:a/b'] }, 'X-Gmail-Labels: x/A/B/c\n\n', true],
  [{ query: ['in:/x/a/'] }, 'X-Gmail-Labels: Sent,x/A/B\n\n', true],
  [{ query: ['in:/a'] }, 'X-Gmail-Labels: x/A\n\n', false],
  [{ query: ['in:"a b"'] }, 'X-Gmail-Labels: A-B\n\n', true],
  [{ query: ['in:ab'] }, 'X-Gmail-Labels: A-B,A/B,abc,cab\n\n', false],
  [{ query: ['has:attachment'] }, utf8('<img src="data:image/png;base64,QUFB">', 'html'), true],
  [{ query: ['has:attachment'] }, utf8('<p>none', 'html'), false],
  [{ query: ['filename:b'] }, mixed(attachment('a.txt', 'b'), attachment('b.txt', 'c')), true],
  [{ query: ['body:b'] }, mixed(utf8('a'), attachment('b.txt', 'b', 'text/plain')), false],
  [{ query: ['one two'] }, mixed(attachment('a.txt', 'one'), attachment('b.txt', 'two')), true],
  [{ from: ['ann lee <'] }, 'From: "Ann Lee" <a@x.org>\n\n', true],
  [{ from: ['ann <a@'] }, 'From: a@x.org (Ann)\n\n', true],
  [{ to: ['ann <a@'] }, 'To: a@x.org (Ann)\n\n', true],
  [{ to: ['ann <a@'] }, 'Cc: b@x.org, a@x.org (Ann)\n\n', true],
  [{ to: ['ann'] }, 'Bcc: ann@x.org\n\n', false],
  [{ subject: ['ann <a@'] }, 'Subject: a@x.org (Ann)\n\n', false],
  [{ subject: ['"a"'] }, 'Subject: say "a"\n\n', true],
  [{ subject: ['say a'] }, 'Subject: say "a"\n\n', true],
  [{ field: ['X-A+B:  c:d'] }, 'x-a+b: C:D\n\n', true],
  [{ field: ['X-A:'] }, 'X-A: b\n\n', true],
  [{ field: ['X-A:'] }, 'X-B: b\n\n', false],
  [{ search: ['one two'] }, utf8('  > > one\n\t| | two'), true],
  [{ search: ['> one'] }, utf8('> one'), true],
  [{ search: ['one two'] }, utf8('one > two'), false],
  [{ search: ['a1'] }, utf8('a<sup>1</sup>', 'html'), true],
  [{ search: ['a 1'] }, utf8('a<sup>1</sup>', 'html'), true],
  [{ search: ['* item'] }, utf8('<p>item', 'html'), false],
  [
    { search: ['rich'], prefer: ['text/html'] },
    multipart('alternative', utf8('plain'), utf8('rich', 'html')),
    true,
  ],
])('%j gives the right answer for message %#', async (choices, raw, isMatch) => {
  for (const isCareful of [false, true]) {
    const { rows, problems } = await readMbox([raw], { ...choices, isCareful });
    expect([rows.length, problems]).toEqual([Number(isMatch), []]);
  }
});

test('a field that is no NAME:TEXT is refused', async () => {
  for (const field of [' a:b', ':b', 'a b:c'])
    await expect(readMbox([], { field: [field] })).rejects.toThrow('-field takes');
});

const warning = (count, things) =>
  `warning: ${count} could not be searched in full, so the answer may be incomplete: ${things}`;
const ONE = '1 message or document';
const IS_SEALED = warning(ONE, 'message m.mbox:1 is encrypted with S/MIME');
const IS_TORN = warning(ONE, 'torn.pdf in message m.mbox:1 is damaged');

test.each([
  [{ query: ['word'] }, SEALED, 0, IS_SEALED],
  [{ query: ['body:word'] }, SEALED, 0, IS_SEALED],
  [{ query: ['filename:word'] }, SEALED, 0, IS_SEALED],
  [{ search: ['word'] }, SEALED, 0, IS_SEALED],
  [{ query: ['subject:word'] }, SEALED, 0, undefined],
  [{ query: ['word'] }, PGP, 0, warning(ONE, 'message m.mbox:1 is encrypted with PGP')],
  [{ query: ['-word'] }, mixed(TORN), 1, IS_TORN],
  [{ query: ['word OR subject:x'] }, mixed(TORN), 0, IS_TORN],
  [{ query: ['word subject:x'] }, mixed(TORN), 0, undefined],
  [{ query: ['word OR body:see'] }, mixed(utf8('see'), TORN), 1, undefined],
  [{ query: ['word'] }, mixed(TORN, attachment('a.pdf', pdf('word'))), 1, undefined],
  [{ query: ['body:word'] }, mixed(SEALED, TORN), 0, IS_SEALED],
  [
    { query: ['word'] },
    encoded('application/pdf', '%PDF-\0'),
    0,
    warning(ONE, 'part 1 in message m.mbox:1 is damaged'),
  ],
  [
    { query: ['word'] },
    mixed(utf8('a'), encoded('application/pdf', '%PDF-\0')),
    0,
    warning(ONE, 'part 2 in message m.mbox:1 is damaged'),
  ],
  [
    { query: ['word'] },
    mixed(part('application/pdf; name=a.pdf', '', 'X-Apple-Content-Length: 500')),
    0,
    warning(ONE, 'a.pdf in message m.mbox:1 is absent'),
  ],
])('%j says what it could not search in message %#', async (choices, raw, count, words) => {
  const { rows, problems } = await readMbox([raw], { ...choices, isBare: true });
  expect([rows.length, problems]).toEqual([count, words ? [words] : []]);
});

test('the warning names five things, and counts the rest', async () => {
  const named = [1, 2, 3, 4, 5]
    .map((number) => `message m.mbox:${number} is encrypted with S/MIME`)
    .join('; ');
  for (const [count, rest] of [
    [5, ''],
    [6, '; and 1 more, which -unsearched lists'],
  ])
    expect((await readMbox(Array(count).fill(SEALED), { search: ['word'] })).problems).toEqual([
      warning(`${count} messages or documents`, named + rest),
    ]);
});

describe('the excerpt', () => {
  const excerptOf = async (choices, raw) => {
    const { rows } = await readMbox(
      [raw],
      { ...choices, notesExcerpts: true },
      {},
      (open) => open.filterResult.excerpt,
    );
    return rows.map((each) => each && `${each.file ?? ''}|${each.before}[${each.match}]${each.after}`.trim());
  };
  const inner = (field) => mixed(utf8('.'), forwarded(`${field}\n\n.\n`));

  test.each([
    [{ query: ['two'] }, utf8('> one\n>  two,\t three'), '|one [two], three'],
    [{ query: ['"b c"'] }, utf8('a b\n> c > d'), '|a [b c] > d'],
    [{ query: ['strasse'] }, utf8('ﬁﬁ große (Straße) ﬁ'), '|ﬁﬁ große ([Straße]) ﬁ'],
    [{ query: ['cafe'] }, utf8('é-café'), '|é-[café]'],
    [{ query: ['21'] }, utf8('the 21<sup>st</sup>', 'html'), '|the [21] st'],
    [{ query: ['-one OR two'] }, utf8('one two'), '|one [two]'],
    [{ query: ['body:two'] }, utf8('one two'), '|one [two]'],
    [{ query: ['subject:two'] }, `Subject: two\n${utf8('one two')}`, undefined],
    [{ query: ['two smaller:1M'] }, `From: two@x\n${utf8('one')}`, undefined],
    [{ search: ['NE TW'] }, utf8('one two'), '|o[ne tw]o'],
    [{ search: ['one'] }, utf8('one two'), '|[one] two'],
    [{ search: ["don't st"] }, utf8('so don’t stop'), '|so [don’t st]op'],
    [{ query: ['two'] }, mixed(utf8('one'), attachment('a.txt', 'one two')), 'a.txt|one [two]'],
    [{ query: ['two'] }, mixed(utf8('one'), attachment('two.png', '', 'image/png')), '|[two].png'],
    [{ query: ['filename:two'] }, mixed(utf8('two'), attachment('two.txt', 'two')), '|[two].txt'],
    ...['To', 'Cc', 'Bcc'].map((name) => [{ query: ['two'] }, `${name}: two@x\n\n`, `|${name}: [two]@x`]),
    ...['From', 'To', 'Cc', 'Subject'].map((name) => [
      { query: ['two'] },
      inner(`${name}: two@x`),
      `|${name}: [two]@x`,
    ]),
  ])('for %j is right in message %#', async (choices, raw, expected) => {
    expect(await excerptOf(choices, raw)).toEqual([expected]);
  });

  test.each([30, 799, 801, 1600, 3000])(
    'has a hundred characters on each side, after %i words',
    async (count) => {
      const [before, after] = ['abcd '.repeat(count), ' efgh'.repeat(50)];
      expect(await excerptOf({ query: ['"one two"'] }, utf8(`${before}one two${after}`))).toEqual([
        `|${before.slice(-100)}[one two]${after.slice(0, 100)}`,
      ]);
    },
  );

  test('is worked out only when it is asked for', async () => {
    expect((await readMbox([utf8('two')], { query: ['two'] }, {}, (open) => open.filterResult)).rows).toEqual(
      [{ isMatch: true }],
    );
  });
});

test('under -charset, the raw bytes of a header rule nothing out', async () => {
  const home = new Home().write('out/m', Buffer.from(mbox(`Subject: \xe4\xe0\n${text('x\n')}`), 'latin1'));
  for (const choices of [{ subject: ['да'] }, { query: ['да'] }])
    expect((await read(home, 'm', { ...choices, charset: 'windows-1251' })).subjects).toBe('да');
});
