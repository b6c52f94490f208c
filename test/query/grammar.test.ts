// The grammar and the fields of a query, as mh(1) gives them.
import { parseQuery } from '../../src/query/parse-query';
import { startOfPeriod } from '../../src/query/period';
import { readsContent, termsOf, wantedTermsOf } from '../../src/query/query';
import { QUERY_FIELDS } from '../../src/query/query-fields';

const NOW = Date.UTC(2025, 2, 31, 12);
const iso = (seconds) =>
  Number.isFinite(seconds) ? new Date(1000 * seconds).toISOString().slice(0, 13) : '';

/** A tree in few words. A group of one is just that one. */
function shapeOf(query) {
  const { kind, parts } = query;
  if (parts) return parts.length === 1 ? shapeOf(parts[0]) : `${kind}(${parts.map(shapeOf).join(', ')})`;
  if (kind === 'not') return `not ${shapeOf(query.part)}`;
  if (kind === 'words')
    return `${query.field === 'anywhere' ? '' : `${query.field}=`}<${query.phrase.written}>`;
  if (kind === 'time') return `time ${iso(query.least)}..${iso(query.limit)}`;
  return Object.values(query).join(' ');
}

test.each(
  Object.entries({
    '  a   b  ': 'and(<a>, <b>)',
    'a b OR c d': 'and(<a>, or(<b>, <c>), <d>)',
    'a AND b | c': 'and(<a>, or(<b>, <c>))',
    '-a OR NOT NOT b': 'or(not <a>, not not <b>)',
    'a - b (c -) {d -}': 'and(<a>, <->, <b>, and(<c>, <->), or(<d>, <->))',
    'a-b a(b)c"d"': 'and(<a-b>, <a>, <b>, <c>, <d>)',
    '„a b“ “c d”* "e"*': 'and(<a b>, <c d*>, <e*>)',
    '"OR" "AROUND" or and not': 'and(<OR>, <AROUND>, <or>, <and>, <not>)',
    'subject:OR subject:AROUND': 'and(subject=<OR>, subject=<AROUND>)',
    'FROM:a To: b': 'and(from=<a>, to=<b>)',
    'cc:a bcc:b with:c body:d filename:e': 'and(cc=<a>, bcc=<b>, with=<c>, body=<d>, filename=<e>)',
    'subject:(a to:b) c': 'and(and(subject=<a>, to=<b>), <c>)',
    'subject:re:x subject:to:yes(z)': 'and(subject=<re:x>, subject=<to:yes>, <z>)',
    'Re:a fw:b fwd:c aw: mailto:d@e tel:1 urn:f news:g':
      'and(<Re:a>, <fw:b>, <fwd:c>, <aw:>, <mailto:d@e>, <tel:1>, <urn:f>, <news:g>)',
    'ftp://a 10:30 a1:b': 'and(<ftp://a>, <10:30>, <a1:b>)',
    '*.pdf *@a.org a.*.b "a* b" a** "* a"': 'and(<*.pdf>, <*@a.org>, <a.*.b>, <a* b>, <a**>, <* a>)',
    'in:A label:"b c" in:ANYWHERE': 'and(mailbox A, mailbox b c, and())',
    'is:READ is:unread is:starred is:replied': 'and(flag seen, not flag seen, flag flagged, flag answered)',
    'is:seen is:answered is:flagged is:draft is:deleted':
      'and(flag seen, flag answered, flag flagged, flag draft, flag deleted)',
    'kind:mail kind:event kind:contact kind:task kind:note':
      'and(itemKind mail, itemKind event, itemKind contact, itemKind task, itemKind note)',
    'has:attachment': 'attachment',
    'larger:2k smaller:2Ki': 'and(size 2001 Infinity, size 0 2048)',
    'after:2024 before:2024/2': 'and(time 2024-01-01T00.., time ..2024-02-01T00)',
    'newer_than:1d older_than:1w': 'and(time 2025-03-30T12.., time ..2025-03-24T12)',
    [`${'('.repeat(99)}a${')'.repeat(99)}`]: '<a>',
  }),
)('%s', (text, shape) => {
  expect(shapeOf(parseQuery(text, NOW))).toBe(shape);
});

const faultIn = (text) => {
  try {
    return parseQuery(text, NOW);
  } catch (error) {
    return error.message.replace(`in the query '${text}': `, '');
  }
};
const ADD_WORD = 'add a word, or put it in quotes';
const DATES = 'takes a date such as 2025, 2025-06 or 2025-06-15, or an age such as 30d, and not "x"';

test.each(
  Object.entries({
    ' ': 'it has nothing to look for',
    '""': '"" has nothing to look for',
    '" * "': '" * " has nothing to look for',
    'a*b': 'a * can only end a word, and "a*b" has one elsewhere',
    'a**b': 'a * can only end a word, and "a**b" has one elsewhere',
    '**b': 'a * can only end a word, and "**b" has one elsewhere',
    'a”': 'a quotation is not closed; add the missing "',
    ')': 'a ) has no ( before it; remove it, or add the (',
    '(a}': 'a ( is not closed; add the missing )',
    '()': 'a pair of brackets has nothing in it',
    'OR a': `OR has nothing before it; ${ADD_WORD}`,
    'AND a': `AND has nothing before it; ${ADD_WORD}`,
    'a AND': `AND has nothing after it; ${ADD_WORD}`,
    'a NOT': `NOT has nothing after it; ${ADD_WORD}`,
    [`${'-'.repeat(100)}a`]: 'it is nested too deep',
    'has:x': 'there is no has:x; has: takes attachment, userlabels, nouserlabels',
    'kind:xyzzy': 'there is no kind:xyzzy; kind: takes mail, event, contact, task, note',
    'Is:STARED': 'there is no is:STARED; did you mean is:starred?',
    'smaller:x': 'smaller: takes a number of bytes, such as 300, 10k or 2M, and not "x"',
    ...Object.fromEntries(
      ['after', 'before', 'newer_than', 'older_than'].map((name) => [`${name}:x`, `${name}: ${DATES}`]),
    ),
  }),
)('%s is refused', (text, fault) => {
  expect(faultIn(text)).toBe(fault);
});

test("other programs' fields get advice", () => {
  const meant = {
    folder: 'in',
    mailbox: 'in',
    attachment: 'filename',
    file: 'filename',
    name: 'filename',
    date: 'after',
    since: 'after',
    until: 'before',
    text: 'body',
    sender: 'from',
  };
  const advice = {
    ...Object.fromEntries(Object.entries(meant).map(([name, ours]) => [name, `did you mean ${ours}:?`])),
    constructor:
      'the fields are from, to, cc, bcc, with, subject, body, filename, in, label, list, deliveredto, rfc822msgid, category, has, is, kind, after, before, newer_than, older_than, newer, older, larger, size, smaller.',
  };
  for (const [name, words] of Object.entries(advice))
    expect(faultIn(`${name}:x`)).toBe(
      `there is no field "${name}"; ${words} To look for the text itself, put it in quotes`,
    );
});

test('completion has a few words on each field', () => {
  expect([...QUERY_FIELDS].filter(([, { help }]) => !/^\w.{8,40}$/.test(help ?? ''))).toEqual([]);
});

test('the terms that a match must have are told from those that it must lack', () => {
  const query = parseQuery('a -(body:b -filename:c) OR from:d subject:e has:attachment', NOW);
  expect(wantedTermsOf(query).map(shapeOf)).toEqual([
    '<a>',
    'filename=<c>',
    'from=<d>',
    'subject=<e>',
    'attachment',
  ]);
  expect(termsOf(query).filter(readsContent).map(shapeOf)).toEqual(['<a>', 'body=<b>', 'filename=<c>']);
  expect([readsContent({ kind: 'bodyText' }), readsContent({ kind: 'fieldText' })]).toEqual([true, false]);
});

test.each(
  Object.entries({
    2024: '2024-01-01T00',
    '2024-11': '2024-11-01T00',
    '2024-02-29': '2024-02-29T00',
    '2024/11/30': '2024-11-30T00',
    '2024/3/4': '2024-03-04T00',
    '13h': '2025-03-30T23',
    '2w': '2025-03-17T12',
    '1m': '2025-02-28T12',
    '13m': '2024-02-29T12',
    '2y': '2023-03-31T12',
    '10000d': '1997-11-13T12',
  }),
)('at noon on 31 March 2025, the period %s starts at %s', (text, start) => {
  expect(iso(startOfPeriod(text, '-after', NOW))).toBe(start);
});

test.each([
  'x2024',
  '20245',
  '202',
  '2024-1',
  '2024-01-1',
  '2024-13',
  '2024/1/',
  '2025-02-29',
  'x1d',
  '1dx',
  'd',
  '1s',
  '123456d',
])('%s is no period', (text) =>
  expect(() => startOfPeriod(text, '-after', NOW)).toThrow(/^-after takes a date/),
);
