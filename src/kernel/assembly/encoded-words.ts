// A field's value as text, if its encoded words (RFC 2047) are tidy. mime/header/encoded-words.ts reads any.
import { UTF8, WESTERN } from '../protocol';
import { MAX_FIELD, fieldText, piece } from './buffer';
import {
  CR,
  EQUALS,
  QUESTION,
  SPACE,
  UNDERSCORE,
  byteAt,
  findByte,
  has,
  hexPairAt,
  isBlank,
  isOneOf,
  isVisible,
  isWordByte,
  lineBreakAt,
  lowerCase,
  startsWith,
  DASH,
} from './bytes';
import { appendWestern, charsetOf, isReadAsUtf8 } from './charsets';
import { decodeBase64, endOfBase64Run } from './decoders';
import { textOfBytes } from './host';

const MAX_LABEL: usize = 40;
/** The parser of addresses takes a field apart at these, before the words are decoded. */
const ADDRESS_SPECIALS = '"(),:;<>@[\\] ';

/**
 * Puts the value into `fieldText`, unfolded and in UTF-8. Returns false if the engine has to do that.
 * `mayBeParsed` says that the engine may also read the value as addresses.
 */
export function decodeField(start: usize, end: usize, mayBeParsed: bool): bool {
  if (end - start > (MAX_FIELD as usize) || !isReadAsUtf8(start, end, UTF8)) return false;
  fieldText.clear();
  for (let at = start; at < end;) {
    if (startsWith(at, end, '=?')) {
      at = appendWords(at, end, mayBeParsed);
      if (at == 0) return false;
    } else if (byteAt(at) == CR && lineBreakAt(at, end) == 0) {
      return false;
    } else {
      if (lineBreakAt(at, end) == 0) fieldText.push(byteAt(at));
      at++;
    }
  }
  return true;
}

/** Appends the words in a row that have one label, since a character may be split between them. Returns their end, or 0. */
function appendWords(start: usize, end: usize, mayBeParsed: bool): usize {
  const label = start + 2;
  let labelEnd = label;
  while (labelEnd < end && (isWordByte(byteAt(labelEnd)) || byteAt(labelEnd) == DASH)) labelEnd++;
  if (labelEnd - label > MAX_LABEL || !startsWith(labelEnd, end, '?')) return 0;

  piece.clear();
  const prefixLength = labelEnd + 1 - start;
  let at = start;
  do {
    at = decodeWord(at + prefixLength, end, mayBeParsed);
    if (at == 0) return 0;
    let next = at;
    while (next < end && (isBlank(byteAt(next)) || lineBreakAt(next, end) > 0)) next++;
    // Blanks between two encoded words are no part of the text.
    if (startsWith(next, end, '=?')) at = next;
    // The engine takes further characters for blanks there, such as U+FEFF.
    else if (next < end && !isVisible(byteAt(next)) && has(next, end, '=?')) return 0;
  } while (repeats(start, prefixLength, at, end));

  const charset = charsetOf(label, labelEnd);
  if (isReadAsUtf8(piece.start, piece.end, charset)) {
    fieldText.append(piece.start, piece.end);
    return at;
  }
  const before = fieldText.end;
  if (charset == WESTERN && appendWestern(piece.start, piece.end, fieldText)) return at;
  fieldText.end = before;
  // Three bytes are kept free for each that is left of the field.
  const room = fieldText.room - 3 * (end - at);
  return fieldText.accept(textOfBytes(label, labelEnd, piece.start, piece.end, before, room)) ? at : 0;
}

/** Whether the `length` bytes at `first` stand at `at` again, in any case. */
function repeats(first: usize, length: usize, at: usize, end: usize): bool {
  if (at + length > end) return false;
  for (let index: usize = 0; index < length; index++)
    if (lowerCase(byteAt(first + index)) != lowerCase(byteAt(at + index))) return false;
  return true;
}

/** Adds the bytes of `q?text?=` or `b?text?=` to `piece`. Returns its end, or 0. */
function decodeWord(start: usize, end: usize, mayBeParsed: bool): usize {
  if (!startsWith(start + 1, end, '?')) return 0;
  const text = start + 2;
  const textEnd = findByte(text, end, QUESTION);
  if (!startsWith(textEnd, end, '?=')) return 0;
  if (isOneOf(byteAt(start), 'qQ')) return decodeQ(text, textEnd, mayBeParsed) ? textEnd + 2 : 0;
  return isOneOf(byteAt(start), 'bB') && decodeB(text, textEnd) ? textEnd + 2 : 0;
}

function decodeQ(start: usize, end: usize, mayBeParsed: bool): bool {
  for (let at = start; at < end; at++) {
    const byte = byteAt(at);
    if (byte == EQUALS) {
      const escaped = hexPairAt(at + 1, end);
      if (escaped < 0) return false;
      piece.push(escaped);
      at += 2;
    } else if ((!isVisible(byte) && byte != SPACE) || (mayBeParsed && isOneOf(byte, ADDRESS_SPECIALS))) {
      return false;
    } else {
      piece.push(byte == UNDERSCORE ? SPACE : byte);
    }
  }
  return true;
}

function decodeB(start: usize, end: usize): bool {
  const dataEnd = endOfBase64Run(start, end);
  const isPadded =
    dataEnd == end || (end - dataEnd <= 2 && byteAt(dataEnd) == EQUALS && byteAt(end - 1) == EQUALS);
  if (!isPadded || (end - start) % 4 != 0) return false;
  decodeBase64(start, dataEnd, piece);
  return true;
}
