// The header of `show` in a pipe, as format/mhl/ lays it out by the built-in form mhl.headers.
import { FIELD_CELL, UTF8 } from '../protocol';
import { MAX_FIELD, fieldText, output } from './buffer';
import {
  BACKSLASH,
  CR,
  LF,
  QUOTE,
  SPACE,
  TAB,
  byteAt,
  findByte,
  isBlank,
  isOneOf,
  isPrintable,
  isVisible,
  trimmedEnd,
} from './bytes';
import { appendFromEngine } from './cells';
import { isReadAsUtf8 } from './charsets';
import { appendStandardDate } from './dates';
import { decodeField } from './encoded-words';
import { isNamed, nextField, valueEnd, valueStart } from './header';
import { Part } from './part';

/** The fields that have a place of their own, in the form's order. */
enum Main {
  Date,
  To,
  Cc,
  From,
  Subject,
}

const NOT_MAIN = -1;
const MAIN_COUNT = 5;
const MAIN_FIELDS = memory.data(MAIN_COUNT * sizeof<usize>(), 4);
/** The column at which a field's text starts. */
const INDENT = 9;
const OVERFLOW = '\n     ***';

let width = 0;
let column = 0;

/** Returns false if the engine has to write it. */
export function appendHeader(root: Part, columns: i32): bool {
  width = columns;
  if (!findMainFields(root)) return false;
  for (let kind = Main.Date; kind <= Main.Subject; kind++) {
    const field = load<usize>(MAIN_FIELDS + kind * sizeof<usize>());
    const start = output.end;
    if (field && !appendMain(field, kind) && !replaceByEngine(start, field, root)) return false;
  }
  output.push(LF);
  for (let field = root.start; field < root.fieldsEnd; field = nextField(field)) {
    if (isIgnored(field) || mainKindOf(field) != NOT_MAIN) continue;
    const start = output.end;
    if (!appendOther(field) && !replaceByEngine(start, field, root)) return false;
  }
  output.push(LF);
  return true;
}

/** Returns false if one is repeated, or the message has been resent. */
function findMainFields(root: Part): bool {
  memory.fill(MAIN_FIELDS, 0, MAIN_COUNT * sizeof<usize>());
  for (let field = root.start; field < root.fieldsEnd; field = nextField(field)) {
    if (isNamed(field, 'resent-to:') || isNamed(field, 'resent-cc:') || isNamed(field, 'resent-from:'))
      return false;
    const kind = mainKindOf(field);
    if (kind == NOT_MAIN) continue;
    if (load<usize>(MAIN_FIELDS + kind * sizeof<usize>())) return false;
    store<usize>(MAIN_FIELDS + kind * sizeof<usize>(), field);
  }
  return true;
}

function mainKindOf(field: usize): i32 {
  if (isNamed(field, 'date:')) return Main.Date;
  if (isNamed(field, 'to:')) return Main.To;
  if (isNamed(field, 'cc:')) return Main.Cc;
  if (isNamed(field, 'from:')) return Main.From;
  return isNamed(field, 'subject:') ? Main.Subject : NOT_MAIN;
}

function isIgnored(field: usize): bool {
  return (
    isNamed(field, 'received:') ||
    isNamed(field, 'message-id:') ||
    isNamed(field, 'msgid:') ||
    isNamed(field, 'content-id:') ||
    isNamed(field, 'content-type:') ||
    isNamed(field, 'content-transfer-encoding:')
  );
}

/** The charset of raw bytes would depend on the rest of the message. */
function replaceByEngine(start: usize, field: usize, root: Part): bool {
  output.end = start;
  return isReadAsUtf8(field, valueEnd(field), UTF8) && appendFromEngine(FIELD_CELL, field, root);
}

function appendMain(field: usize, kind: Main): bool {
  const start = valueStart(field);
  const end = valueEnd(field);
  column = INDENT;
  if (kind == Main.Date) {
    output.appendAscii('Date:    ');
    if (!appendStandardDate(field)) return false;
  } else if (kind == Main.Subject) {
    output.appendAscii('Subject: ');
    if (!decodeField(start, end, false) || !putCompressed(false)) return false;
  } else {
    if (kind == Main.From) output.appendAscii('From:    ');
    else output.appendAscii(kind == Main.To ? 'To:      ' : 'cc:      ');
    // A list has each of its addresses on a line.
    for (let at = start; at < end; at++) if (isOneOf(byteAt(at), ',;:') || byteAt(at) >= 0x80) return false;
    if (!decodeField(start, trimmedEnd(start, end), false) || !putCompressed(true)) return false;
  }
  output.push(LF);
  return true;
}

/** Writes `fieldText` with each run of blanks as one, and none at its start. Returns false unless it is plain ASCII. */
function putCompressed(dropsQuotes: bool): bool {
  let isAfterBlank = true;
  for (let at = fieldText.start; at < fieldText.end; at++) {
    const byte = byteAt(at);
    if (dropsQuotes && byte == QUOTE) continue;
    if (dropsQuotes && byte == BACKSLASH) return false;
    if (!isVisible(byte) && !isBlank(byte)) return false;
    if (!isBlank(byte)) put(byte);
    else if (!isAfterBlank) put(SPACE);
    isAfterBlank = isBlank(byte);
  }
  return true;
}

/** Each of its lines keeps its text, and loses the blanks before that. */
function appendOther(field: usize): bool {
  const start = valueStart(field);
  const end = valueEnd(field);
  if (end - start > (MAX_FIELD as usize) || output.room < 8 * (MAX_FIELD as usize)) return false;
  if (((start - field) as i32) >= width) return false;
  output.append(field, start);
  column = (start - field) as i32;
  do put(SPACE);
  while (column < INDENT && start - field < (INDENT as usize));
  for (let line = start; line <= end;) {
    const lineEnd = findByte(line, end, LF);
    if (!putLine(line, lineEnd, line > start)) return false;
    line = lineEnd + 1;
  }
  return true;
}

function putLine(start: usize, lineEnd: usize, isIndented: bool): bool {
  let at = start;
  let end = lineEnd;
  while (end > at && byteAt(end - 1) == CR) end--;
  while (at < end && isBlank(byteAt(at))) at++;
  if (isIndented && at < end) {
    output.appendAscii('\t ');
    column = INDENT;
  }
  // Most lines are plain, and fit.
  if (column + ((end - at) as i32) < width && isPrintable(at, end)) {
    output.append(at, end);
    at = end;
  }
  for (; at < end; at++) {
    if (!isVisible(byteAt(at)) && !isBlank(byteAt(at))) return false;
    put(byteAt(at));
  }
  output.push(LF);
  return true;
}

/** A line is broken wherever it is full, even inside a word. */
function put(byte: u32): void {
  if (columnAfter(byte) >= width) {
    output.appendAscii(OVERFLOW);
    column = OVERFLOW.length - 1;
  }
  column = columnAfter(byte);
  output.push(byte);
}

function columnAfter(byte: u32): i32 {
  return byte == TAB ? (column | 7) + 1 : column + 1;
}
