// Walks a header whose lines are all fields or their continuations. mime/header/header.ts reads any other.
// A field is known by the address of its name, and 0 stands for a missing one.
import {
  COLON,
  CR,
  DASH,
  LF,
  byteAt,
  findByte,
  isBlank,
  lanesWith,
  lineBreakAt,
  lowerCase,
  startsInAnyCase,
} from './bytes';

const MAX_NAME: usize = 200;
/** The engine cuts the fields of a header that is far longer, with a warning. */
const MAX_HEADER: usize = 128 << 10;
/** So far can a search go that has to stop at the blank line anyway. */
const UNBOUNDED: usize = 1 << 30;

/** The first field of each name that the kernel needs. */
@unmanaged
export class Header {
  start: usize;
  /** The start of the blank line. */
  fieldsEnd: usize;
  bodyStart: usize;
  usesCrlf: bool;
  contentType: usize;
  encoding: usize;
  disposition: usize;
  description: usize;
  from: usize;
  date: usize;
  subject: usize;
  hasSeveralFroms: bool;
  hasTo: bool;
  /** Whether a name starts with Content-, MIME- or X-. */
  hasMimeField: bool;
  /** Whether a field may say that the part only stands in for a file. */
  hasStubField: bool;
  /** Whether a field may have the flags that a mailbox has noted. */
  hasStatusField: bool;
}

/** Returns false unless the header is regular and ends in a blank line. */
export function readHeader(header: Header, start: usize, messageEnd: usize): bool {
  const end = min(messageEnd, start + MAX_HEADER);
  memory.fill(changetype<usize>(header), 0, offsetof<Header>());
  header.start = start;
  let line = start;
  while (lineBreakAt(line, end) == 0) {
    const lineEnd = findByte(line, end, LF);
    if (lineEnd == end) return false;
    const isContinuation = line > start && isBlank(byteAt(line));
    if (!isContinuation) {
      if (!startsField(line, lineEnd)) return false;
      note(header, line);
    }
    if (byteAt(lineEnd - 1) == CR) header.usesCrlf = true;
    line = lineEnd + 1;
  }
  header.fieldsEnd = line;
  header.bodyStart = line + lineBreakAt(line, end);
  if (byteAt(line) == CR) header.usesCrlf = true;
  return true;
}

/** `name` is in lower case, and may end in its colon. */
export function isNamed(field: usize, name: string): bool {
  return startsInAnyCase(field, UNBOUNDED, name);
}

export function valueStart(field: usize): usize {
  return findByte(field, UNBOUNDED, COLON) + 1;
}

/** The end of the field's last line, without the line break. */
export function valueEnd(field: usize): usize {
  let end = nextField(field) - 1;
  while (byteAt(end - 1) == CR) end--;
  return end;
}

/** The next field, or else the blank line. */
export function nextField(field: usize): usize {
  let line = findByte(field, UNBOUNDED, LF) + 1;
  while (isBlank(byteAt(line))) line = findByte(line, UNBOUNDED, LF) + 1;
  return line;
}

/** A line that starts with a dash may be a delimiter. */
function startsField(line: usize, end: usize): bool {
  const nameEnd = endOfName(line);
  return (
    nameEnd > line &&
    nameEnd < end &&
    nameEnd - line <= MAX_NAME &&
    byteAt(nameEnd) == COLON &&
    byteAt(line) != DASH
  );
}

/** The first colon or byte that is not visible. The line's own end is such a byte. */
function endOfName(line: usize): usize {
  let at = line;
  let ends = 0;
  for (; ends == 0; at += 16) {
    const isInvisible = i8x16.ge_u(i8x16.sub(v128.load(at), i8x16.splat(0x21)), i8x16.splat(0x5e));
    ends = i8x16.bitmask(v128.or(isInvisible, lanesWith(at, COLON)));
  }
  return at - 16 + ctz(ends);
}

function note(header: Header, field: usize): void {
  const initial = lowerCase(byteAt(field));
  if (initial == 0x63 /* c */) {
    if (isNamed(field, 'content-')) noteContentField(header, field);
  } else if (initial == 0x78 /* x */) {
    if (isNamed(field, 'x-')) noteExtensionField(header, field);
  } else if (initial == 0x66 /* f */) {
    if (!isNamed(field, 'from:')) return;
    if (header.from) header.hasSeveralFroms = true;
    else header.from = field;
  } else if (initial == 0x64 /* d */) {
    if (!header.date && isNamed(field, 'date:')) header.date = field;
  } else if (initial == 0x73 /* s */) {
    if (!header.subject && isNamed(field, 'subject:')) header.subject = field;
  } else if (initial == 0x74 /* t */) {
    if (isNamed(field, 'to:')) header.hasTo = true;
  } else if (initial == 0x6d /* m */) {
    if (isNamed(field, 'mime-')) header.hasMimeField = true;
  }
}

function noteContentField(header: Header, field: usize): void {
  header.hasMimeField = true;
  if (!header.contentType && isNamed(field, 'content-type:')) header.contentType = field;
  else if (!header.encoding && isNamed(field, 'content-transfer-encoding:')) header.encoding = field;
  else if (!header.disposition && isNamed(field, 'content-disposition:')) header.disposition = field;
  else if (!header.description && isNamed(field, 'content-description:')) header.description = field;
}

function noteExtensionField(header: Header, field: usize): void {
  header.hasMimeField = true;
  if (isNamed(field, 'x-mozilla-status') || isNamed(field, 'x-status:')) header.hasStatusField = true;
  else if (isNamed(field, 'x-mozilla-') || isNamed(field, 'x-apple-content-') || isNamed(field, 'x-absent-'))
    header.hasStubField = true;
}
