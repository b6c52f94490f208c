// Looks for all the words of a query in one pass over UTF-8, by shift-and. Each letter of each word has a bit,
// which is set while the text so far may end in the word up to that letter. In doubt, a bit is set.
import { FOREIGN_SYMBOL, TOO_MANY_SYMBOLS, UNSEEN_SYMBOL } from '../protocol';
import { piece } from './buffer';
import { BYTE_SET_SIZE, ByteSet } from './byte-set';
import {
  AMPERSAND,
  CR,
  DELETE,
  GREATER,
  HASH,
  LESS,
  LF,
  SEMICOLON,
  TAB,
  byteAt,
  isAlphanumeric,
  startsWith,
} from './bytes';
import { characterAt, lengthOfCharacter } from './charsets';
import { symbolsOfCharacter, textOfReference } from './host';

export const ALL_WORDS: u64 = u64.MAX_VALUE;

/** What may stand inside a word of the source, and be gone from the text that the matcher sees. */
export enum Syntax {
  /** Nothing. */
  Plain,
  /** Tags, with anything between two of them, and line ends in a link. A character reference may be a letter. */
  Markup,
  /** Any sign, with anything between two of them: the quotes and comments of a field, or a flowed line's end. */
  Loose,
}

/** What a symbol does. */
enum Role {
  /** It continues a word or ends it. */
  Ordinary,
  /** A word may go on right after it. */
  Skipped,
  /** A word may go on after any later `Resumes`. */
  Suspends,
  Resumes,
  SuspendsAndResumes,
  /** It is a byte that starts a character reference, or a character that is not ASCII. */
  Leading,
}

/** The ASCII bytes at which skipping stops. Any other byte stops it too. */
enum Stop {
  /** The first letter of a word, if a `Second` follows it. */
  First,
  Second,
  Always,
  WhileSuspended,
}

const SYNTAX_COUNT = 3;
const STOP_COUNT = 4;
/** The longest name of a reference has 31 letters. */
const MAX_REFERENCE: usize = 33;
const KNOWN_CHARACTERS = 1 << 15;

/** For each symbol, the bits of the letters that it is. The loader fills it. */
export const LETTERS = memory.data(256 * 8, 8);
/** For each byte, the first bits of the words that may start after it. */
const STARTS = memory.data(256 * 8, 8);
const ROLES = memory.data(SYNTAX_COUNT * 256);
const STOPS = memory.data(SYNTAX_COUNT * STOP_COUNT * BYTE_SET_SIZE, 16);
/** Pairs of a code point and its symbols, placed by the low bits of the code point. */
const CHARACTERS = memory.data(KNOWN_CHARACTERS * 8, 8);

/** The first bit of every word. */
let firstBits: u64 = 0;

// The state of the search at hand.
let syntaxAtHand = Syntax.Plain;
let roles: usize = 0;
let state: u64 = 0;
let suspended: u64 = 0;
let found: u64 = 0;

/** `innerBits` are the first bits of the words that may start inside a longer one. `LETTERS` has been filled. */
export function prepareAutomaton(allFirstBits: u64, innerBits: u64, lastBits: u64): void {
  firstBits = allFirstBits;
  const hasWordOfOneLetter = (firstBits & lastBits) != 0;
  for (let byte: u32 = 0; byte < 256; byte++)
    store<u64>(STARTS + byte * 8, isAlphanumeric(byte) ? innerBits : firstBits);
  for (let each = Syntax.Plain; each <= Syntax.Loose; each++) {
    for (let byte: u32 = 0; byte < 256; byte++) {
      const role = roleOf(byte, each);
      const letters = load<u64>(LETTERS + byte * 8);
      store<u8>(ROLES + each * 256 + byte, role);
      if (byte >= 0x80) continue;
      if (letters & firstBits) setOf(each, Stop.First).add(byte);
      if (letters & (firstBits << 1) || role != Role.Ordinary || hasWordOfOneLetter)
        setOf(each, Stop.Second).add(byte);
      if (role == Role.Leading) setOf(each, Stop.Always).add(byte);
      if (role == Role.Leading || role == Role.Resumes || role == Role.SuspendsAndResumes)
        setOf(each, Stop.WhileSuspended).add(byte);
    }
  }
}

/** The bits that have been set anywhere in the text. With `startsAnywhere`, no word needs a gap before it. */
export function wordsIn(start: usize, end: usize, syntax: Syntax, startsAnywhere: bool): u64 {
  syntaxAtHand = syntax;
  roles = ROLES + syntax * 256;
  state = 0;
  suspended = 0;
  found = 0;
  const always = startsAnywhere ? firstBits : 0;
  for (let at = start; at < end;) {
    at = readOrdinaryBytes(at, end, always);
    if (at == end) break;
    const byte = byteAt(at);
    if (byte >= 0x80) {
      at = readCharacter(at);
    } else if (byte == AMPERSAND && syntax == Syntax.Markup) {
      at = readReference(at, end);
    } else {
      readSymbol(byte);
      at++;
    }
  }
  return found;
}

/** Whatever came before `start` was no ASCII letter, so any word may start there. Returns where it has stopped. */
function readOrdinaryBytes(start: usize, end: usize, always: u64): usize {
  let bits = state;
  let at = bits == 0 ? nextStop(start, end) : start;
  while (at < end && roleAtHand(byteAt(at)) == Role.Ordinary) {
    const starts = at == start ? firstBits : load<u64>(STARTS + byteAt(at - 1) * 8) | always;
    bits = ((bits << 1) | starts) & load<u64>(LETTERS + byteAt(at) * 8);
    found |= bits;
    at = bits == 0 ? nextStop(at + 1, end) : at + 1;
  }
  state = bits;
  return at;
}

/** The hot loop. While no bit is set, it skips the bytes that cannot set one. */
function nextStop(start: usize, end: usize): usize {
  const firsts = setOf(syntaxAtHand, Stop.First);
  const seconds = setOf(syntaxAtHand, Stop.Second);
  const others = setOf(syntaxAtHand, suspended == 0 ? Stop.Always : Stop.WhileSuspended);
  for (let at = start; at < end; at += 16) {
    const bytes = v128.load(at);
    const following = v128.load(at + 1);
    const pairs = firsts.membersAmong(bytes) & (seconds.membersAmong(following) | i8x16.bitmask(following));
    const stops = pairs | others.membersAmong(bytes) | i8x16.bitmask(bytes);
    if (stops != 0) return min(at + ctz(stops), end);
  }
  return end;
}

function readSymbol(symbol: u32): void {
  if (symbol == UNSEEN_SYMBOL) return;
  // Any character that is no letter of the words acts as a sign does.
  const role = roleAtHand(symbol == FOREIGN_SYMBOL ? DELETE : symbol);
  if (role == Role.Suspends || role == Role.SuspendsAndResumes) suspended |= state;
  if (role == Role.Resumes || role == Role.SuspendsAndResumes) state = suspended;
  else if (role != Role.Skipped) state = ((state << 1) | firstBits) & load<u64>(LETTERS + symbol * 8);
  found |= state;
}

/** Returns the end of the character. */
function readCharacter(at: usize): usize {
  const code = characterAt(at);
  const known = CHARACTERS + (code % KNOWN_CHARACTERS) * 8;
  if (code >= 0x80 && load<u32>(known) != code) {
    store<u32>(known, code);
    store<i32>(known + 4, symbolsOfCharacter(code));
  }
  const symbols = code < 0x80 ? code : load<u32>(known + 4);
  if (symbols == (TOO_MANY_SYMBOLS as u32)) found = ALL_WORDS;
  else for (let rest = symbols; rest != 0; rest >>= 8) readSymbol(rest & 0xff);
  return at + lengthOfCharacter(byteAt(at));
}

/** It is read both ways, since it may stay as it is in the address of a link. Returns its end. */
function readReference(start: usize, end: usize): usize {
  const isNumber = start + 1 < end && byteAt(start + 1) == HASH;
  const limit = min(end, start + MAX_REFERENCE);
  let after = isNumber ? start + 2 : start + 1;
  while (after < limit && isAlphanumeric(byteAt(after))) after++;
  if (isNumber && after == start + MAX_REFERENCE) found = ALL_WORDS;
  if (after < end && byteAt(after) == SEMICOLON) after++;

  const before = state;
  for (let at = start; at < after; at++) readSymbol(byteAt(at));
  if (after - start < 3 || isPlainSign(start, after)) return after;
  const asWritten = state;
  state = before;
  piece.clear();
  if (!piece.accept(textOfReference(start, after, piece.end, piece.room))) found = ALL_WORDS;
  for (let at = piece.start; at < piece.end;) at = readCharacter(at);
  state |= asWritten;
  return after;
}

/** These end a word, as their own ampersand does. */
function isPlainSign(start: usize, end: usize): bool {
  return (
    startsWith(start, end, '&nbsp;') || startsWith(start, end, '&amp;') || startsWith(start, end, '&quot;')
  );
}

function roleAtHand(symbol: u32): Role {
  return byteAt(roles + symbol) as Role;
}

function setOf(syntax: Syntax, stop: Stop): ByteSet {
  return changetype<ByteSet>(STOPS + (syntax * STOP_COUNT + stop) * BYTE_SET_SIZE);
}

function roleOf(byte: u32, syntax: Syntax): Role {
  if (byte >= 0x80) return Role.Leading;
  if (syntax == Syntax.Plain || isAlphanumeric(byte)) return Role.Ordinary;
  if (syntax == Syntax.Loose) return Role.SuspendsAndResumes;
  if (byte == AMPERSAND) return Role.Leading;
  if (byte == LESS) return Role.Suspends;
  if (byte == GREATER) return Role.Resumes;
  return byte == 0 || byte == TAB || byte == LF || byte == CR ? Role.Skipped : Role.Ordinary;
}
