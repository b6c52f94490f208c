// A shortcut may change only the time.
import fc from 'fast-check';
import { OpenMessage } from '../../src/message/open-message';
import { memoryRange } from '../../src/mime/bytes/source';
import { Filter } from '../../src/query/filter';
import { NO_FILTERS } from '../../src/query/filter-switches';
import { compileRawTest, compileTest } from '../../src/query/matcher';
import { parseQuery } from '../../src/query/parse-query';
import { Phrase } from '../../src/query/phrase';
import { SearchedMessage } from '../../src/query/searched-message';
import { Shortcut, rawHeaderOf } from '../../src/query/shortcut';
import { ReadContext } from '../../src/sources/read-context';
import { disguisedMail } from '../support/disguises';
import { holds, parse } from '../support/engine';
import { encoded, multipart, part, text, tnef } from '../support/mail';

const WORD = 'potato';
const TERMS = [
  ...['anywhere', 'body', 'subject', 'from'].map((field) => ({
    kind: 'words',
    field,
    phrase: new Phrase(WORD),
  })),
  { kind: 'bodyText', text: WORD },
  { kind: 'fieldText', names: ['from', 'subject'], text: WORD },
];

function answers(raw, takesShortcuts) {
  const stored = { mailbox: {}, label: 'm', open: () => ({ range: memoryRange(raw) }) };
  const open = new OpenMessage(stored, new ReadContext({ onProblem: () => undefined }), { prefer: [] });
  return TERMS.map((term) => compileTest(term, takesShortcuts)(new SearchedMessage(open, [])));
}

test('no disguise of a word hides it from the shortcut', () => {
  const matches = TERMS.map(() => 0);
  holds(
    fc.property(disguisedMail(WORD), (raw) => {
      const careful = answers(raw, false);
      careful.forEach((answer, index) => (matches[index] += Number(answer === true)));
      expect(answers(raw, true)).toEqual(careful);
      const header = rawHeaderOf(memoryRange(raw));
      expect(
        TERMS.filter((term, index) => careful[index] && compileRawTest(term)?.(header) === false),
      ).toEqual([]);
    }),
    3000,
  );
  expect(Math.min(...matches)).toBeGreaterThan(20);
});

const html = (markup) => part('text/html; charset=utf-8', markup);
const utf8 = (words, parameters = '') => part(`text/plain; charset=utf-8${parameters}`, words);

// A shortcut that always said "may be" would pass the test above, and save nothing.
test.each([
  ['potato', utf8('a potat o, pot\nato, pot<b>ato &#112;otato 台北 é'), false],
  ['potato', utf8('POTATO'), true],
  ['potato', utf8('po\xad\xadtáto'), true],
  ['potato', utf8('pot \nato', '; delsp=yes'), true],
  ['potato', utf8('pot ato', '; delsp=yes'), false],
  ['potato', html('<p>pot ato &nbsp;&amp; pot<b>x</b> <olive> <basement>'), false],
  ['potato', html('pot<b>a</b>to'), true],
  ['potato', html('pot<b>x</b> po<i>tato'), true],
  ['potato', html('pot<b>x pot<b>y ato'), false],
  ['potato', html('&#x70;ot&aacute;t&ocirc'), true],
  ['potato', html('<a href="?a&potato;">'), true],
  ['potato', html('<base href=x>'), true],
  ['potato', html('<ol><li>'), true],
  ['potato', html('<ul style="list-style: lower-alpha">'), true],
  ['potatoe', html('<ol><li>'), true],
  ['potatoes', html('<ol><li>'), false],
  ['mmmdcccl', html('<ol><li>'), true],
  ['12345678', html('<ol><li>'), true],
  ['amdcccli', html('<ol><li>'), false],
  ['mdccclia', html('<ol><li>'), false],
  ...Object.entries({
    shy: 'ab',
    eacute: 'aeb',
    egrave: 'aeb',
    ecirc: 'aeb',
    euml: 'aeb',
    ntilde: 'anb',
    aring: 'aab',
    ccedil: 'acb',
    oslash: 'aob',
    aelig: 'aaeb',
    szlig: 'assb',
    eth: 'adb',
    thorn: 'aþb',
    ordf: 'aab',
    ordm: 'aob',
    sup2: 'a2b',
    frac12: 'a1',
    micro: 'aμb',
  }).map(([name, key]) => [key, html(`a&${name}b`), true]),
  ['台北', utf8('台 北'), false],
  ['дом', utf8('ДОМ'), true],
  ['дом', utf8('дым'), false],
  ['ab', utf8('none'), false],
  ['a', utf8('none'), true],
  ['a'.repeat(24) + 'b', html('a'.repeat(24)), true],
  ['potato', text('none', 'enriched'), true],
  ['potato', utf8('x '.repeat(2 ** 19)), false],
  ['potato', utf8(`x${'x '.repeat(2 ** 19)}`), true],
  ['potato', multipart('mixed', utf8('none'), encoded('image/png', 'potato')), false],
  ['potato', multipart('mixed', utf8('none'), part('message/rfc822', '\nnone')), true],
  ['potato', part('message/delivery-status', 'none'), true],
  ['potato', encoded('application/ms-tnef', tnef()), true],
  ['potato', encoded('application/pkcs7-mime; smime-type=enveloped-data', 'x'), true],
])('%s may be in text %#: as expected', (key, raw, expected) => {
  expect(new Shortcut(key).mayBeInText(parse(raw))).toBe(expected);
});

test.each([
  ['Subject: none\nX-Other: potato\n\nnone', false],
  [multipart('alternative', utf8('none'), html('none')), false],
  ...['Subject', 'From', 'To', 'Cc', 'Bcc'].map((name) => [`A: b\n${name}: potato\n\nnone`, true]),
  [utf8('none', '; name=a.txt'), true],
  [part('text/plain', 'none', 'Content-Disposition: attachment'), true],
  [multipart('mixed', utf8('none'), encoded('image/png', 'x')), true],
])('a word may be anywhere in message %#: as expected', (raw, expected) => {
  expect(new Shortcut('potato').mayBeAnywhere(parse(raw))).toBe(expected);
});

test.each([
  ['from:ann', 'From: "Bob Roe" <b@x> (home)\nTo: ann\nX-From: ann', false],
  ['from:ann', 'From: bob\nfrom \t: ANN', true],
  ['from:ann', 'From: bob,\n ann', true],
  ['from:ann', 'From: bob,\nno field: ann', true],
  ...['=?x', 'é', '\x1b', '\\', '~{', 'IMCEAEX', 'a"n', 'a""n', 'a(x y)n'].map((odd) => [
    'from:ann',
    `From: ${odd}`,
    true,
  ]),
  ['from:a', 'To: bob', true],
  ['to:ann', 'Bcc: ann', true],
  ['cc:ann', 'To: ann', false],
  ['subject:ann', 'Subject: bob\nFrom: ann', false],
  ['subject:ann', 'Subject: ann', true],
  ['from:ann subject:pea', 'From: ann', false],
  ['from:ann potato', 'From: bob', false],
  ['from:ann OR subject:pea', 'Subject: pea', true],
  ['from:ann OR subject:pea', 'From: bob', false],
  ['from:ann OR potato', 'From: bob', undefined],
  ['-from:ann', 'From: ann', undefined],
  ['potato is:read', 'From: bob', undefined],
])('%s may match the raw header %j: %s', (query, header, expected) => {
  expect(
    compileRawTest(parseQuery(query, 0))?.(rawHeaderOf(memoryRange(Buffer.from(`${header}\n\nann`)))),
  ).toBe(expected);
});

test('the raw header ends at the first blank line, if that is near', () => {
  const headers = ['A: b\n\nc\n\n', 'A: b\r\n\r\nc', `A: ${'b'.repeat(7000)}\n\n`].map((raw) =>
    rawHeaderOf(memoryRange(Buffer.from(raw))),
  );
  expect(headers).toEqual(['\nA: b', '\nA: b\r', undefined]);
});

test.each([
  [{ from: ['ann'] }, 'root'],
  [{ query: ['subject:ann'] }, 'root'],
  [{ search: ['ann'] }, 'tree'],
  [{ query: ['ann'] }, 'tree'],
  [{ query: ['body:ann'] }, 'tree'],
])('%j spares a message its %s, unless the filter is careful', (choices, spared) => {
  const isUsed = [false, true].map((isCareful) => {
    const stored = {
      mailbox: {},
      label: 'm',
      open: () => ({ range: memoryRange(Buffer.from('From: bob\n\nnone\n')) }),
    };
    const open = new OpenMessage(stored, new ReadContext({}), { prefer: [] });
    const spy = jest.spyOn(
      spared === 'root' ? OpenMessage.prototype : SearchedMessage.prototype,
      spared,
      'get',
    );
    expect(new Filter({ ...NO_FILTERS, ...choices, prefer: [], isCareful }).resultFor(open).isMatch).toBe(
      false,
    );
    const { length } = spy.mock.calls;
    spy.mockRestore();
    return length > 0;
  });
  expect(isUsed).toEqual([false, true]);
});
