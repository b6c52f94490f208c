// The kernel never rules out what the matcher would find, or would be in doubt about.
import fc from 'fast-check';
import { fieldText } from '../../src/mime/part';
import { foldLiteral } from '../../src/query/literal-text';
import { everyoneIn } from '../../src/query/people';
import { SearchedMessage } from '../../src/query/searched-message';
import { baseOf, foldWords, formsOf, wordPatternFor } from '../../src/query/words';
import { disguisedMail } from '../support/disguises';
import { holds } from '../support/engine';
import { filterOf, kernelsAnswer, opened, outcomesOf } from '../support/kernel';
import { encoded, latin1, multipart, part, text, tnef } from '../support/mail';
import { Dice, SCALE, SEED, oddMail } from '../support/odd-mail';

const questionsAbout = (word) => [
  ...['', 'body:', 'subject:', 'from:', 'with:'].map((field) => ({ query: [`${field}"${word}"`] })),
  { search: [word] },
  { from: [word] },
  { subject: [word] },
];

/** Returns whether the message matches. */
async function expectSameResult(raw, choices) {
  const filter = filterOf(choices);
  const [failed] = outcomesOf([raw], filter).failedProbes;
  const [careful, helped] = [
    await filter.resultFor(opened(raw)),
    await filter.resultFor(opened(raw, failed)),
  ];
  const plain = ({ isMatch, unsearched = [] }) => ({ isMatch, unsearched });
  if (JSON.stringify(plain(helped)) !== JSON.stringify(plain(careful)))
    expect([choices, JSON.stringify(raw.toString('latin1')), plain(helped)]).toEqual([
      choices,
      'as the matcher',
      plain(careful),
    ]);
  return careful.isMatch;
}

test.each(['potato', 'дома'])(
  'no disguise of %s hides it from the kernel',
  async (word) => {
    const matches = questionsAbout(word).map(() => 0);
    await holds(
      fc.asyncProperty(disguisedMail(word), async (raw) => {
        for (const [index, choices] of questionsAbout(word).entries())
          matches[index] += Number(await expectSameResult(raw, choices));
      }),
      400,
    );
    expect(Math.min(...matches)).toBeGreaterThan(2);
  },
  3_000_000,
);

test.each(['\ufeff', '\u00a0', '\f'])('a word is found across %j between its encoded halves', async (gap) => {
  const raw = Buffer.from(`Subject: =?utf-8?q?=D0=B4=D0?= ${gap} =?utf-8?q?=BE=D0=BC?=\n\n.\n`);
  expect(await expectSameResult(raw, { subject: ['дом'] })).toBe(true);
});

/** The words that the matcher sees in the message's texts, and those in its header. */
function wordsOf(raw) {
  const open = opened(raw);
  const people = ['from', 'to'].flatMap((name) => everyoneIn(open.root, name)).flatMap(Object.values);
  const bodies = new SearchedMessage(open, []).bodies.flatMap((body) => [...body.pieces()]);
  return [bodies, [...people, fieldText(open.root, 'subject') ?? '']].map((texts) =>
    formsOf(foldWords(texts.join(' '))).flatMap((form) => form.match(wordPatternFor(form)) ?? []),
  );
}

test('in odd mail, the kernel finds whatever word the matcher sees', async () => {
  const dice = new Dice(SEED);
  let matches = 0;
  for (let round = 0; round < SCALE; round++) {
    for (const raw of oddMail(500, SEED * 100_000 + round).map(latin1)) {
      const [inText, inHeader] = wordsOf(raw);
      const questions = [
        { query: ['absent'] },
        { query: ['body:absent'] },
        { to: ['ann.lee@x'] },
        { query: ['from:a.lee@x.org'] },
      ];
      // A word that stands only once is the likeliest to be missed.
      const rare = inText.filter(
        (word, index) => inText.indexOf(word) === index && inText.lastIndexOf(word) === index,
      );
      for (const word of rare.length > 0 ? dice.some(6, () => dice.pick(rare)) : [])
        questions.push(
          dice.pick([{ query: [`"${word}"`] }, { query: [`body:"${word}"`] }, { search: [word] }]),
        );
      for (const word of inHeader.length > 0 ? dice.some(6, () => dice.pick(inHeader)) : [])
        questions.push(dice.pick(questionsAbout(word)));
      for (const choices of questions) matches += Number(await expectSameResult(raw, choices));
    }
  }
  expect(matches).toBeGreaterThan(1000 * SCALE);
}, 3_000_000);

test('whatever stands in From, the kernel agrees on who has sent it', async () => {
  const pieces = [
    'a@b',
    'ann',
    ' lee',
    '@',
    'x.org',
    '.',
    '(',
    ')',
    '<',
    '>',
    '"',
    ':',
    ';',
    ',',
    ' ',
    '\\',
    '[',
    "'",
    ' at ',
  ];
  const questions = [
    { from: ['list'] },
    { query: ['from:list'] },
    { from: ['ann.lee@y.org'] },
    { query: ['from:ann'] },
    { from: ['ann lee'] },
  ];
  await holds(
    fc.asyncProperty(fc.array(fc.constantFrom(...pieces), { maxLength: 7 }), async (from) => {
      const raw = Buffer.from(`From: ${from.join('')}\nSender: list@example.org\n\n`);
      for (const choices of questions) await expectSameResult(raw, choices);
    }),
    400,
  );
}, 3_000_000);

test('no folding of a character changes its base', () => {
  const basesOf = (folded) => Array.from(folded, baseOf).join('');
  const changed = [];
  for (let code = 0x80; code < 0x20000; code++) {
    const character = String.fromCodePoint(code);
    const forms = [foldWords(character), foldLiteral(character), foldWords(foldLiteral(character))];
    const letters = (base) => base.replace(/[^\p{L}\p{N}]/gu, '');
    if (forms.some((form) => letters(basesOf(form)) !== letters(baseOf(character))))
      changed.push(code.toString(16));
  }
  expect(changed).toEqual([]);
});

const html = (markup) => part('text/html; charset=utf-8', markup);
const utf8 = (words, parameters = '') => part(`text/plain; charset=utf-8${parameters}`, words);

// A kernel that always said "may be" would pass the tests above, and save nothing.
test.each([
  ['potato', utf8('a potat o, pot\nato, pot<b>ato &#112;otato 台北 é sweetpotato'), false],
  ['potato', utf8('a potat o\n').replaceAll('\n', '\r\n'), false],
  ['potato', utf8('POTATO'), true],
  ['potato', utf8('po\xad\xadtáto'), true],
  ['potato', utf8('pot \nato', '; delsp=yes'), true],
  ['potato', latin1(part('text/plain; charset=iso-8859-1', 'caf\xe9')), false],
  ['cafe', latin1(part('text/plain; charset=iso-8859-1', 'caf\xe9')), true],
  ['дом', latin1(part('text/plain; charset=windows-1251', '\xe4\xee\xec')), true],
  ['дым', latin1(part('text/plain; charset=windows-1251', '\xe4\xee\xec')), false],
  ['potato', multipart('alternative', utf8('none'), encoded('text/html', 'none')), false],
  ['potato', multipart('alternative', utf8('potato'), encoded('text/html', 'none')), true],
  ['potato', multipart('alternative', utf8('none'), encoded('text/html', 'potato')), true],
  ['potato', html('<p>pot ato &nbsp;&amp; pot<b>x</b> <olive> <basement> <ol><li>'), false],
  ['potato', html('pot<b>a</b>to'), true],
  ['potato', html('pot<b>x</b> po<i>tato'), true],
  ['potato', html('<i>ato pot<b>x'), false],
  ['potato', html('&#x70;ot&aacute;t&ocirc'), true],
  ['potato', html('<a href="?a&potato;">'), true],
  ['potato', html('<base href=x>'), true],
  ['potato', html('<ol type=a><li>'), true],
  ['potato', html('<ul style="list-style: lower-alpha"><li>'), true],
  ['potatoes', html('<ol type=a><li>'), false],
  ['mmmdcccl', html('<ol><li>'), true],
  ['12345678', html('<ol><li>'), true],
  ['12', html('<a href=x>'), true],
  ['pea', html('<font face=Wingdings>JPEA'), true],
  ['台北', utf8('台 南'), false],
  ['台北', utf8('台\n北'), true],
  ['дом', utf8('ДОМ'), true],
  ['дом', utf8('дым'), false],
  ['a', utf8('none'), false],
  ['"red potato"', utf8('red tomato'), false],
  ['a'.repeat(64) + 'b', utf8('a'.repeat(64)), true],
  ['potato', text('none', 'enriched'), true],
  ['potato', utf8('x '.repeat(2 ** 19)), false],
  ['potato', utf8(`x${'x '.repeat(2 ** 19)}`), true],
  ['potato', multipart('mixed', utf8('none'), encoded('image/png', 'potato'.repeat(9))), false],
  ['potato', multipart('mixed', utf8('none'), part('message/rfc822', '\nnone')), true],
  ['potato', part('message/delivery-status', 'none'), true],
  ['potato', encoded('application/ms-tnef', tnef()), true],
  ['potato', encoded('application/pkcs7-mime; smime-type=enveloped-data', 'x'.repeat(40)), true],
])('%s may be in text %#: as expected', (words, raw, mayBe) => {
  expect(kernelsAnswer(raw, { query: [`body:${words}`] })).toBe(mayBe && 'unknown');
});

test.each([
  ['potato', 'Subject: none\nX-Other: potato', false],
  ...['Subject', 'From', 'To', 'Cc', 'Bcc', 'Keywords'].map((name) => [
    'potato',
    `A: b\n${name}: potato`,
    'unknown',
  ]),
  ['potato', 'Content-Type: text/plain; name=a.txt', 'unknown'],
  ['potato', 'Content-Description: a', 'unknown'],
  ['from:ann', 'From: "Bob Roe" <b@x> (home)\nTo: ann\nX-From: ann\nSender: ann', false],
  ['from:ann', 'From:\nSender: ann', 'unknown'],
  ['from:ann', 'From: =?utf-8?q?B=C3=B6b?= <b@x>', false],
  ['from:ann', 'From: bob\nfrom \t: ANN', 'unknown'],
  ['from:ann', 'From: bob,\n ann', 'unknown'],
  ['from:ann', 'From: bob,\nno field: ann', 'unknown'],
  ...['=?x', '\x1b', 'IMCEAEX', 'a"nn', 'a(x y)nn'].map((odd) => ['from:ann', `From: ${odd}`, 'unknown']),
  ['from:ann@x.org', 'From: Bob <bob@x.org>', false],
  ['from:ann@x.org', 'From: Bob', 'unknown'],
  ['cc:ann', 'To: ann', false],
  ['list:garden', 'List-Id: <kitchen.example.org>', false],
  ['from:ann subject:pea', 'From: ann', false],
  ['from:ann OR subject:pea', 'Subject: pea', 'unknown'],
  ['from:ann OR subject:pea', 'From: bob', false],
  ['from:ann OR is:read', 'From: bob', 'unknown'],
  ['-from:ann', 'From: bob', true],
  ['after:2026', 'Date: 1 Jan 2026 00:00:00 +0000', true],
  ['after:2026', 'Date: 1 Jan 2026 00:00:00 +0001', false],
  ['after:2026', 'Subject: undated', 'unknown'],
])('%s, for the header %j, is %s', (query, header, expected) => {
  expect(kernelsAnswer(`${header}\n\nnone`, { query: [query] })).toBe(expected);
});

test('plain text in a plain field is a sure match', () => {
  const headers = ['From: ANN Lee', 'From: =?x?q?ann lee?=', 'From: a@b.org\nSender: ann lee'];
  const answers = headers.map((header) => kernelsAnswer(`${header}\n\n`, { from: ['ann lee'] }));
  expect(answers).toEqual([true, 'unknown', false]);
});

test('a query with more terms than the kernel has room for keeps its answer', async () => {
  const words = Array.from({ length: 40 }, (_, index) => `w${index}x`);
  for (const word of [words[0], words[20], words[39]])
    expect(
      await expectSameResult(Buffer.from(`Subject: s\n\n${word}\n`), { query: [words.join(' OR ')] }),
    ).toBe(true);
  const field = words.map((word) => `${word}:pea`);
  expect(await expectSameResult(Buffer.from('w39x: pea\n\n'), { field })).toBe(true);
});
