// Searching and comparing bytes. A range is a start and an end, and a search that fails returns the end.
// The searches read 16 bytes at a time, and so up to 15 past the end. Every buffer has room for that.

export const TAB: u32 = 0x09;
export const LF: u32 = 0x0a;
export const CR: u32 = 0x0d;
export const SHIFT_OUT: u32 = 0x0e;
export const ESCAPE: u32 = 0x1b;
export const SPACE: u32 = 0x20;
export const QUOTE: u32 = 0x22;
export const HASH: u32 = 0x23;
export const AMPERSAND: u32 = 0x26;
export const APOSTROPHE: u32 = 0x27;
export const OPEN_PARENTHESIS: u32 = 0x28;
export const CLOSE_PARENTHESIS: u32 = 0x29;
export const STAR: u32 = 0x2a;
export const PLUS: u32 = 0x2b;
export const COMMA: u32 = 0x2c;
export const DASH: u32 = 0x2d;
export const DOT: u32 = 0x2e;
export const SLASH: u32 = 0x2f;
export const ZERO: u32 = 0x30;
export const COLON: u32 = 0x3a;
export const SEMICOLON: u32 = 0x3b;
export const LESS: u32 = 0x3c;
export const EQUALS: u32 = 0x3d;
export const GREATER: u32 = 0x3e;
export const QUESTION: u32 = 0x3f;
export const AT: u32 = 0x40;
export const BACKSLASH: u32 = 0x5c;
export const UNDERSCORE: u32 = 0x5f;
export const DELETE: u32 = 0x7f;
export const NO_BREAK_SPACE: u32 = 0xa0;

const LOWER_CASE: u32 = 0x20;

export function byteAt(at: usize): u32 {
  return load<u8>(at);
}

export function isDigit(byte: u32): bool {
  return byte - ZERO < 10;
}

export function isLetter(byte: u32): bool {
  return (byte | LOWER_CASE) - 0x61 < 26;
}

export function isAlphanumeric(byte: u32): bool {
  return isLetter(byte) || isDigit(byte);
}

/** As `\w` in a pattern. */
export function isWordByte(byte: u32): bool {
  return isAlphanumeric(byte) || byte == UNDERSCORE;
}

/** From `!` to `~`. */
export function isVisible(byte: u32): bool {
  return byte > SPACE && byte < DELETE;
}

export function isBlank(byte: u32): bool {
  return byte == SPACE || byte == TAB;
}

/** As `\s` in a pattern, for text that has one character per byte. */
export function isWhiteSpace(byte: u32): bool {
  return byte == SPACE || (byte >= TAB && byte <= CR) || byte == NO_BREAK_SPACE;
}

export function isOneOf(byte: u32, characters: string): bool {
  for (let index = 0; index < characters.length; index++) if (codeOf(characters, index) == byte) return true;
  return false;
}

export function lowerCase(byte: u32): u32 {
  return byte - 0x41 < 26 ? byte | LOWER_CASE : byte;
}

/** The value of a hexadecimal digit, or -1. */
export function hexValue(byte: u32): i32 {
  if (isDigit(byte)) return byte - ZERO;
  const letter = (byte | LOWER_CASE) - 0x61;
  return letter < 6 ? letter + 10 : -1;
}

/** The byte that two hexadecimal digits stand for, or a negative number. */
export function hexPairAt(at: usize, end: usize): i32 {
  return at + 2 <= end ? (hexValue(byteAt(at)) << 4) | hexValue(byteAt(at + 1)) : -1;
}

export function codeOf(text: string, index: i32): u32 {
  return load<u16>(changetype<usize>(text) + index * 2);
}

export function skipWhiteSpace(start: usize, end: usize): usize {
  let at = start;
  while (at < end && isWhiteSpace(byteAt(at))) at++;
  return at;
}

/** The end of the range without its last white space. */
export function trimmedEnd(start: usize, end: usize): usize {
  let at = end;
  while (at > start && isWhiteSpace(byteAt(at - 1))) at--;
  return at;
}

/** The length of the line break at `at`, or 0 if there is none. */
export function lineBreakAt(at: usize, end: usize): usize {
  if (at < end && byteAt(at) == LF) return 1;
  return at + 1 < end && byteAt(at) == CR && byteAt(at + 1) == LF ? 2 : 0;
}

export function startsWith(start: usize, end: usize, text: string): bool {
  if (start + text.length > end) return false;
  for (let index = 0; index < text.length; index++)
    if (byteAt(start + index) != codeOf(text, index)) return false;
  return true;
}

/** Here and below, a function for "any case" takes its `text` in lower case. */
export function startsInAnyCase(start: usize, end: usize, text: string): bool {
  if (start + text.length > end) return false;
  for (let index = 0; index < text.length; index++)
    if (lowerCase(byteAt(start + index)) != codeOf(text, index)) return false;
  return true;
}

export function equalsInAnyCase(start: usize, end: usize, text: string): bool {
  return start + text.length == end && startsInAnyCase(start, end, text);
}

export function endsInAnyCase(start: usize, end: usize, text: string): bool {
  return start + text.length <= end && startsInAnyCase(end - text.length, end, text);
}

export function haveSameBytes(start: usize, end: usize, otherStart: usize, otherEnd: usize): bool {
  return end - start == otherEnd - otherStart && memory.compare(start, otherStart, end - start) == 0;
}

/** For each of the 16 bytes from `at`, whether it is `byte`. */
export function lanesWith(at: usize, byte: u32): v128 {
  return i8x16.eq(v128.load(at), i8x16.splat(byte as i8));
}

export function findByte(start: usize, end: usize, byte: u32): usize {
  for (let at = start; at < end; at += 16) {
    const hits = i8x16.bitmask(lanesWith(at, byte));
    if (hits != 0) return min(at + ctz(hits), end);
  }
  return end;
}

export function hasByte(start: usize, end: usize, byte: u32): bool {
  return findByte(start, end, byte) < end;
}

/** The first byte that is not ASCII. */
export function findHighByte(start: usize, end: usize): usize {
  for (let at = start; at < end; at += 16) {
    const hits = i8x16.bitmask(v128.load(at));
    if (hits != 0) return min(at + ctz(hits), end);
  }
  return end;
}

/** Whether each byte is a space or is visible. */
export function isPrintable(start: usize, end: usize): bool {
  for (let at = start; at < end; at += 16) {
    const others = i8x16.bitmask(i8x16.ge_u(i8x16.sub(v128.load(at), i8x16.splat(0x20)), i8x16.splat(0x5f)));
    if (others != 0) return at + ctz(others) >= end;
  }
  return true;
}

export function find(start: usize, end: usize, text: string): usize {
  return search(start, end, text, false);
}

export function findInAnyCase(start: usize, end: usize, text: string): usize {
  return search(start, end, text, true);
}

export function has(start: usize, end: usize, text: string): bool {
  return find(start, end, text) < end;
}

export function hasInAnyCase(start: usize, end: usize, text: string): bool {
  return findInAnyCase(start, end, text) < end;
}

/** Compares the whole text only where its first and its last byte are right. */
function search(start: usize, end: usize, text: string, isAnyCase: bool): usize {
  const last = text.length - 1;
  const caseBit = i8x16.splat(isAnyCase ? (LOWER_CASE as i8) : 0);
  const firstByte = v128.or(i8x16.splat(codeOf(text, 0) as i8), caseBit);
  const lastByte = v128.or(i8x16.splat(codeOf(text, last) as i8), caseBit);
  for (let at = start; at + last < end; at += 16) {
    const firsts = i8x16.eq(v128.or(v128.load(at), caseBit), firstByte);
    const lasts = i8x16.eq(v128.or(v128.load(at + last), caseBit), lastByte);
    for (let hits = i8x16.bitmask(v128.and(firsts, lasts)); hits != 0; hits &= hits - 1) {
      const hit = at + ctz(hits);
      if (isAnyCase ? startsInAnyCase(hit, end, text) : startsWith(hit, end, text)) return hit;
    }
  }
  return end;
}
