import { remembered } from '../../system/memo';
import { LF, type Range, peek } from '../bytes/source';
import { MAX_HEADER_BYTES, headerTooLarge } from '../limits';

/** A header field, one character per byte. The value is all that follows the colon, folded with LF. */
export interface Field {
  name: string;
  value: string;
}

/** Most fields of real mail are never looked at, so a header is kept as text and searched when one is wanted. */
export interface Header {
  /** The fields, one character per byte, each with an LF before it. Every other LF has a blank after it. */
  text: string;
  /** Where the body starts. */
  end: number;
  usesCrlf: boolean;
  /** Once a field has been asked for: where each starts, and then the `initialsAt` its name. */
  index?: number[];
}

export const FIELD_START = /^[!-9;-~]{1,200}[ \t]{0,20}:/;

/** A field that is surely one, and not a line of text with a colon in it. */
const MAIL_FIELD = /^(\w+-[\w-]+|from|to|cc|subject|date|received|sender|references) *:/i;
/** The start of a line that neither begins nor continues a field in the usual way, such as the blank one. */
const IRREGULAR_LINE = /\n(?![ \t]|[A-Za-z][!-9;-~]{0,199}:)/;
/** A line may end in several CRs, where a program has added one to those that were there. */
const LINE_END_CRS = /(?<!\r)\r+(?=\n|$)/g;
/** The line that starts a message in an mbox. A program that has put fields above it leaves it inside the header. */
const MBOX_LINE = /^>*From \S+ .*\d:\d\d.*\r*\n/;
const FIRST_READ = 4096;
/** How many lines that are no field may stand inside a header. */
const MAX_STRAY_LINES = 8;

const patternFor = remembered((name) => new RegExp(`\\n${name.replace(/[^\w-]/g, '\\$&')}[ \\t]*:`, 'gi'));

/** A longer header is searched, and gets no index. */
const MAX_INDEXED = 16_384;
const LOWER_CASE = 0x20;
const stickyPatternFor = remembered((name) => new RegExp(patternFor(name).source, 'iy'));

/** Reads the header at `start`. It ends at a blank line, at a delimiter, or where text plainly begins. */
export function readHeader(range: Range, start: number, isDelimiter: (line: string) => boolean): Header {
  for (let length = FIRST_READ; ; length = Math.min(length * 8, MAX_HEADER_BYTES + 4096)) {
    const text = peek(range, start, length);
    const header = regularHeader(text) ?? parseHeader(text, start + text.length >= range.end, isDelimiter);
    if ((header?.end ?? text.length) > MAX_HEADER_BYTES + 2) throw headerTooLarge();
    if (!header) continue;
    header.end += start;
    return header;
  }
}

/** A header for content that came without one. */
export function headerFrom(fields: Field[], end: number, usesCrlf: boolean): Header {
  return {
    text: fields.map(({ name, value }) => `\n${name}:${value.replaceAll('\n', ' ')}`).join(''),
    end,
    usesCrlf,
  };
}

/** The value of the first field called `name`, which is given in lower case. */
export function fieldValue(header: Header, name: string): string | undefined {
  const start = startOfValue(header, name, 0);
  return start < 0 ? undefined : header.text.slice(start, endOfField(header.text, start));
}

/** The values of all the fields called `name`. */
export function fieldValues(header: Header, name: string): string[] {
  const values: string[] = [];
  let start = startOfValue(header, name, 0);
  while (start >= 0) {
    const end = endOfField(header.text, start);
    values.push(header.text.slice(start, end));
    start = startOfValue(header, name, end);
  }
  return values;
}

/** Of the first field called `name` from `position` on, or -1. */
function startOfValue(header: Header, name: string, position: number): number {
  const { text } = header;
  if (text.length > MAX_INDEXED || name.length < 2) {
    const pattern = patternFor(name);
    pattern.lastIndex = position;
    return pattern.test(text) ? pattern.lastIndex : -1;
  }
  header.index ??= indexOf(text);
  const index = header.index;
  const mask = name.length === 2 ? 0xffff00 : 0xffffff;
  const initials = initialsAt(name, 0) & mask;
  for (let at = 0; at < index.length; at += 2) {
    if (((index[at + 1] as number) & mask) !== initials || (index[at] as number) < position) continue;
    const pattern = stickyPatternFor(name);
    pattern.lastIndex = index[at] as number;
    if (pattern.test(text)) return pattern.lastIndex;
  }
  return -1;
}

function indexOf(text: string): number[] {
  const index: number[] = [];
  for (let at = text === '' ? -1 : 0; at >= 0; at = text.indexOf('\n', at + 1))
    if (text.charCodeAt(at + 1) > 0x20) index.push(at, initialsAt(text, at + 1));
  return index;
}

/** Three characters in one number, which is the same in any letter case. */
function initialsAt(text: string, at: number): number {
  const last = text.length - 1;
  const second = text.charCodeAt(Math.min(at + 1, last));
  const third = text.charCodeAt(Math.min(at + 2, last));
  return ((text.charCodeAt(at) | LOWER_CASE) << 16) | ((second | LOWER_CASE) << 8) | third | LOWER_CASE;
}

/** Passes each field to `visit`, in order. */
export function forEachField({ text }: Header, visit: (name: string, value: string) => void): void {
  for (let start = 0, end; start < text.length; start = end) {
    const colon = text.indexOf(':', start);
    end = endOfField(text, colon);
    const name = text.slice(start + 1, colon);
    visit(text.charCodeAt(colon - 1) <= 0x20 ? name.trimEnd() : name, text.slice(colon + 1, end));
  }
}

export function fieldsIn(header: Header): Field[] {
  const fields: Field[] = [];
  forEachField(header, (name, value) => fields.push({ name, value }));
  return fields;
}

/** Like `trim`, but for text held one character per byte, where A0 is not a blank. */
export function trimBlanks(raw: string): string {
  let end = raw.length;
  while (end > 0 && raw.charCodeAt(end - 1) <= 0x20) end--;
  return raw.slice(Math.max(0, raw.search(/[^\t ]/)), end);
}

function endOfField(text: string, from: number): number {
  let end = text.indexOf('\n', from);
  while (end >= 0 && text.charCodeAt(end + 1) <= 0x20) end = text.indexOf('\n', end + 1);
  return end < 0 ? text.length : end;
}

/** Nearly every header is fields and nothing else up to a blank line, which one search shows. */
function regularHeader(text: string): Header | undefined {
  const last = text.search(IRREGULAR_LINE);
  if (last < 0 || text.charCodeAt(0) < 0x41 || !FIELD_START.test(text)) return undefined;
  let blankLength = 0;
  if (text.charCodeAt(last + 1) === LF) blankLength = 1;
  else if (text.startsWith('\r\n', last + 1)) blankLength = 2;
  return blankLength === 0
    ? undefined
    : headerOfLines(text.slice(0, last), last + 1 + blankLength, blankLength === 2);
}

function headerOfLines(lines: string, end: number, isCrSeen: boolean): Header {
  const text = lines.includes('\r') ? lines.replace(LINE_END_CRS, '') : lines;
  return { text: text && `\n${text}`, end, usesCrlf: isCrSeen || text.length !== lines.length };
}

/** The careful way. Returns undefined if more text is needed to tell where the header ends. */
export function parseHeader(
  text: string,
  isWhole: boolean,
  isDelimiter: (line: string) => boolean,
): Header | undefined {
  let lastField = '';
  let fieldsEnd = 0;
  let isCrSeen = false;
  /** The starts of the lines that belong to the field above them, though they are not indented. */
  const unindented: number[] = [];
  // Lines that are no field: part of the header if a field follows them, else the start of the body.
  let strays: number[] = [];
  const endAt = (position: number): Header => {
    const later = unindented.map((start, index) => text.slice(start, unindented[index + 1] ?? fieldsEnd));
    const joined = later.map((piece) => (MBOX_LINE.test(piece) ? piece.replace(MBOX_LINE, '') : ` ${piece}`));
    return headerOfLines(
      text.slice(0, unindented[0] ?? fieldsEnd) + joined.join(''),
      strays[0] ?? position,
      isCrSeen,
    );
  };

  for (let position = 0; position < text.length;) {
    const newline = text.indexOf('\n', position);
    const next = newline < 0 ? text.length : newline + 1;
    let line = text.slice(position, newline < 0 ? next : newline);
    const lineEnd = position + line.length;
    const isFolded = line[0] === ' ' || line[0] === '\t';
    const isField = FIELD_START.test(line);
    if (newline < 0 && !isWhole && (isField || (lastField && isFolded) || line.length < 1000))
      return undefined;
    for (; line.endsWith('\r'); isCrSeen = true) line = line.slice(0, -1);

    if (line === '') return endAt(next);
    if (line.startsWith('--') && isDelimiter(line)) return endAt(position);
    if (isField) {
      if (strays.length > 0 && !MAIL_FIELD.test(line)) return endAt(position);
      if (strays.length > 0) unindented.push(...strays);
      if (strays.length > 0) strays = [];
      lastField = line;
      fieldsEnd = lineEnd;
    } else if (lastField && strays.length === 0 && (isFolded || isLooseParameter(line, lastField))) {
      if (!isFolded) unindented.push(position);
      fieldsEnd = lineEnd;
    } else {
      strays.push(position);
      if (!lastField || line.startsWith('--') || strays.length > MAX_STRAY_LINES) return endAt(position);
    }
    position = next;
  }
  return isWhole ? endAt(text.length) : undefined;
}

/** A parameter on a line of its own, which the mailer forgot to indent. */
function isLooseParameter(line: string, previousField: string): boolean {
  return /^[\w*-]+=[^=]/.test(line) && /^content-(type|disposition)[ \t]*:/i.test(previousField);
}
