import { eastAsianWidth } from '../system/libraries';
import { once } from '../system/memo';

const zeroWidth = once(() => new RegExp('[\\p{Mn}\\p{Me}\\p{Cf}\\u1160-\\u11ff]', 'u'));
/** Anything but Latin, Greek and Cyrillic letters, and the usual dashes and quotation marks. */
const MAYBE_NOT_NARROW = /[^ -~\xa0-\u02ff\u0370-\u0482\u2010-\u2027\u20ac\u2122]/;

/** Whether each character surely takes one column. */
export function isNarrow(text: string): boolean {
  return !MAYBE_NOT_NARROW.test(text);
}

/** How many terminal columns one character takes. */
export function characterWidth(character: string): number {
  const code = character.codePointAt(0) ?? 0;
  if (code < 0x300) return code < 0x20 || (code >= 0x7f && code < 0xa0) ? 0 : 1;
  return zeroWidth().test(character) ? 0 : eastAsianWidth()(code);
}

export function textWidth(text: string): number {
  if (isNarrow(text)) return text.length;
  let width = 0;
  for (const character of text) width += characterWidth(character);
  return width;
}

/** The longest start of `text` that fits in `columns`. */
export function truncate(text: string, columns: number): string {
  if (isNarrow(text)) return text.slice(0, columns);
  let length = 0;
  let width = 0;
  for (const character of text) {
    width += characterWidth(character);
    if (width > columns) break;
    length += character.length;
  }
  return text.slice(0, length);
}

export function padEnd(text: string, columns: number, fill: string = ' '): string {
  return text + fill.repeat(Math.max(0, columns - textWidth(text)));
}

export function padStart(text: string, columns: number, fill: string = ' '): string {
  return fill.repeat(Math.max(0, columns - textWidth(text))) + text;
}
