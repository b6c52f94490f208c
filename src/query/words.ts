// What a word is, for the matcher and the index alike.
import { once } from '../system/memo';
import { OPTIONAL_BREAK } from '../text/patterns';

/** Soft hyphens, joiners and direction marks. */
const UNSEEN = /\u034f|[\ufe00-\ufe0f]|[\xad\u061c\u200b-\u200f\u202a-\u202e\u2060-\u2069\ufeff]/g;
/** The accents of Latin, Greek and Cyrillic, the vowel points of Hebrew and Arabic, and the hamza. */
const ACCENTS = /[\u0300-\u036f\u0591-\u05bd\u05bf\u05c1\u05c2\u064b-\u0655\u0640]/g;
/** Raised digits, and signs such as the trade mark, which decompose into letters and digits. */
const RAISED = /[\xb2\xb3\xb9\xbc-\xbe\u2070-\u209c\u2120\u2122]+/g;
const PLAIN_LETTERS: Partial<Record<string, string>> = {
  '\xe6': 'ae',
  '\xf0': 'd',
  '\xf8': 'o',
  '\u0111': 'd',
  '\u0127': 'h',
  '\u0142': 'l',
  '\u0153': 'oe',
  '\u03c2': '\u03c3',
  '\u02bc': "'",
};
const ODD_LETTER = /[\xe6\xf0\xf8\u0111\u0127\u0142\u0153\u03c2\u02bc]/g;
const NOT_ASCII = /[^\0-\x7f]/;
/** Thai, Lao, Tibetan, Burmese, Khmer, Japanese and Chinese, and Korean, which joins its particles to their words. */
const UNSPACED =
  '\\u0e00-\\u109f\\u1780-\\u17ff\\u3005\\u3040-\\u30ff\\u3400-\\u9fff\\uac00-\\ud7af\\uf900-\\ufaff\\u{20000}-\\u{3ffff}';
const unspaced = once(() => new RegExp(`[${UNSPACED}]`, 'u'));
const letter = once(() => new RegExp('[\\p{L}\\p{M}\\p{N}]', 'u'));
/** Marks, the iota that Greek may write as one, and the signs that stand in for something while text is rendered. */
const noBase = once(() => new RegExp('[\\p{M}\\u03b9\\ufdd0-\\ufdd2]', 'gu'));
const anyWord = once(() => new RegExp(`[[\\p{L}\\p{M}\\p{N}]--[${UNSPACED}]]+|[\\p{L}\\p{M}\\p{N}]`, 'gv'));
const ASCII_WORD = /[a-z\d]+/g;

/** In a script without spaces, each character is a word. */
export type CharacterKind = 'separator' | 'spaced' | 'unspaced';

/** Text without the differences of letter case, accents and width, and without what cannot be seen. */
export function foldWords(text: string): string {
  if (!NOT_ASCII.test(text)) return text.toLowerCase();
  return withoutUnseen(text)
    .replace(RAISED, `${OPTIONAL_BREAK}$&${OPTIONAL_BREAK}`)
    .normalize('NFKD')
    .replace(ACCENTS, '')
    .toLowerCase()
    .toUpperCase()
    .toLowerCase()
    .replace(ODD_LETTER, (each) => PLAIN_LETTERS[each] ?? each)
    .normalize('NFC');
}

/**
 * A folded character without its marks, and with a Korean syllable as its letters. Unlike folding, this does not
 * depend on the characters around it. So text that has a word also has that word's bases in a row.
 */
export function baseOf(character: string): string {
  return character < '\x80'
    ? character.toLowerCase()
    : foldWords(character).normalize('NFKD').replace(noBase(), '');
}

export function withoutUnseen(text: string): string {
  return text.replace(UNSEEN, '');
}

/** The text with its optional breaks closed, and if it has any, also with them open. */
export function formsOf(text: string): string[] {
  return text.includes(OPTIONAL_BREAK)
    ? [text.replaceAll(OPTIONAL_BREAK, ''), text.replaceAll(OPTIONAL_BREAK, ' ')]
    : [text];
}

export function wordPatternFor(folded: string): RegExp {
  return NOT_ASCII.test(folded) ? anyWord() : ASCII_WORD;
}

export function kindOfCode(code: number | undefined): CharacterKind {
  if (code === undefined) return 'separator';
  if (code < 0x80)
    return (code >= 0x61 && code <= 0x7a) || (code >= 0x30 && code <= 0x39) ? 'spaced' : 'separator';
  const character = String.fromCodePoint(code);
  if (!letter().test(character)) return 'separator';
  return unspaced().test(character) ? 'unspaced' : 'spaced';
}
