// Writes text into a header: the other way round from encoded-words.ts and parameters.ts.

const PRINTABLE = /^[ -~]*$/;
const ATOMS = /^[\w!#$%&'*+/^`{|}~ -]+$/;
/** Few enough characters that a word of four-byte ones stays within the 75 that RFC 2047 allows. */
const WORD_PIECES = /[^]{1,11}/gu;
const SEGMENT_PIECES = /[^]{1,6}/gu;
const MAX_PLAIN_LENGTH = 900;
/** A quoted name, or a run of words, with something in it that is not ASCII. */
const NON_ASCII =
  /"[^"]{0,500}[^\0-\x7f][^"]{0,500}"|(?<![^\s,<(])[^\s,<>()"@]{0,200}[^\0-\x7f][^,<>()"@]{0,2000}(?<!\s)(?=[\s,<)]|$)/g;

/** For a field such as Subject. */
export function encodeText(text: string): string {
  const line = text.replace(/[\0-\x1f\x7f]+/g, ' ').trim();
  return PRINTABLE.test(line) && !line.includes('=?') && line.length <= MAX_PLAIN_LENGTH
    ? line
    : encodeWords(line);
}

/** For the name before an address. */
export function encodePhrase(name: string): string {
  const text = encodeText(name);
  return text.startsWith('=?') || ATOMS.test(text) ? text : quoted(text);
}

/** For a line of a header that is already laid out, but has been decoded. */
export function encodeNonAscii(line: string): string {
  if (!/[^\0-\x7f]/.test(line)) return line;
  return line.replace(NON_ASCII, (text) => encodeWords(text.replace(/^"(.*)"$/, '$1')));
}

/** A parameter with the semicolon before it, in the form of RFC 2231 if it needs that. */
export function encodeParameter(name: string, value: string): string {
  if (PRINTABLE.test(value) && value.length <= MAX_PLAIN_LENGTH) return `;\r\n ${name}=${quoted(value)}`;
  const escaped = (piece: string): string =>
    Buffer.from(piece).toString('hex').toUpperCase().replace(/../g, '%$&');
  return (value.match(SEGMENT_PIECES) ?? [])
    .map(
      (piece, index) =>
        `;\r\n ${name}*${index}*=${index === 0 ? "utf-8''" : ''}${piece.replace(/[^\w.-]+/g, escaped)}`,
    )
    .join('');
}

function encodeWords(text: string): string {
  const isShort = Buffer.byteLength(text) <= 45;
  const pieces = isShort ? [text] : (text.match(WORD_PIECES) ?? []);
  return pieces.map((piece) => `=?utf-8?B?${Buffer.from(piece).toString('base64')}?=`).join('\r\n ');
}

function quoted(text: string): string {
  return `"${text.replace(/["\\]/g, '\\$&')}"`;
}
