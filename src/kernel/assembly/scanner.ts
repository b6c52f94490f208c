// Finds the part tree of an ordinary message in one pass, as mime/scanner.ts and mime/delimiters.ts do.
import {
  COLON,
  CR,
  DASH,
  LF,
  byteAt,
  find,
  findByte,
  findHighByte,
  hasByte,
  hasInAnyCase,
  haveSameBytes,
  isLetter,
  lineBreakAt,
  skipWhiteSpace,
  startsWith,
  trimmedEnd,
} from './bytes';
import { readContentFields } from './content-fields';
import { startsLikeBase64 } from './decoders';
import { readHeader } from './header';
import { Encoding, Kind, Part, addPart, forgetParts, partAt } from './part';

const MAX_DEPTH = 10;
/** A longer line is no delimiter. */
const MAX_LINE: usize = 2048;
/** The engine looks at so much of a file for its first field. */
const FILE_START: usize = 400;
/** The engine doubts a part's encoding by so many of its first bytes. */
const ENCODING_SAMPLE: usize = 200;
/** It doubts that of a multipart by so many. */
const LOOKAHEAD: usize = 8192;
const NO_DELIMITER = -1;

/** The multiparts that are open, from the outermost on. */
const OPEN = memory.data(MAX_DEPTH * sizeof<usize>(), 4);
let depth = 0;
let messageEnd: usize = 0;

// The delimiter that ended the last thing read.
let stopLevel = NO_DELIMITER;
let stopCloses = false;
let stopContentEnd: usize = 0;
let stopNext: usize = 0;

/** Whether the message ended before the closing delimiter of some multipart. */
export let isLeftOpen = false;

/** Where the message in a file starts, or 0 unless the file starts as `ORDINARY_START` in saved-file.ts has it. */
export function messageStartIn(start: usize, fileEnd: usize): usize {
  const end = min(fileEnd, start + FILE_START);
  const hasFromLine = startsWith(start, end, 'From ');
  if (hasFromLine && (byteAt(start + 5) == COLON || lineBreakAt(start + 5, end) > 0)) return 0;
  const field = hasFromLine ? afterPlainLine(start, end) : start;
  if (field == 0 || startsWith(field, end, 'BEGIN:V')) return 0;
  let at = field;
  while (at < end && (isLetter(byteAt(at)) || byteAt(at) == DASH)) at++;
  return at > field && startsWith(at, end, ':') && afterPlainLine(at, end) != 0 ? field : 0;
}

/** Reads only the message's own header. Returns null unless that is regular. */
export function scanHeader(start: usize, end: usize): Part | null {
  forgetParts();
  const root = addPart(null) as Part;
  root.end = end;
  return readHeader(root, start, end) && root.fieldsEnd > start ? root : null;
}

/** Goes on after `scanHeader`. Returns false unless all the parts are ordinary. */
export function scanParts(): bool {
  const root = partAt(0);
  messageEnd = root.end;
  depth = 0;
  isLeftOpen = false;
  return scanBody(root);
}

function scanBody(part: Part): bool {
  if (!readContentFields(part) || !hasTrueEncoding(part)) return false;
  if (part.kind != Kind.Multipart) findDelimiter(part.bodyStart);
  else if (!scanChildren(part)) return false;
  part.end = contentEndOf(part);
  return true;
}

function scanChildren(part: Part): bool {
  part.boundaryStart = skipWhiteSpace(part.boundaryStart, part.boundaryEnd);
  part.boundaryEnd = trimmedEnd(part.boundaryStart, part.boundaryEnd);
  if (part.boundaryEnd == part.boundaryStart || depth == MAX_DEPTH) return false;
  const level = depth++;
  store<Part>(OPEN + level * sizeof<usize>(), part);
  findDelimiter(part.bodyStart);
  while (stopLevel == level && !stopCloses) if (!scanChild(part, level)) return false;
  depth--;
  if (stopLevel == NO_DELIMITER) isLeftOpen = true;
  else if (stopLevel == level) findDelimiter(stopNext);
  return part.firstChild != null;
}

function scanChild(parent: Part, level: i32): bool {
  const child = addPart(parent);
  if (!child || !readHeader(child, stopNext, messageEnd)) return false;
  const hasFields = child.fieldsEnd > child.start;
  // Without a MIME field, the engine takes the header for text.
  if ((hasFields && !child.hasMimeField) || !scanBody(child)) return false;
  // A last delimiter that lacks its closing dashes may start nothing.
  return hasFields || stopLevel == level || child.end - child.start > 2;
}

/** In a message with LF line ends, a CR before the delimiter's LF may be the last byte of binary content. */
function contentEndOf(part: Part): usize {
  if (stopLevel == NO_DELIMITER) return messageEnd;
  const end = max(part.bodyStart, stopContentEnd);
  return !part.isText && !part.usesCrlf && byteAt(end) == CR ? end + 1 : end;
}

/** Whether mime/false-encodings.ts would surely believe the part's label. */
function hasTrueEncoding(part: Part): bool {
  if (part.isText) return true;
  if (part.transferEncoding == Encoding.None && part.kind != Kind.Binary) return true;
  // A multipart may not be encoded, and mostly is not when it says so.
  if (part.kind == Kind.Multipart)
    return !hasQuotedParameter(part.bodyStart, min(messageEnd, part.bodyStart + LOOKAHEAD));
  if (part.kind != Kind.Binary) return false;
  const end = min(messageEnd, part.bodyStart + ENCODING_SAMPLE);
  if (startsLikeBase64(part.bodyStart, end)) return part.transferEncoding == Encoding.Base64;
  if (part.transferEncoding != Encoding.QuotedPrintable) return part.transferEncoding == Encoding.None;
  for (let at = part.bodyStart; at < end; at++) if (byteAt(at) <= 0x08) return false;
  return findHighByte(part.bodyStart, end) == end;
}

function hasQuotedParameter(start: usize, end: usize): bool {
  return (
    hasInAnyCase(start, end, 'charset=3d') ||
    hasInAnyCase(start, end, 'name=3d') ||
    hasInAnyCase(start, end, 'boundary=3d')
  );
}

/** Finds the first delimiter from `start` on, which is the start of a line. */
function findDelimiter(start: usize): void {
  stopLevel = NO_DELIMITER;
  if (depth == 0) return;
  let line = startsWith(start, messageEnd, '--') ? start : find(start, messageEnd, '\n--') + 1;
  while (line < messageEnd) {
    const lineEnd = findByte(line, messageEnd, LF);
    if (lineEnd - line < MAX_LINE) matchDelimiter(line + 2, lineEnd);
    if (stopLevel != NO_DELIMITER) {
      stopContentEnd = max(start, line - (byteAt(line - 2) == CR ? 2 : 1));
      stopNext = min(lineEnd + 1, messageEnd);
      return;
    }
    line = find(lineEnd, messageEnd, '\n--') + 1;
  }
}

/** The innermost multipart that the line fits gets it. Padding is ignored. */
function matchDelimiter(afterDashes: usize, lineEnd: usize): void {
  const start = skipWhiteSpace(afterDashes, lineEnd);
  const end = trimmedEnd(start, lineEnd);
  const mayClose = end - start > 2 && startsWith(end - 2, end, '--');
  for (let level = depth - 1; level >= 0; level--) {
    const open = load<Part>(OPEN + level * sizeof<usize>());
    stopCloses =
      mayClose && haveSameBytes(start, trimmedEnd(start, end - 2), open.boundaryStart, open.boundaryEnd);
    if (stopCloses || haveSameBytes(start, end, open.boundaryStart, open.boundaryEnd)) {
      stopLevel = level;
      return;
    }
  }
}

/** The start of the next line, or 0 if this one has no end, or has a zero byte or a stray CR. */
function afterPlainLine(start: usize, end: usize): usize {
  const lineEnd = findByte(start, end, LF);
  if (lineEnd == end || hasByte(start, lineEnd, 0) || findByte(start, lineEnd, CR) + 1 < lineEnd) return 0;
  return lineEnd + 1;
}
