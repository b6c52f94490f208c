// Reads tidy Content- fields into a part. mime/header/parameters.ts reads those in which anything is astray.
import {
  APOSTROPHE,
  BACKSLASH,
  EQUALS,
  LF,
  QUOTE,
  SEMICOLON,
  SLASH,
  STAR,
  CLOSE_PARENTHESIS,
  OPEN_PARENTHESIS,
  DASH,
  DOT,
  PLUS,
  ESCAPE,
  byteAt,
  equalsInAnyCase,
  findByte,
  findHighByte,
  has,
  hasByte,
  isBlank,
  isVisible,
  isWordByte,
  lineBreakAt,
  startsInAnyCase,
} from './bytes';
import { valueEnd, valueStart } from './header';
import { Encoding, Kind, Part } from './part';

const MAX_TOKEN: usize = 100;
/** The engine's patterns look no further than 200 blanks ahead. */
const MAX_BLANKS: usize = 100;

/** The cursor, and the end of the field that it is in. */
let at: usize = 0;
let end: usize = 0;

/** Returns false if a field is not tidy, or names a type that the kernel leaves alone. */
export function readContentFields(part: Part): bool {
  if (part.contentType && !readType(part)) return false;
  if (part.disposition && !readDisposition(part)) return false;
  return !part.encoding || readEncoding(part);
}

function readType(part: Part): bool {
  enter(part.contentType);
  if (at == end) return true;
  part.typeStart = at;
  if (!skipToken() || !skip(SLASH)) return false;
  part.subtypeStart = at;
  if (!skipToken()) return false;
  part.typeEnd = at;
  return readKind(part) && readParameters(part, true);
}

function readKind(part: Part): bool {
  const slash = part.subtypeStart - 1;
  if (equalsInAnyCase(part.typeStart, slash, 'text')) {
    if (part.hasSubtype('html')) part.kind = Kind.Html;
    else if (!part.hasSubtype('plain')) part.kind = Kind.OtherText;
  } else if (equalsInAnyCase(part.typeStart, slash, 'multipart')) {
    part.kind = Kind.Multipart;
    // The parts of a digest have another default type.
    return !part.hasSubtype('digest');
  } else if (equalsInAnyCase(part.typeStart, slash, 'message')) {
    if (part.hasSubtype('rfc822')) part.kind = Kind.Forwarded;
    else if (part.hasSubtype('delivery-status')) part.kind = Kind.Report;
    else return false;
  } else {
    part.kind = Kind.Binary;
  }
  return true;
}

function readDisposition(part: Part): bool {
  enter(part.disposition);
  const start = at;
  if (!skipToken()) return at == end;
  part.isAttachment = equalsInAnyCase(start, at, 'attachment');
  return readParameters(part, false);
}

function readEncoding(part: Part): bool {
  enter(part.encoding);
  const start = at;
  if (!skipToken()) return at == end;
  const tokenEnd = at;
  if (!skipToNextParameter() || at < end) return false;
  if (equalsInAnyCase(start, tokenEnd, 'quoted-printable')) part.transferEncoding = Encoding.QuotedPrintable;
  else if (equalsInAnyCase(start, tokenEnd, 'base64')) part.transferEncoding = Encoding.Base64;
  else return isOneByteEncoding(start, tokenEnd);
  return true;
}

/** Such as 7bit, 8-bit and binary. The engine looks for the other encodings anywhere in a label. */
function isOneByteEncoding(start: usize, end: usize): bool {
  if (equalsInAnyCase(start, end, 'binary')) return true;
  return end - start <= 5 && (startsInAnyCase(start, end, '7') || startsInAnyCase(start, end, '8'));
}

function readParameters(part: Part, isType: bool): bool {
  let hasName = false;
  while (skipToNextParameter()) {
    if (at == end) return true;
    const start = at;
    while (at < end && (isTokenByte(byteAt(at)) || byteAt(at) == STAR)) at++;
    const nameEnd = at;
    if (nameEnd == start || nameEnd - start > MAX_TOKEN) return false;
    skipBlanks();
    if (!skip(EQUALS)) return false;
    skipBlanks();

    const star = findByte(start, nameEnd, STAR);
    const isQuoted = at < end && byteAt(at) == QUOTE;
    const textStart = isQuoted ? at + 1 : at;
    if (!(isQuoted ? skipQuotedText() : skipBareText(star < nameEnd))) return false;
    const textEnd = isQuoted ? at - 1 : at;

    if (!equalsInAnyCase(start, star, isType ? 'name' : 'filename')) {
      if (star < nameEnd || (isType && !noteParameter(part, start, nameEnd, textStart, textEnd)))
        return false;
    } else if (star < nameEnd || needsDecoding(textStart, textEnd)) {
      part.hasEncodedName = true;
    } else if (hasName) {
      return false;
    } else {
      hasName = true;
      if (textEnd == textStart) continue;
      part.nameStart = textStart;
      part.nameEnd = textEnd;
    }
  }
  return false;
}

/** Returns false for a parameter that matters and is repeated, or is not plain text. */
function noteParameter(part: Part, name: usize, nameEnd: usize, start: usize, end: usize): bool {
  if (equalsInAnyCase(name, nameEnd, 'charset')) {
    if (part.charsetStart || needsDecoding(start, end)) return false;
    part.charsetStart = start;
    part.charsetEnd = end;
  } else if (equalsInAnyCase(name, nameEnd, 'boundary')) {
    if (part.boundaryStart || hasByte(start, end, LF)) return false;
    part.boundaryStart = start;
    part.boundaryEnd = end;
  } else if (equalsInAnyCase(name, nameEnd, 'delsp')) {
    part.mayBreakWords = true;
  } else if (equalsInAnyCase(name, nameEnd, 'format')) {
    part.hasFormat = true;
  } else if (equalsInAnyCase(name, nameEnd, 'smime-type')) {
    part.hasSmimeType = true;
  }
  return true;
}

function needsDecoding(start: usize, end: usize): bool {
  return (
    findHighByte(start, end) < end ||
    has(start, end, '=?') ||
    hasByte(start, end, LF) ||
    hasByte(start, end, ESCAPE)
  );
}

function enter(field: usize): void {
  at = valueStart(field);
  end = valueEnd(field);
  skipBlanks();
}

/** Returns false unless a semicolon or the end of the field is next. */
function skipToNextParameter(): bool {
  const start = at;
  skipBlanks();
  if (at - start > MAX_BLANKS || (at < end && byteAt(at) != SEMICOLON)) return false;
  while (skip(SEMICOLON)) skipBlanks();
  return true;
}

function skipQuotedText(): bool {
  const closing = findByte(at + 1, end, QUOTE);
  if (closing == end || hasByte(at, closing, BACKSLASH)) return false;
  at = closing + 1;
  return true;
}

/** Only the encoded form of RFC 2231 may have apostrophes. */
function skipBareText(isExtended: bool): bool {
  for (; at < end && isVisible(byteAt(at)) && byteAt(at) != SEMICOLON; at++) {
    const byte = byteAt(at);
    if (byte == QUOTE || byte == OPEN_PARENTHESIS || byte == CLOSE_PARENTHESIS) return false;
    if (byte == APOSTROPHE && !isExtended) return false;
  }
  return true;
}

function skipToken(): bool {
  const start = at;
  while (at < end && isTokenByte(byteAt(at))) at++;
  return at > start && at - start <= MAX_TOKEN;
}

function isTokenByte(byte: u32): bool {
  return isWordByte(byte) || byte == DASH || byte == DOT || byte == PLUS;
}

function skip(byte: u32): bool {
  if (at == end || byteAt(at) != byte) return false;
  at++;
  return true;
}

function skipBlanks(): void {
  while (at < end && (isBlank(byteAt(at)) || lineBreakAt(at, end) > 0)) at++;
}
