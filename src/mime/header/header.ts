import { type Range, peek } from '../bytes/source';
import { MAX_HEADER_BYTES, headerTooLarge } from '../limits';

/** A header field, one character per byte. The value is all that follows the colon, folded with LF. */
export interface Field {
  name: string;
  value: string;
}

export interface Header {
  fields: Field[];
  /** Where the body starts. */
  end: number;
  usesCrlf: boolean;
}

export const FIELD_START = /^[!-9;-~]{1,200}[ \t]{0,20}:/;

/** A field that is surely one, and not a line of text with a colon in it. */
const MAIL_FIELD = /^(\w+-[\w-]+|from|to|cc|subject|date|received|sender|references) *:/i;
const FIRST_READ = 1536;
/** How many lines that are no field may stand inside a header. */
const MAX_STRAY_LINES = 8;

/** Reads the header at `start`. It ends at a blank line, at a delimiter, or where text plainly begins. */
export function readHeader(range: Range, start: number, isDelimiter: (line: string) => boolean): Header {
  for (let length = FIRST_READ; ; length = Math.min(length * 8, MAX_HEADER_BYTES + 4096)) {
    const text = peek(range, start, length);
    const header = parseHeader(text, start + text.length >= range.end, isDelimiter);
    if ((header?.end ?? text.length) > MAX_HEADER_BYTES + 2) throw headerTooLarge();
    if (header) return { fields: header.fields, end: start + header.end, usesCrlf: header.usesCrlf };
  }
}

/** The value of the first field called `name`, which is given in lower case. */
export function fieldValue({ fields }: Header, name: string): string | undefined {
  for (const field of fields) {
    if (field.name.length === name.length && field.name.toLowerCase() === name) return field.value;
  }
  return undefined;
}

/** Like `trim`, but for text held one character per byte, where A0 is not a blank. */
export function trimBlanks(raw: string): string {
  let end = raw.length;
  while (end > 0 && raw.charCodeAt(end - 1) <= 0x20) end--;
  return raw.slice(Math.max(0, raw.search(/[^\t ]/)), end);
}

/** Returns undefined if more text is needed to tell where the header ends. */
function parseHeader(
  text: string,
  isWhole: boolean,
  isDelimiter: (line: string) => boolean,
): Header | undefined {
  const fields: Field[] = [];
  let usesCrlf = false;
  // Lines that are no field: part of the header if a field follows them, else the start of the body.
  let strays: string[] = [];
  let straysStart = 0;
  const endAt = (position: number): Header => ({
    fields,
    usesCrlf,
    end: strays.length > 0 ? straysStart : position,
  });

  for (let position = 0; position < text.length;) {
    const newline = text.indexOf('\n', position);
    const next = newline < 0 ? text.length : newline + 1;
    let line = text.slice(position, newline < 0 ? next : newline);
    const isFolded = line[0] === ' ' || line[0] === '\t';
    const isField = FIELD_START.test(line);
    const last = fields[fields.length - 1];
    if (newline < 0 && !isWhole && (isField || (last && isFolded) || line.length < 1000)) return undefined;
    for (; line.endsWith('\r'); usesCrlf = true) line = line.slice(0, -1);

    if (line === '') return endAt(next);
    if (line.startsWith('--') && isDelimiter(line)) return endAt(position);
    if (isField) {
      if (strays.length > 0 && !MAIL_FIELD.test(line)) return endAt(position);
      if (last && strays.length > 0) last.value += `\n ${strays.join('\n ')}`;
      if (strays.length > 0) strays = [];
      const colon = line.indexOf(':');
      fields.push({ name: line.slice(0, colon).trimEnd(), value: line.slice(colon + 1) });
    } else if (last && strays.length === 0 && (isFolded || isLooseParameter(line, last))) {
      last.value += isFolded ? `\n${line}` : `\n ${line}`;
    } else {
      if (strays.length === 0) straysStart = position;
      strays.push(line);
      if (!last || line.startsWith('--') || strays.length > MAX_STRAY_LINES) return endAt(position);
    }
    position = next;
  }
  return isWhole ? endAt(text.length) : undefined;
}

/** A parameter on a line of its own, which the mailer forgot to indent. */
function isLooseParameter(line: string, previous: Field): boolean {
  return /^[\w*-]+=[^=]/.test(line) && /^content-(type|disposition)$/i.test(previous.name);
}
