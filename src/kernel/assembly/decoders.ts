// Quoted-printable, and base64 that has nothing but its lines. mime/decoders/ also reads damaged base64.
import { Buffer, MAX_TEXT, decoded } from './buffer';
import {
  CR,
  EQUALS,
  LF,
  PLUS,
  SLASH,
  ZERO,
  byteAt,
  hexPairAt,
  isBlank,
  isDigit,
  lanesWith,
  lineBreakAt,
  startsWith,
} from './bytes';
import { Encoding, Part } from './part';

/** So many characters of base64 in a row are no accident. */
const CONVINCING_RUN: usize = 40;
const USUAL_LINE: usize = 76;
const NOT_REGULAR = -1;

/** Where the data ends that `sizeOfBase64` has measured. */
let base64End: usize = 0;

// The content that `decodeContent` has found.
export let contentStart: usize = 0;
export let contentEnd: usize = 0;

/** Finds the part's content without its transfer encoding. Returns false if that is too long, or is not regular. */
export function decodeContent(part: Part, keepsCr: bool): bool {
  contentStart = part.bodyStart;
  contentEnd = part.end;
  if (part.end - part.bodyStart > (MAX_TEXT as usize)) return false;
  if (part.transferEncoding == Encoding.None) return true;
  decoded.clear();
  if (part.transferEncoding == Encoding.QuotedPrintable)
    decodeQuotedPrintable(part.bodyStart, part.end, keepsCr);
  else if (sizeOfBase64(part.bodyStart, part.end) == NOT_REGULAR) return false;
  else decodeBase64(part.bodyStart, base64End, decoded);
  contentStart = decoded.start;
  contentEnd = decoded.end;
  return true;
}

/** Finds only the start of the content of a part that is not text: what `length` bytes of its body decode to. */
export function decodeStart(part: Part, length: usize): void {
  contentStart = part.bodyStart;
  contentEnd = min(part.end, part.bodyStart + length);
  if (part.transferEncoding == Encoding.None) return;
  decoded.clear();
  if (part.transferEncoding == Encoding.QuotedPrintable)
    decodeQuotedPrintable(contentStart, contentEnd, true);
  else decodeBase64(contentStart, contentEnd, decoded);
  contentStart = decoded.start;
  contentEnd = decoded.end;
}

export function startsLikeBase64(start: usize, end: usize): bool {
  let at = start;
  while (at < end && (byteAt(at) == CR || byteAt(at) == LF)) at++;
  return endOfBase64Run(at, end) - at >= CONVINCING_RUN;
}

/**
 * The number of bytes that it stands for. Blank lines may only come before the data and after it.
 * After data that has plainly ended, a mailing list may have added a rule and its own text.
 */
export function sizeOfBase64(start: usize, end: usize): i32 {
  let at = start;
  while (lineBreakAt(at, end) > 0) at++;
  const firstLength = endOfBase64Run(at, end) - at;
  let lastLength = firstLength;
  let count: usize = 0;
  for (let runEnd = at + firstLength; runEnd > at; runEnd = endOfBase64Run(at, end)) {
    lastLength = runEnd - at;
    count += lastLength;
    at = runEnd + lineBreakAt(runEnd, end);
  }
  base64End = at;
  // A line that is only padding is sound as well, but four such signs would be a rule.
  while (at < min(end, base64End + 2) && byteAt(at) == EQUALS) at++;
  const hasEnded = at > base64End || (lastLength < firstLength && firstLength <= USUAL_LINE);
  while (at < end && (isPadding(byteAt(at)) || byteAt(at) == LF)) at++;
  const hasFooter =
    hasEnded && count > 0 && byteAt(at - 1) == LF && (startsWith(at, end, '--') || startsWith(at, end, '__'));
  return (at < end && !hasFooter) || count % 4 == 1 ? NOT_REGULAR : (((count * 3) / 4) as i32);
}

/** The first byte that is no letter, digit, plus or slash. */
export function endOfBase64Run(start: usize, end: usize): usize {
  for (let at = start; at < end; at += 16) {
    const bytes = v128.load(at);
    const letters = isInRange(v128.or(bytes, i8x16.splat(0x20)), 0x61, 26);
    // The slash comes right before the digits.
    const others = v128.or(isInRange(bytes, SLASH as i8, 11), lanesWith(at, PLUS));
    const strays = i8x16.bitmask(v128.not(v128.or(letters, others)));
    if (strays != 0) return min(at + ctz(strays), end);
  }
  return end;
}

/** Skips whatever stands between the runs of base64. */
export function decodeBase64(start: usize, end: usize, target: Buffer): void {
  let to = target.end;
  let bits: u32 = 0;
  let bitCount = 0;
  for (let at = start; at < end; at++) {
    const runEnd = endOfBase64Run(at, end);
    for (; bitCount == 0 && at + 4 <= runEnd; at += 4) {
      const group =
        (valueAt(at) << 26) | (valueAt(at + 1) << 20) | (valueAt(at + 2) << 14) | (valueAt(at + 3) << 8);
      store<u32>(to, bswap(group));
      to += 3;
    }
    for (; at < runEnd; at++) {
      bits = (bits << 6) | valueAt(at);
      bitCount += 6;
      if (bitCount < 8) continue;
      bitCount -= 8;
      store<u8>(to++, bits >> bitCount);
    }
  }
  target.end = to;
}

/** Whether quoted-printable stops in mid-line, with neither a hard nor a soft line break. */
export function lacksLastBreak(start: usize, end: usize): bool {
  return end > start && byteAt(end - 1) != LF && !endsSoftly(start, paddingStart(start, end));
}

/** An `=` that starts no escape stays as it is. Blanks that end a line are padding (RFC 2045 §6.7). */
function decodeQuotedPrintable(start: usize, wholeEnd: usize, keepsCr: bool): void {
  let end = paddingStart(start, wholeEnd);
  if (endsSoftly(start, end)) end--;
  let to = decoded.end;
  let at = start;
  while (at < end) {
    // Copies 16 bytes at once, and keeps those before the first `=` or LF among them.
    v128.store(to, v128.load(at));
    const marks = i8x16.bitmask(v128.or(lanesWith(at, EQUALS), lanesWith(at, LF)));
    const plain = min(ctz(marks | 0x10000) as usize, end - at);
    at += plain;
    to += plain;
    if (plain == 16 || at == end) continue;

    if (byteAt(at) == LF) {
      to -= at - paddingStart(start, at);
      if (keepsCr && at > start && byteAt(at - 1) == CR) store<u8>(to++, CR);
      store<u8>(to++, LF);
      at++;
      continue;
    }
    const escaped = hexPairAt(at + 1, end);
    if (escaped >= 0) {
      store<u8>(to++, escaped);
      at += 3;
      continue;
    }
    let next = at + 1;
    while (next < end && isPadding(byteAt(next))) next++;
    const isSoftBreak = next < end && byteAt(next) == LF;
    if (!isSoftBreak) store<u8>(to++, EQUALS);
    at = isSoftBreak ? next + 1 : at + 1;
  }
  decoded.end = to;
}

function endsSoftly(start: usize, end: usize): bool {
  return end > start && byteAt(end - 1) == EQUALS;
}

function isPadding(byte: u32): bool {
  return isBlank(byte) || byte == CR;
}

function paddingStart(start: usize, end: usize): usize {
  let at = end;
  while (at > start && isPadding(byteAt(at - 1))) at--;
  return at;
}

function isInRange(bytes: v128, first: i8, count: i8): v128 {
  return i8x16.lt_u(i8x16.sub(bytes, i8x16.splat(first)), i8x16.splat(count));
}

const BASE64_VALUES = memory.data(128);
for (let byte: u32 = 0; byte < 128; byte++) store<u8>(BASE64_VALUES + byte, base64Value(byte));

function valueAt(at: usize): u32 {
  return byteAt(BASE64_VALUES + byteAt(at));
}

function base64Value(byte: u32): u32 {
  if (byte >= 0x61) return byte - 0x61 + 26;
  if (byte >= 0x41) return byte - 0x41;
  if (isDigit(byte)) return byte - ZERO + 52;
  return byte == PLUS ? 62 : 63;
}
