import { remembered } from '../../system/memo';
import { type CharsetOverride, betterHint, decodeRaw, decodeText } from '../charsets/charsets';
import { decodeField, decodeWords, unescapePercents } from './encoded-words';
import { trimBlanks } from './header';

/** A Content-Type or Content-Disposition field. */
export interface StructuredField {
  value: string;
  /** Decoded, under lower-case names. */
  parameters: Map<string, string>;
  comments: string[];
}

interface Segment {
  index: number;
  isEncoded: boolean;
  text: string;
}

// The text has one character per byte, so `\s` would take the A0 of a UTF-8 sequence for a blank.
const ATTRIBUTE = /([^\t =;()"]{1,200})[\t ]*=[\t ]*/y;
const NEXT_ATTRIBUTE = /[\t ][a-z][\w*.-]{0,60}=/i;
const NEXT_ATTRIBUTE_AFTER_NAME =
  /[\t ](?:(?:file)?name[*\d]{0,9}|size|charset|[a-z]{1,20}-date|x-[\w-]{1,40})=/i;
const AFTER_CLOSING_QUOTE = /[\t ]{0,200}(?:;|$|\([^"]{0,200}(?:;|$)|,?[\t ]{0,200}[a-z][\w*.-]{0,60}=)/iy;
const BEFORE_OPENING_QUOTE = /;[\t ]*[a-z][\w*.-]*[\t ]*=[\t ]*$/i;
/** Nearly every field is tidy, and is read with these two alone. */
const TIDY_VALUE = / ?([\w./+-]{1,255})(?=;|$)/y;
const TIDY_PARAMETER = /;[\t ]?([a-z-]{1,200})=(?:"([^"\\]*)"|(?<!name=)([\w.+-]+))(?=;|$)/y;
/** Such as `text/plain; charset=utf-8`, which comes again and again. */
const SIMPLE_FIELD = /^ ?(?:text\/[ -~\t\n]*|inline|)$/;
const FILE_NAME = /^(file)?name(\*|$)/;

/** Parses a field as mailers write it: quotes, semicolons and RFC 2231 segments may all be astray. */
export function parseStructured(
  raw: string,
  charsetHint: string | undefined,
  override: CharsetOverride,
): StructuredField {
  if (override !== undefined || !SIMPLE_FIELD.test(raw)) return parseAnyField(raw, charsetHint, override);
  const { value, parameters, comments } = parseSimpleField(raw);
  return { value, parameters: new Map(parameters), comments: [...comments] };
}

const parseSimpleField = remembered((raw) => parseAnyField(raw, undefined, undefined));

function parseAnyField(
  raw: string,
  charsetHint: string | undefined,
  override: CharsetOverride,
): StructuredField {
  // Some mailers encode the whole field, as they would a subject.
  const text = /^ ?=\?/.test(raw)
    ? Buffer.from(decodeField(raw, undefined, override)).toString('latin1')
    : raw;
  const cursor = new Cursor(text.replaceAll('\n', ''));
  const value = cursor.leadingValue();
  return {
    value,
    parameters: assemble(cursor.parameters(), charsetHint, override),
    comments: cursor.comments.map((comment) => decodeRaw(comment, undefined, override)),
  };
}

class Cursor {
  readonly comments: string[] = [];
  private position: number = 0;
  private nextSemicolon: number = -1;

  constructor(private readonly text: string) {}

  leadingValue(): string {
    const tidy = this.match(TIDY_VALUE)?.[1];
    if (tidy) return tidy;
    let value = '';
    while (this.skipBlanksAndComments() && this.text[this.position] !== ';' && !this.sees(ATTRIBUTE)) {
      const word = this.take(/[^\t ;(]+/y);
      if (value === '' || value.endsWith('/') || word.startsWith('/')) value = (value + word).slice(0, 255);
    }
    return value.replace(/["',]/g, '');
  }

  /** Names and values in turn, which takes far less memory than pairs would in a field of a million. */
  parameters(): string[] {
    const found: string[] = [];
    /** Where a file name without quotes stands, which may go on after a semicolon. */
    let bareName: number | undefined;
    for (let tidy = this.match(TIDY_PARAMETER); tidy; tidy = this.match(TIDY_PARAMETER))
      found.push(tidy[1] ?? '', tidy[2] ?? tidy[3] ?? '');
    while (this.position < this.text.length && this.skipBlanksAndComments()) {
      if (this.take(/;/y)) continue;
      ATTRIBUTE.lastIndex = this.position;
      const name = ATTRIBUTE.exec(this.text)?.[1]?.toLowerCase().replace(/^,/, '');
      if (name === undefined) {
        const stray = this.take(bareName ? /[^;]+/y : /[^;\t ]+/y);
        if (bareName) found[bareName] += `;${trimBlanks(stray)}`;
        continue;
      }
      this.position = ATTRIBUTE.lastIndex;
      const isName = FILE_NAME.test(name);
      const prefix = this.take(/[\w-]{1,40}'[\w-]{0,20}'(?=")/y);
      const isQuoted = this.text[this.position] === '"';
      const value = prefix + (isQuoted ? this.quoted(isName) : this.bare(name, isName));
      found.push(name, value);
      bareName = isName && !isQuoted && !/\.\w{1,5}$/.test(value.slice(-6)) ? found.length - 1 : undefined;
    }
    return found;
  }

  /** The closing quote is the first that ends the parameter; earlier ones are the sender's text. */
  private quoted(isName: boolean): string {
    const start = this.position + 1;
    let end: number | undefined;
    let firstQuote: number | undefined;
    let quote = this.text.indexOf('"', start);
    for (; quote >= 0; quote = this.text.indexOf('"', quote + 1)) {
      if (this.isEscaped(quote)) continue;
      this.position = quote + 1;
      if (this.sees(AFTER_CLOSING_QUOTE) || (!isName && this.text[quote - 1] !== '=')) {
        end = quote;
        break;
      }
      const before = this.text.slice(Math.max(start, quote - 80), quote);
      const unclosed = BEFORE_OPENING_QUOTE.exec(before);
      if (unclosed) {
        this.position = quote - unclosed[0].length;
        end = firstQuote ?? this.position;
        break;
      }
      firstQuote ??= quote;
    }
    if (end === undefined) {
      const rest = this.text.slice(start);
      const length = rest.search(/;([\t ]{0,200}[a-z][\w*.-]{0,60}=|[\t ]{0,200}$)/i);
      this.position = length < 0 ? this.text.length : start + length;
      end = Math.min(firstQuote ?? Infinity, this.position);
    }
    // In a name, most backslashes are those of a Windows path that nobody escaped.
    return this.text.slice(start, end).replace(isName ? /\\(["\\ ()'[\];,])/g : /\\([^])/g, '$1');
  }

  private bare(name: string, isName: boolean): string {
    if (this.nextSemicolon < this.position) {
      const index = this.text.indexOf(';', this.position);
      this.nextSemicolon = index < 0 ? this.text.length : index;
    }
    let value = this.text.slice(this.position, this.nextSemicolon);
    const next = value.search(isName ? NEXT_ATTRIBUTE_AFTER_NAME : NEXT_ATTRIBUTE);
    if (next >= 0) value = value.slice(0, next);
    const commentStart = name === 'boundary' ? /[\t ]\(/ : /\(/;
    const comment = value.search(isName ? /(?<=\.\w{1,5}) \([^()]{0,200}\)[\t ]*$/ : commentStart);
    if (comment >= 0) value = value.slice(0, comment);
    this.position += value.length;
    value = trimBlanks(value).replace(/"$/, '');
    return /^'.*'$/.test(value) && !name.endsWith('*') && name !== 'boundary' ? value.slice(1, -1) : value;
  }

  private isEscaped(index: number): boolean {
    let backslashes = 0;
    while (this.text[index - backslashes - 1] === '\\') backslashes++;
    return backslashes % 2 === 1;
  }

  /** Returns whether any text is left. */
  private skipBlanksAndComments(): boolean {
    for (this.take(/[\t ]+/y); this.text[this.position] === '('; this.take(/[\t ]+/y)) {
      const start = this.position + 1;
      let depth = 0;
      do {
        const piece = this.take(/\\[^]?|[()]|[^\\()]+/y);
        if (piece === '(') depth++;
        if (piece === ')') depth--;
      } while (depth > 0 && this.position < this.text.length);
      this.comments.push(this.text.slice(start, this.position - (depth > 0 ? 0 : 1)));
    }
    return this.position < this.text.length;
  }

  private match(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.position;
    const match = pattern.exec(this.text);
    if (match) this.position = pattern.lastIndex;
    return match;
  }

  private sees(pattern: RegExp): boolean {
    pattern.lastIndex = this.position;
    return pattern.test(this.text);
  }

  private take(pattern: RegExp): string {
    const start = this.position;
    if (this.sees(pattern)) this.position = pattern.lastIndex;
    return this.text.slice(start, this.position);
  }
}

/** The first of a plain parameter counts, and an RFC 2231 form beats it. */
function assemble(
  found: string[],
  charsetHint: string | undefined,
  override: CharsetOverride,
): Map<string, string> {
  const hint = betterHint(
    found.find((_, at) => at % 2 === 1 && found[at - 1] === 'charset'),
    charsetHint,
  );
  const parameters = new Map<string, string>();
  const segmented = new Map<string, Segment[]>();
  for (let at = 0; at < found.length; at += 2) {
    const attribute = found[at] as string;
    const text = found[at + 1] as string;
    const extended = attribute.includes('*') ? /^([^*]+)(?:\*(\d+))?(\*)?$/.exec(attribute) : null;
    const [, name = attribute, index, star] = extended ?? [];
    if (!extended) {
      // A boundary is compared with bytes, so it stays as it came.
      if (!parameters.has(name))
        parameters.set(name, name === 'boundary' ? text : decodeRaw(text, hint, override));
    } else if (index === undefined) {
      parameters.set(
        name,
        joinSegments([{ index: 0, isEncoded: true, text }], hint, override) || (parameters.get(name) ?? ''),
      );
    } else {
      if (!segmented.has(name)) segmented.set(name, []);
      segmented.get(name)?.push({ index: Number(index), isEncoded: star !== undefined, text });
    }
  }
  // nmh lists these after the others, and the last first.
  for (const [name, segments] of [...segmented].reverse())
    parameters.set(name, joinSegments(segments, hint, override));
  for (const name of ['name', 'filename']) {
    const value = parameters.get(name);
    if (value) parameters.set(name, decodeWords(value, override));
  }
  return parameters;
}

function joinSegments(segments: Segment[], hint: string | undefined, override: CharsetOverride): string {
  const ordered = segments
    .sort((a, b) => a.index - b.index)
    .filter(({ index }, at) => index !== segments[at - 1]?.index);
  const [prefix = '', charset] =
    /^([\w.:-]*)'[\w-]*'/.exec(ordered.find((each) => each.isEncoded)?.text ?? '') ?? [];
  let raw = '';
  let encoded = '';
  // An escape may be cut in two, and some mailers repeat the charset in every segment.
  for (const { isEncoded, text } of ordered) {
    if (isEncoded) {
      encoded += text.startsWith(prefix) ? text.slice(prefix.length) : text;
    } else {
      raw += unescapePercents(encoded) + text;
      encoded = '';
    }
  }
  raw += unescapePercents(encoded);
  return charset ? decodeText(Buffer.from(raw, 'latin1'), charset, override) : decodeRaw(raw, hint, override);
}
