import { isAscii, isUtf8 } from 'node:buffer';
import { Failure } from '../../system/errors';
import { iconv } from '../../system/libraries';
import { remembered } from '../../system/memo';
import { MAX_SEARCHED, guessCharset } from './guess';

/** Turns bytes into text, chunk by chunk. */
export interface CharsetDecoder {
  write(bytes: Buffer): string;
  end(): string | undefined;
}

/** From the labels that mailers write, without punctuation, to the supersets that they mean. */
const SUPERSETS: [RegExp, string][] = [
  [/^((us)?ascii|ansix34.*|iso646.*|us|utf8.*|unicode\d+utf8|cp65001|unknown.*|default.*|none|)$/, 'utf-8'],
  [/^((iso)?88591(1987)?|(iso)?latin1|l1|(cp|ibm)819|ansi|(cp|win|windows)1252)$/, 'windows-1252'],
  [/^(unicode\d+|csunicode\d+)?utf7$|^cp65000$/, 'utf-7'],
  [/^(gb2312.*|gbk|euccn|csgb2312|chinese|(cp|ms|windows)936|gb18030.*)$/, 'gb18030'],
  [/^(ksc5601.*|csksc5601.*|euckr|cseuckr|korean|uhc|(cp|ms|windows)949)$/, 'cp949'],
  [/^(shiftjis.*|sjis|csshiftjis|mskanji|windows31j|(cp|ms|windows)932)$/, 'cp932'],
  [/^((cn|cs|x)?big5.*|(cp|ms|windows)950)$/, 'big5-hkscs'],
  [/^((cs)?iso2022jp.*|cp5022[012]|jis)$/, 'iso-2022-jp'],
  [/^((cs)?iso2022kr|cp50225)$/, 'iso-2022-kr'],
  [/^hz(gb2312)?$/, 'hz'],
  [/^(eucjp.*|cp51932)$/, 'euc-jp'],
  [/^((iso)?88599|latin5)$/, 'windows-1254'],
  [/^((iso)?885911|tis620.*)$/, 'windows-874'],
  [/^iso88598[ie]$/, 'iso-8859-8'],
  [/^(unicode|ucs2|iso10646ucs2|utf16)$/, 'utf-16'],
  [/^mac(roman)?$/, 'macintosh'],
];
/** Node decodes these correctly by itself, which spares loading iconv-lite. */
const BUILT_IN = /^(iso-8859-([2-8]|1[0345])|windows-125[013-8]|koi8-r)$/;
const DOUBLE_BYTE = /^(gb18030|cp949|cp932|big5-hkscs|euc-jp)$/;
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';
const UTF8_SEQUENCES =
  /(?:[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}){1,999}|[\x80-\x9f]/g;
/** The bytes that Windows-1252 has no character for. */
const NOT_WESTERN = /[\x81\x8d\x8f\x90\x9d]/;
const NOTHING: Buffer = Buffer.alloc(0);

/** The label of a charset in which all text is to be read, unless it is Unicode by both its label and its bytes. */
export type CharsetOverride = string | undefined;

/** Throws unless text can be read in this charset. */
export function requireKnownCharset(label: string): void {
  const charset = charsetFor(label);
  const isKnown =
    charset === 'utf-8'
      ? /utf|ascii|65001/i.test(label)
      : /^(iso-2022|hz$)/.test(charset) || hasDecoder(charset);
  if (!isKnown) throw new Failure(`the charset "${label}" is unknown`);
}

/** Whether a label names a charset of eight bits other than UTF-8, in which a raw header could be too. */
export function isLegacyCharset(label: string | undefined): boolean {
  const charset = charsetFor(label);
  return charset !== 'utf-8' && !hidesInAscii(charset);
}

/** A part's own label, unless that says nothing about raw bytes and another does. */
export function betterHint(own: string | undefined, other: string | undefined): string | undefined {
  return own !== undefined && (other === undefined || isLegacyCharset(own)) ? own : other;
}

/** The charset of bytes that are not UTF-8, or undefined if they are Western or in doubt. */
export function guessedCharset(bytes: Buffer): string | undefined {
  // UTF-8 with a few bad bytes is still UTF-8.
  const start = Math.max(0, bytes.toString('latin1', 0, MAX_SEARCHED).search(/[\x80-\xff]/));
  const sample = bytes.toString('utf8', start, start + 2048).replace(/[\0-\x7f]+/g, '');
  const isMostlyUtf8 = sample.replaceAll('\ufffd', '').length > 0.7 * sample.length;
  return isMostlyUtf8 ? undefined : guessCharset(bytes);
}

/** Decodes text that claims the charset `label`. It never fails: see `createCharsetDecoder`. */
export function decodeText(bytes: Buffer, label: string | undefined, override: CharsetOverride): string {
  const decoder = createCharsetDecoder(label, override);
  return decoder.write(bytes) + (decoder.end() ?? '');
}

/** Decodes a few bytes whose charset is certain, and so must not be doubted. */
export function decodeExactly(bytes: Buffer, label: string | undefined): string {
  const decoder = decoderOf(charsetFor(label));
  return decoder.write(bytes) + (decoder.end() ?? '');
}

/** Decodes raw header text, held one character per byte, where `hint` is a charset used nearby. */
export function decodeRaw(raw: string, hint: string | undefined, override: CharsetOverride): string {
  if (!/[\x1b\x80-\xff]/.test(raw)) return raw;
  const bytes = Buffer.from(raw, 'latin1');
  if (isUtf8(bytes)) return decodeText(bytes, 'utf-8', override);
  return decodeText(bytes, hidesInAscii(charsetFor(hint)) ? undefined : hint, override);
}

/** Whether bytes with this label are ASCII, and mean what they do in ASCII. */
export function isPlainAscii(bytes: Buffer, label: string | undefined): boolean {
  return !hidesInAscii(charsetFor(label)) && isAscii(bytes) && !bytes.includes(0x1b);
}

/** What a label means for the bytes. In an `asciiBased` charset ASCII means what it says, and in a `shifting` one it may not. */
export function familyOf(label: string): 'utf8' | 'western' | 'asciiBased' | 'shifting' | 'wide' {
  const charset = charsetFor(label);
  if (charset === 'utf-8') return 'utf8';
  if (charset === 'windows-1252') return 'western';
  if (!hidesInAscii(charset)) return 'asciiBased';
  return isWide(label) ? 'wide' : 'shifting';
}

/** Whether the charset spends several bytes on a newline. */
export function isWide(label: string | undefined): boolean {
  return /^(utf-?(16|32)|ucs)/.test(charsetFor(label));
}

/**
 * The label is believed unless the first bytes that are not ASCII say otherwise: a byte-order mark,
 * valid UTF-8, or ISO-2022-JP in unlabelled text. Bytes that cannot be in their charset are guessed at.
 */
export function createCharsetDecoder(label: string | undefined, override: CharsetOverride): CharsetDecoder {
  const labelled = charsetFor(label);
  const charset = override === undefined || isWide(label) ? labelled : charsetFor(override);
  let decoder: CharsetDecoder | undefined;
  let held = NOTHING;
  let atStart = true;
  let halfPair = '';
  const decode = (bytes: Buffer): string => {
    const isPlain = isAscii(bytes) && !bytes.includes(0x1b) && !hidesInAscii(charset);
    if (!decoder && !isPlain) {
      const isUnicode = labelled === 'utf-8' && label !== undefined && !isAscii(bytes) && isUtf8(bytes);
      if (override === undefined) decoder = decoderOf(detect(bytes, charset, atStart));
      else decoder = decoderOf(isUnicode ? 'utf-8' : charset);
    }
    const text = decoder ? decoder.write(bytes) : bytes.toString('latin1');
    const hasMark = atStart && text.startsWith('\ufeff');
    atStart &&= bytes.length === 0;
    return hasMark ? text.slice(1) : text;
  };
  return {
    // A UTF-8 sequence that is cut by the end of the chunk waits for the next.
    write(chunk) {
      const bytes = held.length > 0 ? Buffer.concat([held, chunk]) : chunk;
      const whole = bytes.length - incompleteTail(bytes);
      held = whole < bytes.length ? Buffer.from(bytes.subarray(whole)) : NOTHING;
      const text = halfPair + decode(bytes.subarray(0, whole));
      // So does the first half of a surrogate pair, as from UTF-16.
      halfPair = (text.charCodeAt(text.length - 1) & 0xfc00) === 0xd800 ? text.slice(-1) : '';
      return halfPair ? text.slice(0, -1) : text;
    },
    end: () => halfPair + decode(held) + (decoder?.end() ?? ''),
  };
}

const rememberedLookUp = remembered(lookUp);

function charsetFor(label: string = ''): string {
  return rememberedLookUp(label);
}

function lookUp(label: string): string {
  const key = label
    .slice(0, 60)
    .toLowerCase()
    .replace(/^\W*(charset=|3d)?\W*(x-)?|\*.*/g, '')
    .replace(/[^a-z0-9]/g, '');
  const superset = SUPERSETS.find(([pattern]) => pattern.test(key))?.[1];
  return (
    superset ??
    key
      .replace(/^(iso)?8859/, 'iso-8859-')
      .replace(/^(cp|win|windows)(?=125)/, 'windows-')
      .replace('koi8', 'koi8-')
  );
}

/** Whether ASCII bytes may mean something else in the charset. */
function hidesInAscii(charset: string): boolean {
  return /^(utf-?(7|16|32)|ucs|iso-2022|hz$)/.test(charset);
}

function detect(bytes: Buffer, charset: string, atStart: boolean): string {
  const mark = atStart ? bytes.toString('latin1', 0, 4) : '';
  if (/^(\xff\xfe\0\0|\0\0\xfe\xff)/.test(mark)) return 'utf-32';
  if (/^(\xff\xfe|\xfe\xff)/.test(mark)) return 'utf-16';
  if (mark.startsWith('\xef\xbb\xbf')) return 'utf-8';
  if (isAscii(bytes)) return charset === 'utf-8' && bytes.includes('\x1b$B') ? 'iso-2022-jp' : charset;
  if (isWide(charset)) return charset;
  if (!isUtf8(bytes)) return (isDisproved(bytes, charset) && guessedCharset(bytes)) || charset;
  if (charset === 'utf-8') return charset;
  // Two-byte sequences also occur by chance in short Chinese, Japanese and Korean text.
  return !DOUBLE_BYTE.test(charset) || /[\u0800-\uffff].*[\u0800-\uffff]/.test(bytes.toString())
    ? 'utf-8'
    : charset;
}

/** Whether bytes that are not UTF-8 cannot be in the charset. */
function isDisproved(bytes: Buffer, charset: string): boolean {
  if (charset === 'utf-8' || hidesInAscii(charset) || !hasDecoder(charset)) return true;
  if (charset === 'windows-1252') return NOT_WESTERN.test(bytes.toString('latin1'));
  const text = decodeExactly(bytes.subarray(0, 8192), charset).replace(/[\0-\x7f]+/g, '');
  return text.replace(/[^\ufffd\x80-\x9f]/g, '').length > 1 + text.length / 20;
}

function hasDecoder(charset: string): boolean {
  if (charset === 'windows-1252' || BUILT_IN.test(charset)) return true;
  return (
    charset !== 'utf-8' && !/^(base64|hex|binary|internal)$/.test(charset) && iconv().encodingExists(charset)
  );
}

function decoderOf(charset: string): CharsetDecoder {
  if (charset === 'windows-1252')
    return stateless((bytes) => bytes.toString('latin1').replace(/[\x80-\x9f]/g, from1252));
  if (charset === 'iso-2022-jp') return iso2022jp();
  if (charset === 'iso-2022-kr') return shifted('cp949', /\x1b\$\)C|\x0e([^\x0f\n]*)\x0f?/g);
  if (charset === 'hz') return shifted('gb18030', /~\r?\n|~(?=~)|~\{((?:[!-}][!-~])*)(?:~\})?/g);
  if (BUILT_IN.test(charset)) return builtIn(charset);
  return hasDecoder(charset) ? iconv().getDecoder(charset) : stateless(lenientUtf8);
}

function stateless(write: (bytes: Buffer) => string): CharsetDecoder {
  return { write, end: () => '' };
}

/** Never in streaming mode, in which Node 20 throws on a bad sequence at the end of a chunk. */
function builtIn(charset: string): CharsetDecoder {
  const decoder = new TextDecoder(charset);
  return stateless((bytes) => decoder.decode(bytes));
}

/** Bytes that are not UTF-8 are nearly always Windows-1252. */
function lenientUtf8(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  return bytes
    .toString('latin1')
    .replace(UTF8_SEQUENCES, (raw) =>
      raw.length === 1 ? from1252(raw) : Buffer.from(raw, 'latin1').toString(),
    );
}

function from1252(character: string): string {
  return WINDOWS_1252.charAt(character.charCodeAt(0) - 0x80);
}

/** Joined encoded words leave two escapes in a row, which the standard decoder marks as an error. */
function iso2022jp(): CharsetDecoder {
  return rewriting(builtIn('iso-2022-jp'), (raw) => raw.replace(/\x1b\([BJ](?=\x1b)/g, ''));
}

/** A seven-bit form of `charset`, in which the first group of `runs` has lost its high bits. */
function shifted(charset: string, runs: RegExp): CharsetDecoder {
  const raise = (character: string): string => String.fromCharCode(character.charCodeAt(0) | 0x80);
  return rewriting(decoderOf(charset), (raw) =>
    raw.replace(runs, (_, run: string = '') => run.replace(/[!-~]/g, raise)),
  );
}

/** Feeds `decoder` whole lines, after `rewrite` has seen them one character per byte. */
function rewriting(decoder: CharsetDecoder, rewrite: (raw: string) => string): CharsetDecoder {
  const feed = (raw: string): string => decoder.write(Buffer.from(rewrite(raw), 'latin1'));
  let held = '';
  return {
    write(bytes) {
      const raw = held + bytes.toString('latin1');
      const cut = raw.lastIndexOf('\n') + 1 || (raw.length > 65536 ? raw.length : 0);
      held = raw.slice(cut);
      return feed(raw.slice(0, cut));
    },
    end: () => feed(held) + (decoder.end() ?? ''),
  };
}

/** How many bytes at the end begin a UTF-8 sequence without finishing it. */
function incompleteTail(bytes: Buffer): number {
  for (let back = 1; back <= 3; back++) {
    const byte = bytes[bytes.length - back] ?? 0;
    if (byte < 0x80) break;
    if (byte >= 0xf0) return back < 4 ? back : 0;
    if (byte >= 0xe0) return back < 3 ? back : 0;
    if (byte >= 0xc0) return back < 2 ? back : 0;
  }
  return 0;
}
