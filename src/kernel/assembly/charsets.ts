// UTF-8 and Windows-1252, where mime/charsets/charsets.ts would surely read the bytes in the same way.
import { SHIFTING, UTF8, WESTERN } from '../protocol';
import { Buffer } from './buffer';
import {
  ESCAPE,
  SHIFT_OUT,
  byteAt,
  codeOf,
  equalsInAnyCase,
  findHighByte,
  lanesWith,
  startsWith,
} from './bytes';
import { charsetOfLabel } from './host';

/** The characters of the bytes from 0x80 on. A zero stands for a byte that Windows-1252 lacks. */
const WINDOWS_1252 = '€\0‚ƒ„…†‡ˆ‰Š‹Œ\0Ž\0\0‘’“”•–—˜™š›œ\0žŸ';

/** One of the constants from `UTF8` to `WIDE`. A missing label means UTF-8. */
export function charsetOf(start: usize, end: usize): i32 {
  if (start == end || equalsInAnyCase(start, end, 'utf-8') || equalsInAnyCase(start, end, 'us-ascii'))
    return UTF8;
  return equalsInAnyCase(start, end, 'iso-8859-1') ? WESTERN : charsetOfLabel(start, end);
}

/** Whether the bytes are to be read as UTF-8, as ASCII is too. Valid UTF-8 goes before a Western label. */
export function isReadAsUtf8(start: usize, end: usize, charset: i32): bool {
  if (charset >= SHIFTING || hasShift(start, end)) return false;
  let at = findHighByte(start, end);
  if (at < end && charset != UTF8 && charset != WESTERN) return false;
  while (at < end) {
    const length = utf8LengthAt(at, end);
    if (length == 0) return false;
    at = findHighByte(at + length, end);
  }
  return true;
}

/** Appends Western text as UTF-8. Returns false if the engine might take it for something else. */
export function appendWestern(start: usize, end: usize, target: Buffer): bool {
  const first = findHighByte(start, end);
  // The engine judges a long text by its first piece that is not ASCII.
  if (first == end || utf8LengthAt(first, end) > 0 || hasShift(start, end) || hasWideMark(start, end))
    return false;
  for (let at = start; at < end;) {
    const high = findHighByte(at, end);
    target.append(at, high);
    if (high == end) break;
    const byte = byteAt(high);
    const code = byte < 0xa0 ? codeOf(WINDOWS_1252, byte - 0x80) : byte;
    if (code == 0) return false;
    if (code < 0x800) {
      target.push(0xc0 | (code >> 6));
    } else {
      target.push(0xe0 | (code >> 12));
      target.push(0x80 | ((code >> 6) & 0x3f));
    }
    target.push(0x80 | (code & 0x3f));
    at = high + 1;
  }
  return true;
}

/** Whether the bytes start with the byte-order mark of UTF-16 or UTF-32. */
export function hasWideMark(start: usize, end: usize): bool {
  return (
    startsWith(start, end, '\xff\xfe') ||
    startsWith(start, end, '\xfe\xff') ||
    startsWith(start, end, '\0\0\xfe\xff')
  );
}

/** The length of a character of valid UTF-8, by its first byte. */
export function lengthOfCharacter(first: u32): usize {
  if (first < 0x80) return 1;
  if (first < 0xe0) return 2;
  return first < 0xf0 ? 3 : 4;
}

/** The code point of a character of valid UTF-8. */
export function characterAt(at: usize): u32 {
  const first = byteAt(at);
  if (first < 0x80) return first;
  const length = lengthOfCharacter(first);
  let code = first & (0x7f >> (length as u32));
  for (let index: usize = 1; index < length; index++) code = (code << 6) | (byteAt(at + index) & 0x3f);
  return code;
}

/** The length of the character of several bytes at `at`, or 0 if it is not valid (RFC 3629). */
function utf8LengthAt(at: usize, end: usize): usize {
  const first = byteAt(at);
  const length = lengthOfCharacter(first);
  if (first < 0xc2 || first > 0xf4 || at + length > end) return 0;
  for (let index: usize = 1; index < length; index++) if ((byteAt(at + index) & 0xc0) != 0x80) return 0;
  const code = characterAt(at);
  if (length == 3 && (code < 0x800 || (code >= 0xd800 && code <= 0xdfff))) return 0;
  return length == 4 && (code < 0x10000 || code > 0x10ffff) ? 0 : length;
}

/** Whether it has a byte with which the ISO-2022 charsets change the meaning of ASCII. */
function hasShift(start: usize, end: usize): bool {
  for (let at = start; at < end; at += 16) {
    const hits = i8x16.bitmask(v128.or(lanesWith(at, ESCAPE), lanesWith(at, SHIFT_OUT)));
    if (hits != 0) return at + ctz(hits) < end;
  }
  return false;
}
