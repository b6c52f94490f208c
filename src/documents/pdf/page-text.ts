import { OPTIONAL_BREAK } from '../../format/patterns';
import type { Pdfium } from './pdfium';

/** PDFium's mark for a hyphen at the end of a line, which may belong to the word or not. */
const LINE_END_HYPHEN = /[\x02\ufffe]/g;
/** Accents that are glyphs of their own, as TeX sets them, and the marks that they stand for. */
const ACCENTS: ReadonlyMap<string, string> = new Map(
  [...'\xa8\xb4`\u02c6\u02dc\xaf\u02d8\u02d9\u02da\u02dd\u02c7\xb8\u02db'].map((accent, index) => [
    accent,
    '\u0308\u0301\u0300\u0302\u0303\u0304\u0306\u0307\u030a\u030b\u030c\u0327\u0328'.charAt(index),
  ]),
);
const ANY_ACCENT = new RegExp(`[${[...ACCENTS.keys()].join('')}]`);
/** The number of a footnote is raised, but stands in the text as any digit does. */
const MAY_HAVE_NOTE_MARK = /\p{L}{3}\d|\d\p{L}{3}/u;
const WITHIN_WORD = /^[\p{L}\d]{2}$/u;
/** In points. */
const LEAST_RISE = 1;
const CONTROL = /[\0-\x08\x0b-\x1f]/g;
/** A page is garbled if this share of its characters have no known meaning. Below that, they are bullets and signs. */
const GARBLED_SHARE = 0.2;
const SAMPLES = 100;

export function textOfPage(library: Pdfium, page: number): { text: string; isGarbled: boolean } {
  const textPage = library.call('FPDFText_LoadPage', page);
  const count = Math.max(0, library.call('FPDFText_CountChars', textPage));
  let length = 0;
  const bytes = library.filled(
    2 * count + 2,
    (buffer) => (length = library.call('FPDFText_GetText', textPage, 0, count, buffer)),
  );
  const raw = bytes.toString('utf16le', 0, 2 * Math.max(0, length - 1));
  const text =
    ANY_ACCENT.test(raw) || MAY_HAVE_NOTE_MARK.test(raw) ? carefulText(library, textPage, count) : raw;
  const isGarbled = shareOfUnknown(library, textPage, count) > GARBLED_SHARE;
  library.call('FPDFText_ClosePage', textPage);
  return { text: text.replace(LINE_END_HYPHEN, OPTIONAL_BREAK).replace(CONTROL, ''), isGarbled };
}

function shareOfUnknown(library: Pdfium, textPage: number, count: number): number {
  const samples = Math.min(count, SAMPLES);
  let unknown = 0;
  for (let sample = 0; sample < samples; sample++)
    if (library.call('FPDFText_HasUnicodeMapError', textPage, Math.floor((sample * count) / samples)) === 1)
      unknown++;
  return samples === 0 ? 0 : unknown / samples;
}

/** The text, with a look at where some of its characters stand. */
function carefulText(library: Pdfium, textPage: number, count: number): string {
  const characters = Array.from({ length: count }, (_, index) =>
    String.fromCodePoint(library.call('FPDFText_GetUnicode', textPage, index)),
  );
  const baselineOf = (index: number): number =>
    library.numbers('FPDFText_GetCharOrigin', 2, 'double', textPage, index)[1] ?? 0;
  const breaks: number[] = [];
  for (let index = 1; index < count; index++) {
    const [before = '', character = ''] = [characters[index - 1], characters[index]];
    if (isDigit(before) === isDigit(character) || !WITHIN_WORD.test(before + character)) continue;
    if (Math.abs(baselineOf(index) - baselineOf(index - 1)) > LEAST_RISE) breaks.push(index);
  }
  joinAccents(library, textPage, characters);
  for (const index of breaks) characters[index] = OPTIONAL_BREAK + characters[index];
  return characters.join('');
}

/** An accent that stands over or under a letter beside it in the text becomes part of that letter. */
function joinAccents(library: Pdfium, textPage: number, characters: string[]): void {
  const isAddedBlank = (index: number): boolean =>
    characters[index] === ' ' && library.call('FPDFText_IsGenerated', textPage, index) === 1;
  const boxOf = (index: number): number[] =>
    library.numbers('FPDFText_GetCharBox', 4, 'double', textPage, index);
  for (const [index, character] of characters.entries()) {
    const mark = ACCENTS.get(character);
    if (!mark) continue;
    const [left = 0, right = 0] = boxOf(index);
    const middle = (left + right) / 2;
    const neighbours = [1, -1].map((step) => index + (isAddedBlank(index + step) ? 2 * step : step));
    const letter = neighbours.find((each) => {
      if (!/^\p{L}/u.test(characters[each] ?? '')) return false;
      const [from = 0, to = 0] = boxOf(each);
      return middle > from && middle < to;
    });
    if (letter === undefined) continue;
    // TeX takes the dot off an i that is to have an accent.
    characters[letter] = `${characters[letter]?.replace('\u0131', 'i')}${mark}`.normalize('NFC');
    characters.fill('', Math.min(index, letter + 1), Math.max(index + 1, letter));
  }
}

function isDigit(character: string): boolean {
  return character >= '0' && character <= '9';
}
