import { type CharsetOverride, decodeRaw, decodeText } from '../charsets/charsets';

interface Word {
  encoding: string;
  text: string;
}

/** Looser than RFC 2047: blanks and question marks may stand in the text, and the last `?=` may be cut off. */
const ENCODED_WORD = /=\?([^?\s]{0,60})\?([bq])\?((?:[^?]|\?(?!=|[bq]\?)){0,99999}?)(?:\?=|$)/gi;

/** A field's value as one line of text. */
export function decodeField(raw: string, charsetHint: string | undefined, override: CharsetOverride): string {
  return decodeWords(decodeRaw(raw, charsetHint, override).replaceAll('\n', ''), override).trim();
}

/** Decodes RFC 2047 words. Neighbours are joined as bytes, since mailers split characters across them. */
export function decodeWords(text: string, override: CharsetOverride): string {
  if (!text.includes('=?')) return text;
  let result = '';
  let position = 0;
  let run: Word[] = [];
  let runCharset = '';
  ENCODED_WORD.lastIndex = 0;
  for (let match = ENCODED_WORD.exec(text); match; match = ENCODED_WORD.exec(text)) {
    const { 0: whole, 1: label = '', 2: encoding = '', 3: payload = '', index } = match;
    const gap = text.slice(position, index);
    const isAdjacent = run.length > 0 && gap.trim() === '';
    if (!isAdjacent || label.toLowerCase() !== runCharset) {
      result += decodeRun(run, runCharset, override) + (isAdjacent ? '' : gap);
      run = [];
    }
    runCharset = label.toLowerCase();
    run.push({ encoding: encoding.toLowerCase(), text: payload });
    position = index + whole.length;
  }
  return result + decodeRun(run, runCharset, override) + text.slice(position);
}

/** Replaces `%XX` escapes, giving one character per byte. */
export function unescapePercents(text: string): string {
  return unescapeHex(text, /%[\da-f]{2}/gi);
}

function unescapeHex(text: string, escapes: RegExp): string {
  return text.replace(escapes, (escape) => String.fromCharCode(parseInt(escape.slice(1), 16)));
}

function decodeRun(run: Word[], charset: string, override: CharsetOverride): string {
  if (run.length === 0) return '';
  const joined = run.map((word) => word.text).join('');
  if (run.every((word) => word.encoding === 'q')) {
    // Raw characters inside a word were decoded with the rest of the header, and stay as they are.
    return joined.replace(/[\0-\x7f]+/g, (ascii) => decodeText(fromQ(ascii), charset, override));
  }
  const isCutAnywhere =
    run.every((word) => word.encoding === 'b') && !run.every((word) => standsAlone(word.text));
  const pieces = isCutAnywhere
    ? [fromB(joined)]
    : run.map((word) => (word.encoding === 'b' ? fromB(word.text) : fromQ(word.text)));
  return decodeText(Buffer.concat(pieces), charset, override).replaceAll('\ufeff', '');
}

function fromQ(text: string): Buffer {
  return Buffer.from(unescapeHex(text.replaceAll('_', ' '), /=[\da-f]{2}/gi), 'latin1');
}

function fromB(text: string): Buffer {
  return Buffer.concat(text.split(/=+/).map((piece) => Buffer.from(piece, 'base64')));
}

/** Whether the word is base64 of whole bytes, and not a piece of a longer base64 text. */
function standsAlone(text: string): boolean {
  const encoded = fromB(text).toString('base64');
  return text === encoded || text === encoded.replaceAll('=', '');
}
