// The rows of `list` in a pipe, as commands/list/part-listing.ts writes them.
import { DESCRIPTION_CELL, UTF8 } from '../protocol';
import { output } from './buffer';
import { DOT, LF, SPACE, byteAt, codeOf, find, has, isPrintable, lowerCase } from './bytes';
import { appendFromEngine } from './cells';
import { hasWideMark, isReadAsUtf8 } from './charsets';
import { mayBeEnvelope, mayBeStub } from './containers';
import { contentEnd, contentStart, decodeContent, lacksLastBreak, sizeOfBase64 } from './decoders';
import { valueEnd, valueStart } from './header';
import { Encoding, Kind, Part } from './part';
import { textMayWarn } from './warnings';

const MESSAGE_WIDTH = 4;
const NUMBER_WIDTH = 5;
const TYPE_WIDTH = 24;
const SIZE_WIDTH = 5;
const DESCRIPTION_WIDTH: usize = 36;
const MAX_FIGURE = 9999;
const UNITS = 'KMGT';
const UNKNOWN_SIZE = -1;
/** More than any one row takes. */
const ROOM_FOR_ROW: usize = 32 << 10;

/** Appends the rows of the part and of all below it. Returns false if the engine has to write them. */
export function appendRows(part: Part, message: u32, bytesPerKilo: i32): bool {
  const size = sizeOf(part);
  if (size == UNKNOWN_SIZE || mayBeStub(part) || output.room < ROOM_FOR_ROW) return false;
  if (part.parent) output.appendBlanks(MESSAGE_WIDTH);
  else output.appendNumber(message, MESSAGE_WIDTH);
  output.push(SPACE);
  const numberStart = output.end;
  appendPartNumber(part);
  padFrom(numberStart, NUMBER_WIDTH);
  output.push(SPACE);
  appendType(part);
  output.push(SPACE);
  appendSize(size, bytesPerKilo);
  if (part.description && !appendDescription(part)) return false;
  output.push(LF);

  const isReversed = isAlternative(part);
  let child = isReversed ? part.lastChild : part.firstChild;
  while (child) {
    if (!appendRows(child, message, bytesPerKilo)) return false;
    child = isReversed ? child.previous : child.next;
  }
  return true;
}

/** The size of the content in its native form, in which encoded text has the line ends of Unix. */
function sizeOf(part: Part): i32 {
  if (part.isText) return sizeOfText(part);
  if (mayBeEnvelope(part)) return UNKNOWN_SIZE;
  if (part.kind == Kind.Multipart || part.transferEncoding == Encoding.None)
    return (part.end - part.bodyStart) as i32;
  if (part.transferEncoding == Encoding.Base64) return sizeOfBase64(part.bodyStart, part.end);
  return decodeContent(part, true) ? ((contentEnd - contentStart) as i32) : UNKNOWN_SIZE;
}

function sizeOfText(part: Part): i32 {
  if (!decodeContent(part, false) || textMayWarn(part)) return UNKNOWN_SIZE;
  let size = (contentEnd - contentStart) as i32;
  if (part.transferEncoding == Encoding.Base64) {
    if (hasWideMark(contentStart, contentEnd)) return UNKNOWN_SIZE;
    for (
      let at = find(contentStart, contentEnd, '\r\n');
      at < contentEnd;
      at = find(at + 2, contentEnd, '\r\n')
    )
      size--;
  } else if (part.transferEncoding == Encoding.QuotedPrintable && lacksLastBreak(part.bodyStart, part.end)) {
    // Text without a name is given its last line break.
    if (part.hasEncodedName) return UNKNOWN_SIZE;
    if (!part.hasPlainName) size++;
  }
  return size;
}

/** Alternatives are numbered from the last, which is the best. */
function isAlternative(part: Part): bool {
  return part.kind == Kind.Multipart && part.hasSubtype('alternative');
}

/** Such as "2.1", and nothing for the message itself. */
function appendPartNumber(part: Part): void {
  const parent = part.parent;
  if (!parent) return;
  appendPartNumber(parent);
  if (parent.parent) output.push(DOT);
  const isReversed = isAlternative(parent);
  let number = 0;
  for (let each: Part | null = part; each; each = isReversed ? each.next : each.previous) number++;
  output.appendNumber(number);
}

function appendType(part: Part): void {
  const start = output.end;
  if (!part.typeStart) output.appendAscii('text/plain');
  const end = min(part.typeEnd, part.typeStart + TYPE_WIDTH);
  for (let at = part.typeStart; at < end; at++) output.push(lowerCase(byteAt(at)));
  padFrom(start, TYPE_WIDTH);
}

function appendSize(size: i32, bytesPerKilo: i32): void {
  let figure = size;
  let unit = 0;
  for (; figure > MAX_FIGURE; unit++) figure /= bytesPerKilo;
  output.appendNumber(figure, unit > 0 ? SIZE_WIDTH - 1 : SIZE_WIDTH);
  if (unit > 0) output.push(codeOf(UNITS, unit - 1));
}

function appendDescription(part: Part): bool {
  const field = part.description;
  let start = valueStart(field);
  let end = valueEnd(field);
  const isPlain = isPrintable(start, end) && !has(start, end, '=?');
  // The charset of raw bytes would depend on the other parts.
  if (!isPlain) return isReadAsUtf8(start, end, UTF8) && appendFromEngine(DESCRIPTION_CELL, field, part);
  while (start < end && byteAt(start) == SPACE) start++;
  while (end > start && byteAt(end - 1) == SPACE) end--;
  if (end > start) output.push(SPACE);
  output.append(start, min(end, start + DESCRIPTION_WIDTH));
  return true;
}

function padFrom(start: usize, width: i32): void {
  output.appendBlanks(width - ((output.end - start) as i32));
}
