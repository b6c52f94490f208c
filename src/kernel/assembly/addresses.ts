// Fields with one plain address, as `ONE_ADDRESS` in mime/header/addresses.ts has them.
import {
  AT,
  CLOSE_PARENTHESIS,
  DASH,
  DOT,
  GREATER,
  LESS,
  QUOTE,
  SLASH,
  SPACE,
  byteAt,
  findByte,
  hasByte,
  isOneOf,
  isWordByte,
  startsInAnyCase,
  startsWith,
} from './bytes';
import { valueEnd, valueStart } from './header';

const MAX_PLAIN_FIELD: usize = 500;
const SIGNS_IN_NAME = ".'+=?/!&*-";
const SIGNS_IN_QUOTED_NAME = ".'+=?/!&*-,()";
const SIGNS_IN_LOCAL_PART = '.+=%/#-';

// What `readOneAddress` has found. The name may be empty, and may have encoded words.
export let nameStart: usize = 0;
export let nameEnd: usize = 0;
export let addressStart: usize = 0;
export let addressEnd: usize = 0;

/** Returns whether the value has one of the forms `Name <a@b>`, `"Name" <a@b>`, `a@b` and `a@b (Name)`. */
export function readOneAddress(field: usize): bool {
  let end = valueEnd(field);
  if (end - valueStart(field) > MAX_PLAIN_FIELD) return false;
  const start = skipSpaces(valueStart(field), end);
  while (end > start && byteAt(end - 1) == SPACE) end--;
  if (start == end) return false;
  const isRead = byteAt(end - 1) == GREATER ? readNameFirst(start, end - 1) : readAddressFirst(start, end);
  // Exchange wraps other addresses in such a one.
  return isRead && !startsInAnyCase(addressStart, addressEnd, 'imcea');
}

/** Whether the field is there, and surely names somebody. */
export function hasAddress(field: usize): bool {
  if (!field) return false;
  const end = valueEnd(field);
  const sign = findByte(valueStart(field), end, AT);
  return sign + 1 < end && isWordByte(byteAt(sign - 1)) && isWordByte(byteAt(sign + 1));
}

/** Whether the field may have a person who has a name, but no address on the Internet. */
export function mayHaveBareName(field: usize): bool {
  if (!readOneAddress(field) || byteAt(addressStart) == SLASH) return true;
  return !hasByte(findByte(addressStart, addressEnd, AT), addressEnd, DOT);
}

function readNameFirst(start: usize, closingBracket: usize): bool {
  const isQuoted = byteAt(start) == QUOTE;
  nameStart = isQuoted ? start + 1 : start;
  nameEnd = endOfWords(nameStart, closingBracket, isQuoted ? SIGNS_IN_QUOTED_NAME : SIGNS_IN_NAME);
  if (isQuoted && (nameEnd == nameStart || byteAt(nameEnd) != QUOTE)) return false;
  const bracket = skipSpaces(isQuoted ? nameEnd + 1 : nameEnd, closingBracket);
  return byteAt(bracket) == LESS && readAddress(bracket + 1, closingBracket) && addressEnd == closingBracket;
}

function readAddressFirst(start: usize, end: usize): bool {
  nameStart = start;
  nameEnd = start;
  if (!readAddress(start, end)) return false;
  if (addressEnd == end) return true;
  if (!startsWith(addressEnd, end, ' (')) return false;
  nameStart = addressEnd + 2;
  nameEnd = endOfWords(nameStart, end, SIGNS_IN_NAME);
  return nameEnd > nameStart && nameEnd + 1 == end && byteAt(nameEnd) == CLOSE_PARENTHESIS;
}

function readAddress(start: usize, end: usize): bool {
  const sign = endOfWord(start, end, SIGNS_IN_LOCAL_PART);
  if (sign == start || sign == end || byteAt(sign) != AT) return false;
  addressStart = start;
  addressEnd = endOfDomain(sign + 1, end);
  return addressEnd > sign + 1;
}

/** The end of words that have one space between each two. */
function endOfWords(start: usize, end: usize, signs: string): usize {
  let at = endOfWord(start, end, signs);
  while (at > start && at < end && byteAt(at) == SPACE) {
    const next = endOfWord(at + 1, end, signs);
    if (next == at + 1) break;
    at = next;
  }
  return at;
}

function endOfWord(start: usize, end: usize, signs: string): usize {
  let at = start;
  while (at < end && (isWordByte(byteAt(at)) || isOneOf(byteAt(at), signs))) at++;
  return at;
}

function endOfDomain(start: usize, end: usize): usize {
  let at = start;
  while (at < end && (isWordByte(byteAt(at)) || byteAt(at) == DOT || byteAt(at) == DASH)) at++;
  return at;
}

function skipSpaces(start: usize, end: usize): usize {
  let at = start;
  while (at < end && byteAt(at) == SPACE) at++;
  return at;
}
