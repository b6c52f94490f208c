// What counts as the same word, and as the same text.
import { foldLiteral, keyOfLiteral } from '../../src/query/literal-text';
import { Phrase } from '../../src/query/phrase';
import { SearchedText, windowsOf } from '../../src/query/searched-text';
import { foldWords, kindOfCode, wordPatternFor } from '../../src/query/words';

test.each([
  ['ÆØÐĐĦŁŒ', 'aeoddhloe'],
  ['ΟΔΟΣ οδός', 'οδοσ οδοσ'],
  ['Straße ẞ ﬁ Ａ', 'strasse ss fi a'],
  ['donʼt', "don't"],
  ['a\u034f\ufe00\ufe0f\xad\u061c\u200b\u200f\u202a\u2060\ufeffb', 'ab'],
  ['שָׁלוֹם كَتَبَـ', 'שלום كتب'],
  ['한 が', '한 が'],
])('%s folds to %s', (text, folded) => {
  expect(foldWords(text)).toBe(folded);
});

test('letters and digits make words, and in scripts without spaces each is one', () => {
  const kinds = (text) => new Set([...text].map((each) => kindOfCode(each.codePointAt(0))));
  expect([kinds('az09éж٣𐐨'), kinds('`{/:_ \x7f\x80€、'), kinds('台あก한𠀀'), kindOfCode(undefined)]).toEqual([
    new Set(['spaced']),
    new Set(['separator']),
    new Set(['unspaced']),
    'separator',
  ]);
  expect(['ab-12_c', 'éa台北-ж1'].map((text) => text.match(wordPatternFor(text)))).toEqual([
    ['ab', '12', 'c'],
    ['éa', '台', '北', 'ж1'],
  ]);
});

test.each([
  ['pot', 'spot pots pot', true],
  ['pot', 'spot pots', false],
  ['pot', '𐐨pot', false],
  ['pot', '😀pot😀', true],
  ['pot', '台pot台', true],
  ['pot*', 'pots', true],
  ['pot*', 'spots', false],
  ['a b*', 'a bc', true],
  ['a b*', 'ac bc', false],
  ['a b', 'a,\n> b', true],
  ['a b', 'ab', false],
  ['a b', 'a c b', false],
  ['a b', 'a', false],
  ['台北', 'x台北y', true],
  ['台北', '台\n> 北', true],
  ['台北', '台、北', false],
  ['台北', '台 、 北', false],
  ['台 北', '台、北', true],
  [' € ', '5€', true],
  ['€', '5$', false],
  ['m2', '5 m²', true],
  ['m', '5 m²', true],
  ['m²', '5 m2', true],
  ['x', 'x²³', true],
  ['23', 'x²³', true],
  ['acme', 'Acme™', true],
])('the phrase %j in %j: %s', (phrase, text, expected) => {
  expect(new Phrase(phrase).isIn(text)).toBe(expected);
});

test('a match has its place, and a phrase its longest word as its key', () => {
  expect([new Phrase('b c').findIn('a b, c d'), new Phrase('€').findIn('5 € each')]).toEqual([
    { start: 2, end: 6 },
    { start: 2, end: 3 },
  ]);
  expect(['a Three-seven é', '12 €'].map(keyOfLiteral)).toEqual(['three', '']);
});

test.each([
  ['‘A’ ʼb′', "'a' 'b'"],
  ['“a” „b″', '"a" "b"'],
  ['a‐b‑c\u200b', 'a-b-c'],
  ['台 北 a 台 b', '台北 a 台 b'],
])('as literal text, %s is typed %s', (text, typed) => {
  expect(foldLiteral(text)).toBe(typed);
});

describe('long text', () => {
  const words = Array.from({ length: 400_000 }, (_, index) => `w${index}`);
  const pieces = () => words.join(' ').match(/.{1,65000}/g);

  test('is searched in windows of a megabyte, which cut no word and overlap', () => {
    const windows = [...windowsOf(pieces())].map((each) => each.trim().split(' '));
    const numberOf = (word) => Number(word.slice(1));
    expect([windows.length, windows[0][0], windows.at(-1).at(-1)]).toEqual([3, 'w0', 'w399999']);
    for (const [index, window] of windows.entries()) {
      expect(numberOf(window.at(-1)) - numberOf(window[0]) + 1).toBe(window.length);
      const overlap = index > 0 ? numberOf(windows[index - 1].at(-1)) - numberOf(window[0]) : 1000;
      expect(overlap > 500 && overlap < 2000).toBe(true);
    }
    expect([...windowsOf(['x'.repeat(1_500_000)])].map(({ length }) => length < 1_100_000)).toEqual([
      true,
      true,
    ]);
  });

  test('is rendered anew for each phrase, and short text only once', () => {
    for (const [content, expected] of [
      [pieces(), 3],
      [['w0 w399999'], 1],
    ]) {
      let renderings = 0;
      const text = new SearchedText(() => ++renderings && content);
      const [first, last, absent] = ['w0', 'w399999', 'w'].map((each) => new Phrase(each));
      expect([absent, last, first, absent].map((each) => text.has(each))).toEqual([false, true, true, false]);
      expect(renderings).toBe(expected);
    }
  });
});
