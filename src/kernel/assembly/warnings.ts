// Whether the engine might warn of a message or count it, in `OpenMessage.prepare` and the loop. Then it gets the message.
import { WIDE } from '../protocol';
import {
  COLON,
  LF,
  byteAt,
  codeOf,
  findByte,
  has,
  hasByte,
  hexValue,
  isDigit,
  skipWhiteSpace,
} from './bytes';
import { charsetOf } from './charsets';
import { PGP_MARK } from './containers';
import { contentEnd, contentStart } from './decoders';
import { isNamed, nextField, valueEnd, valueStart } from './header';
import { Encoding, Kind, Part } from './part';
import { isLeftOpen } from './scanner';

/** The engine looks for PGP's armour in no more than this. */
const ARMOUR_SAMPLE: usize = 256;
/** The shortest "From a Mon Mar  2 10", which stands before the colon of a `From ` line's time. */
const BEFORE_COLON: usize = 19;

export function messageMayWarn(root: Part): bool {
  // A run of zeros is damage.
  if (isLeftOpen || hasByte(root.start, root.end, 0)) return true;
  return (root.hasStatusField && mayBeMarkedDeleted(root)) || mayHoldFurtherMessage(root);
}

/** For a text whose content has been decoded. */
export function textMayWarn(part: Part): bool {
  if (part.transferEncoding != Encoding.None && charsetOf(part.charsetStart, part.charsetEnd) == WIDE)
    return true;
  if (part.kind != Kind.PlainText) return false;
  return (
    has(contentStart, min(contentEnd, contentStart + ARMOUR_SAMPLE), PGP_MARK) ||
    has(part.bodyStart, min(part.end, part.bodyStart + ARMOUR_SAMPLE), PGP_MARK)
  );
}

/** Thunderbird's marks are the bits 0x8 and 0x200000, and that of an mbox is a D. */
function mayBeMarkedDeleted(root: Part): bool {
  for (let field = root.start; field < root.fieldsEnd; field = nextField(field)) {
    if (isNamed(field, 'x-status:') && has(valueStart(field), valueEnd(field), 'D')) return true;
    if (isNamed(field, 'x-mozilla-status:') && mayHaveBit(field, 0x8)) return true;
    if (isNamed(field, 'x-mozilla-status2:') && mayHaveBit(field, 0x200000)) return true;
  }
  return false;
}

function mayHaveBit(field: usize, bit: i32): bool {
  const end = valueEnd(field);
  const start = skipWhiteSpace(valueStart(field), end);
  let bits = 0;
  for (let at = start; at < end; at++) {
    const digit = hexValue(byteAt(at));
    if (digit < 0) return true;
    bits = (bits << 4) | digit;
  }
  return end - start > 8 || (bits & bit) != 0;
}

/** As in further-messages.ts: a subject, and a line with a time that starts nearly with "From ". */
function mayHoldFurtherMessage(root: Part): bool {
  const last = root.lastChild;
  const start = last ? last.end : root.bodyStart;
  if (!has(start, root.end, 'Subject:')) return false;
  for (let line = start; line < root.end;) {
    const lineEnd = findByte(line, root.end, LF);
    const isLongEnough = lineEnd - line > BEFORE_COLON;
    if (isLongEnough && (isNearlyFrom(line) || isNearlyFrom(line + 1)) && hasTime(line, lineEnd)) return true;
    line = lineEnd + 1;
  }
  return false;
}

/** Whether no more than one of the five bytes is wrong, and a word follows them. */
function isNearlyFrom(start: usize): bool {
  let right = 0;
  for (let index = 0; index < 5; index++) if (byteAt(start + index) == codeOf('From ', index)) right++;
  return right >= 4 && skipWhiteSpace(start + 5, start + 6) == start + 5;
}

function hasTime(line: usize, end: usize): bool {
  for (let at = findByte(line + BEFORE_COLON, end, COLON); at < end; at = findByte(at + 1, end, COLON))
    if (isDigit(byteAt(at - 1)) && isDigit(byteAt(at + 1))) return true;
  return false;
}
