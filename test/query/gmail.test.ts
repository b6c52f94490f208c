// The operators of Gmail's help page "Refine searches in Gmail".
import { parseQuery } from '../../src/query/parse-query';
import { Home } from '../support/home';
import { mbox } from '../support/mail';
import { readMbox } from '../support/pipeline';

const labelled = (subject, labels, ...fields) =>
  [
    `Subject: ${subject}`,
    `X-Gmail-Labels: ${labels}`,
    'Date: 2 Mar 2025 12:00 +0000',
    ...fields,
    '',
    'text\n',
  ].join('\n');
const TAKEOUT = [
  labelled(
    'a',
    'Inbox,Important,Opened,Category Personal',
    'List-Id: Club <info.example.com>',
    'Message-ID: <1@example.org>',
  ),
  labelled(
    'b',
    'Archived,Unread,Clients/R&D,Category Promotions',
    'Delivered-To: ann@example.org',
    'Message-ID: <11@example.org>',
  ),
  labelled(
    'c',
    'Posteingang,Wichtig,Markiert,Kategorie Soziale Netzwerke',
    'Delivered-To: mary.ann@example.org',
  ),
  labelled('d', 'Sent,Snoozed'),
  labelled('e', 'Opened'),
];

test.each([
  ['label:important', 'a c'],
  ['-is:important', 'b d e'],
  ['in:archive', 'b e'],
  ['in:inbox', 'a c'],
  ['in:snoozed', 'd'],
  ['in:all', 'a b c d e'],
  ['label:starred', 'c'],
  ['label:clients-r-d', 'b'],
  ['category:primary', 'a'],
  ['category:(social OR promotions)', 'b c'],
  ['has:userlabels', 'b'],
  ['has:nouserlabels', 'a c d e'],
  ['list:info@example.com', 'a'],
  ['deliveredto:ann@example.org', 'b'],
  ['rfc822msgid:1@example.org', 'a'],
  ['rfc822msgid:<11@example.org>', 'b'],
  ['after:02/16/2025 before:04/01/2025 subject:a', 'a'],
  ['newer:2025/04/01 OR older:2025/02/01', ''],
  ['after:1740916800 before:1740916801 subject:a', 'a'],
  ['size:150', 'a b c'],
  ['+text subject:a', 'a'],
])('%s', async (query, subjects) => {
  expect(await readMbox(TAKEOUT, { query: [query] })).toMatchObject({ subjects, problems: [] });
});

test.each([
  ['Subject: a\n\n', '-is:important'],
  [labelled('a', 'Gelen Kutusu,Kategori Tanıtımlar'), '-category:promotions'],
])('where the mail does not tell, a warning says so: %#', async (message, query) => {
  expect((await readMbox([message], { query: [query] })).problems).toEqual([
    `warning: 1 message has no label from Gmail that tells ${query.slice(1)}, so the answer may be incomplete`,
  ]);
});

test.each(['from:me', 'has:youtube', 'has:spreadsheet', 'has:yellow-star', 'label:encryptedmail'])(
  '%s is refused by name',
  (query) => {
    expect(() => parseQuery(query, 0)).toThrow(`Gmail's ${query} is not supported; `);
  },
);

test('AROUND is refused in quotes too, where "me" is a word', () => {
  expect(() => parseQuery('"deposit AROUND 5 march"', 0)).toThrow('AROUND is not supported');
  expect(() => parseQuery('from:"me" "around 5"', 0)).not.toThrow();
});

test("in:sent knows Outlook's name for it", async () => {
  expect(
    (await readMbox([labelled('a', 'Sent Items'), labelled('b', 'Sent back')], { query: ['in:sent'] }))
      .subjects,
  ).toBe('a');
});

test('a category is found as a label too, as in the search box', () => {
  const home = new Home().write(
    't.mbox',
    mbox(
      'X-Gmail-Labels: Inbox,Category Promotions\nSubject: a\n\n.\n',
      'X-Gmail-Labels: Inbox\nSubject: b\n\n.\n',
    ),
  );
  expect(home.subjects('../t.mbox -query label:category-promotions').subjects).toBe('a');
});
