// Mends the words of a page that only the places of their glyphs can tell.
import { OPTIONAL_BREAK } from '../../text/patterns';
import type { Pdfium } from './pdfium';

/** Accents that are glyphs of their own, as TeX sets them, and the marks that they stand for. */
const ACCENTS: ReadonlyMap<string, string> = new Map(
  [...'\xa8\xb4`\u02c6\u02dc\xaf\u02d8\u02d9\u02da\u02dd\u02c7\xb8\u02db'].map((accent, index) => [
    accent,
    '\u0308\u0301\u0300\u0302\u0303\u0304\u0306\u0307\u030a\u030b\u030c\u0327\u0328'.charAt(index),
  ]),
);
const ARABIC_LETTER = /[\u0621-\u06d3]/;
const LAM_ALEF = /^\u0644[\u0622\u0623\u0625\u0627]$/;
/** Letters that were set so far apart that PDFium has put blanks between them. */
const SPACED_LETTERS =
  /(?<![\p{L}\d])\p{L} \p{L}(?![\p{L}\d])|\p{Lu}{2} \p{Lu}(?![\p{L}\d])|(?<![\p{L}\d])\p{Lu} \p{Lu}{2}/u;
const DIGIT_AT_WORD = /\p{L}{3}\d|\d\p{L}{3}/u;
const WITHIN_WORD = /^[\p{L}\d]{2}$/u;
/** In points. */
const LEAST_RISE = 1;
/** A gap between words is at least so many times the narrowest one between letters. */
const WORD_GAP = 1.7;

/** Text with none of these is right as PDFium gives it. */
export const NEEDS_A_LOOK = [
  new RegExp(`[${[...ACCENTS.keys()].join('')}]`),
  ARABIC_LETTER,
  SPACED_LETTERS,
  DIGIT_AT_WORD,
];

export class Glyphs {
  /** What each of PDFium's characters has become. */
  private readonly characters: string[];

  constructor(
    private readonly library: Pdfium,
    private readonly textPage: number,
    count: number,
  ) {
    this.characters = Array.from({ length: count }, (_, index) =>
      String.fromCodePoint(library.call('FPDFText_GetUnicode', textPage, index)),
    );
  }

  read(): { text: string; variants: string } {
    const { characters } = this;
    const before = characters.join('');
    const variants = ARABIC_LETTER.test(before) && this.turnLigatures() ? [before] : [];
    const breaks = DIGIT_AT_WORD.test(before) ? this.raisedNumbers() : [];
    this.joinAccents();
    for (const index of breaks) characters[index] = OPTIONAL_BREAK + this.at(index);
    for (let start = 0; start < characters.length;) {
      const end = characters.indexOf('\n', start) + 1 || characters.length;
      if (SPACED_LETTERS.test(characters.slice(start, end).join('')))
        variants.push(...this.withoutSpacing(start, end));
      start = end;
    }
    return { text: characters.join(''), variants: variants.join('\n') };
  }

  /** PDFium turns a line from right to left round, and with it the letters of one glyph. Returns whether there were any. */
  private turnLigatures(): boolean {
    let hasTurned = false;
    for (let start = 0, end = 1; start < this.characters.length; start = end++) {
      if (!ARABIC_LETTER.test(this.at(start))) continue;
      const origin = this.originOf(start).join();
      while (ARABIC_LETTER.test(this.at(end)) && this.originOf(end).join() === origin) end++;
      const letters = this.characters.slice(start, end);
      if (letters.length === 1 || LAM_ALEF.test(letters.join(''))) continue;
      for (const [offset, letter] of letters.reverse().entries()) this.characters[start + offset] = letter;
      hasTurned = true;
    }
    return hasTurned;
  }

  /** The number of a footnote stands in the text as any digit does. These are the places where one meets its word. */
  private raisedNumbers(): number[] {
    const isDigit = (index: number): boolean => this.at(index) >= '0' && this.at(index) <= '9';
    const places: number[] = [];
    for (let index = 1; index < this.characters.length; index++) {
      if (isDigit(index - 1) === isDigit(index) || !WITHIN_WORD.test(this.at(index - 1) + this.at(index)))
        continue;
      const [, first = 0] = this.originOf(index - 1);
      const [, second = 0] = this.originOf(index);
      if (Math.abs(first - second) > LEAST_RISE) places.push(index);
    }
    return places;
  }

  /** An accent that stands over or under a letter beside it in the text becomes part of that letter. */
  private joinAccents(): void {
    const { characters } = this;
    for (const [index, character] of characters.entries()) {
      const mark = ACCENTS.get(character);
      if (!mark) continue;
      const [left = 0, right = 0] = this.boxOf(index);
      const middle = (left + right) / 2;
      const neighbours = [1, -1].map((step) => index + (this.isAddedBlank(index + step) ? 2 * step : step));
      const letter = neighbours.find((each) => {
        if (!/^\p{L}/u.test(this.at(each))) return false;
        const [from = 0, to = 0] = this.boxOf(each);
        return middle > from && middle < to;
      });
      if (letter === undefined) continue;
      // TeX takes the dot off an i that is to have an accent.
      characters[letter] = `${this.at(letter).replace('\u0131', 'i')}${mark}`.normalize('NFC');
      characters.fill('', Math.min(index, letter + 1), Math.max(index + 1, letter));
    }
  }

  /** A line without the blanks that PDFium has added, and without just the narrow ones among them. */
  private withoutSpacing(start: number, end: number): string[] {
    const gaps = new Map<number, number>();
    for (let index = start + 1; index < end - 1; index++)
      if (this.isAddedBlank(index))
        gaps.set(index, (this.boxOf(index + 1)[0] ?? 0) - (this.boxOf(index - 1)[1] ?? 0));
    if (gaps.size === 0) return [];
    const narrowest = [...gaps.values()].reduce((least, gap) => Math.min(least, gap));
    const line = this.characters.slice(start, end);
    return [Infinity, WORD_GAP * narrowest].map((least) =>
      line.filter((_, offset) => (gaps.get(start + offset) ?? Infinity) >= least).join(''),
    );
  }

  private at(index: number): string {
    return this.characters[index] ?? '';
  }

  private isAddedBlank(index: number): boolean {
    return this.at(index) === ' ' && this.library.call('FPDFText_IsGenerated', this.textPage, index) === 1;
  }

  private originOf(index: number): number[] {
    return this.library.numbers('FPDFText_GetCharOrigin', 2, 'double', this.textPage, index);
  }

  /** Left, right, bottom and top. */
  private boxOf(index: number): number[] {
    return this.library.numbers('FPDFText_GetCharBox', 4, 'double', this.textPage, index);
  }
}
