import { Home, found } from '../support/home';
import { attachment, encoded, forwarded, mbox, multipart, part, text } from '../support/mail';

const mail = (subject, fields, body) =>
  `Subject: ${subject}\n${fields.map((field) => `${field}\n`).join('')}${body}`;
const utf8 = (words, subtype = 'plain') => part(`text/${subtype}; charset=utf-8`, words);
const MAIL = {
  'Inbox.mbox': [
    mail(
      'a',
      [
        'From: "Lee, Ann" <ann@example.org>',
        'To: Bob Roe <bob@example.net>',
        'Date: 1 Mar 2025 10:00 +0000',
        'Status: RO',
      ],
      utf8('The réunion at 10:30 is in the\n> blue garden. INV-2025/17 https://example.org/a?b=c\n'),
    ),
    mail(
      'b',
      [
        'From: Bob <jo.ann@example.org>',
        'Cc: Ann <a@example.com>, Lee <l@example.com>',
        'Date: 5 Mar 2025 10:00 +0000',
        'X-Status: F',
      ],
      multipart(
        'mixed',
        utf8('Blue hose for the gardener, 5 €\n'),
        attachment('Water_bill.png', '\0'.repeat(9).padEnd(30_000, 'x'), 'image/png'),
      ),
    ),
  ],
  'Inbox/Old Bills.mbox': [
    mail(
      'c',
      ['From: cat@example.com', 'Bcc: Ann Lee <ann@example.org>', 'Date: 9 Mar 2025 10:00 +0000'],
      multipart(
        'mixed',
        utf8('来月の請求\n書を。Straße Łódź ＡＢＣ\n'),
        forwarded(mail('Potatoes', ['From: Dee <d@example.com>'], text('inner words\n'))),
      ),
    ),
  ],
  'Inboxes.mbox': [
    mail(
      'd',
      ['From: cat@example.com', 'Date: 9 Apr 2025 10:00 +0000'],
      utf8(
        '<p>the 21<sup>st</sup> note<sup>1</sup> gar&shy;den <span hidden>secret</span><table><tr><td>red<br>rake<td>3<tr><td>x<td>y</table>',
        'html',
      ),
    ),
  ],
};
const home = () =>
  Object.entries(MAIL).reduce(
    (made, [name, messages]) => made.write(`out/t/${name}`, mbox(...messages)),
    new Home(),
  );
const ask = (query) => home().subjects('t/ -query "$Q"', { Q: query });

test.each(
  Object.entries({
    garden: 'a d',
    'GARDEN blue': 'a',
    'garden*': 'a b d',
    '"the blue garden"': 'a',
    '“blue hose”': 'b',
    '"blue gard*"': 'a',
    '"hose blue"': '',
    arden: '',
    reunion: 'a',
    'strasse lodz abc': 'c',
    請求書: 'c',
    求: 'c',
    '10:30': 'a',
    '30:10': '',
    'INV-2025/17': 'a',
    'https://example.org/a?b=c': 'a',
    '€': 'b',
    'blue hose OR reunion': 'a b',
    'blue -hose': 'a',
    '-blue': 'd c',
    'NOT (blue OR rake)': 'c',
    'blue {hose reunion}': 'a b',
    '{ "blue hose" (blue reunion) }': 'a b',
    '-{blue rake}': 'c',
    'from:{bob cat} -subject:d': 'b c',
    '{subject:a subject:b}': 'a b',
    'hose | reunion': 'a b',
    'from:*@example.org': 'a b',
    'blue AND NOT hose': 'a',
    'hose or reunion': '',
    'from:"Ann Lee"': 'a',
    'to:"Ann Lee"': 'c',
    'cc:ann': 'b',
    'bcc:ann': 'c',
    'with:ann with:roe': 'a',
    'from:ann@example.org': 'a',
    'from:example.org': 'a b',
    'from:(bob OR cat) -subject:d': 'b c',
    '"ann lee"': 'a c',
    'subject:a': 'a',
    'body:cat': '',
    'filename:png': 'b',
    bill: 'b',
    'potatoes dee inner': 'c',
    'from:dee': '',
    'in:inbox': 'a b c',
    'label:Inbox/old-bills': 'c',
    'in:"old bills"': 'c',
    'in:/bills': '',
    'has:attachment': 'b c',
    'is:read': 'a',
    'is:unread is:starred': 'b',
    'kind:mail -kind:event subject:a': 'a',
    'after:2025/3/4 before:2025-04': 'b c',
    'larger:20k': 'b',
    'smaller:20k blue': 'a',
    '21st note': 'd',
    secret: '',
    '"red rake"': 'd',
  }),
)('%s finds "%s"', (query, subjects) => {
  expect(ask(query)).toEqual(
    subjects ? found(subjects) : { subjects, stderr: 'mh list: no message matches\n', status: 1 },
  );
});

test.each([
  ['form:ann', 'there is no field "form"; did you mean from:? To look for the text itself, put it in quotes'],
  ['is:stared', 'there is no is:stared; did you mean is:starred?'],
  ['(blue', 'a ( is not closed; add the missing )'],
  ['blue)', 'a ) has no ( before it; remove it, or add the ('],
  ['"blue', 'a quotation is not closed; add the missing "'],
  ['{blue', 'a { is not closed; add the missing }'],
  ['{blue)', 'a { is not closed; add the missing }'],
  ['{blue AND hose}', 'AND cannot stand in { }, which means OR; put it in ( )'],
  ['blue}', 'a } has no { before it; remove it, or add the {'],
  ['{}', 'a pair of brackets has nothing in it'],
  [
    'blue AROUND 3 hose',
    'AROUND is not supported; leave it and its number out, or write "around" for the word',
  ],
  ['blue OR', 'OR has nothing after it; add a word, or put it in quotes'],
  ['from:', 'from: has nothing after it; add a word, or put it in quotes'],
  ['*den', 'a * can only end a word, and "*den" has one elsewhere'],
  ['larger:big', 'larger: takes a number of bytes, such as 300, 10k or 2M, and not "big"'],
])('%s is refused before any mail is read', (query, fault) => {
  expect(new Home().run('mh list missing.mbox -query "$Q"', { Q: query })).toEqual({
    stdout: '',
    stderr: `mh list: in the query '${query}': ${fault}\n`,
    status: 1,
  });
});

test('the query serves show, store and an MH folder', () => {
  const folder = Home.withInbox(MAIL['Inbox.mbox']);
  expect(folder.output('mh show -query reunion')).toContain('réunion');
  expect(folder.read('Mail/inbox/.mh_sequences')).toBe('cur: 1\n');
  folder.output('mh store -attachments -noverbose -query hose');
  expect(Object.keys(folder.files())).toEqual(['Water_bill.png']);
});

test.each([
  ['the 21st', 'd'],
  ['21^st', 'd'],
  ['red rake', 'd'],
  ['in the blue', 'a'],
  ['請求書', 'c'],
  ['garden', 'a b d'],
])('-search finds %s as the reader sees it', (words, subjects) => {
  expect(home().subjects(`t/ -search '${words}'`)).toEqual(found(subjects));
});

test('curly quotes and direction marks do not hide a match, and encrypted mail is named', () => {
  const sealed = mail(
    'b',
    ["From: Pat O'Brien <p@example.org>"],
    encoded('application/pkcs7-mime; smime-type=enveloped-data', 'x'),
  );
  const { subjects, stderr } = new Home()
    .write(
      'out/m',
      mbox(mail('a', ['From: Pat O’Bri\u200een <p@example.org>'], utf8('Don’t “go”\n')), sealed),
    )
    .subjects(`m -from "o'brien" -search "don't \\"go\\""`);
  expect([subjects, stderr.split(': ').at(-1)]).toEqual(['a', 'message m:2 is encrypted with S/MIME\n']);
});
