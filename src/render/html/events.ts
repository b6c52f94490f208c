// Cuts HTML into tags and text, as the standard's tokenizer does (section 13.2.5). It searches with patterns
// where htmlparser2's steps through every character, which took most of show's time on real mail.
import { entities } from '../../system/libraries';

/** The attributes that matter to us. Every such object has them all, since V8 is quickest with one shape. */
export const NO_ATTRIBUTES = {
  alt: undefined,
  class: undefined,
  colspan: undefined,
  hidden: undefined,
  href: undefined,
  id: undefined,
  media: undefined,
  open: undefined,
  reversed: undefined,
  role: undefined,
  start: undefined,
  style: undefined,
  type: undefined,
  value: undefined,
  face: undefined,
};
export type Attributes = Record<keyof typeof NO_ATTRIBUTES, string | undefined>;

export interface HtmlHandler {
  open(name: string, attributes: Attributes, isSelfClosing: boolean): void;
  close(name: string): void;
  text(text: string): void;
}

/** A quote counts only right after an equals sign. There is one way to match any text, so failing takes linear time. */
const TAG =
  /<(\/?)([a-z][^\t\n\f\r />]*)(?=[\t\n\f\r />])([^>=]*(?:=[\t\n\f\r ]*(?:"[^"]*"|'[^']*'|(?![\t\n\f\r "'])[^\t\n\f\r >]*(?=[\t\n\f\r >]))[^>=]*)*)>/iy;
const ATTRIBUTE = /([^\s/=]+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|(\S*)))?/g;
const WANTED_NAMES = Object.keys(NO_ATTRIBUTES);
const WANTED = new Set(WANTED_NAMES);
/** Old mail has a face in every other tag, and only one face matters. */
const MAY_HAVE_WANTED = new RegExp(`\\b(?:${WANTED_NAMES.join('|').replace('face', 'wingdings')})\\b`, 'i');
const COMMENT_END = /--!?>/g;
/** In these, nothing but their own end tag is markup. Those marked true still have character references. */
const RAW_TEXT = new Map(
  Object.entries({
    script: false,
    style: false,
    xmp: false,
    iframe: false,
    noembed: false,
    noframes: false,
    plaintext: false,
    title: true,
    textarea: true,
  }),
);
const COMMON_REFERENCE = /&(nbsp|amp|lt|gt|quot);/g;
const OTHER_REFERENCE = /&(?!(?:nbsp|amp|lt|gt|quot);)[#a-z]/i;
const COMMON: Partial<Record<string, string>> = { nbsp: '\xa0', amp: '&', lt: '<', gt: '>', quot: '"' };
/** No character reference or end tag is longer. So much is kept back where a chunk may have cut one. */
const MAX_MARK = 40;
const MAX_ATTRIBUTE = 8192;

/** Feeds `handler` the tags and text of HTML as it streams in. */
export class HtmlReader {
  private buffer: string = '';
  /** An unfinished tag is tried again only when there is twice as much of it, so that a long one takes linear time. */
  private awaited: number = 0;
  /** What ends the comment or the raw text that we are in. */
  private inside: { end: RegExp; kind: 'comment' | 'raw' | 'escapable' } | undefined;

  constructor(private readonly handler: HtmlHandler) {}

  write(chunk: string): void {
    this.buffer += chunk;
    if (this.buffer.length >= this.awaited) this.consume(false);
  }

  end(): void {
    this.consume(true);
  }

  private consume(isLast: boolean): void {
    const { buffer } = this;
    let at = 0;
    while (at < buffer.length) {
      let next: number;
      if (this.inside) next = this.readInside(at, isLast);
      else if (buffer.charCodeAt(at) === 0x3c) next = this.readMarkup(at, isLast);
      else next = this.readText(at, isLast);
      if (next < 0) break;
      at = next;
    }
    this.buffer = buffer.slice(at);
    this.awaited = 2 * this.buffer.length;
  }

  /** This and the next two return where they stopped, or -1 if they need more input. */
  private readText(at: number, isLast: boolean): number {
    const { buffer } = this;
    const tag = buffer.indexOf('<', at);
    let end = tag;
    if (tag < 0) end = isLast ? buffer.length : safeEnd(buffer, buffer.length);
    if (end <= at) return -1;
    this.handler.text(unescaped(buffer.slice(at, end), false));
    return end;
  }

  private readMarkup(at: number, isLast: boolean): number {
    const { buffer, handler } = this;
    TAG.lastIndex = at;
    const tag = TAG.exec(buffer);
    if (tag) {
      const next = TAG.lastIndex;
      const name = (tag[2] ?? '').toLowerCase();
      const rest = tag[3] ?? '';
      if (tag[1]) handler.close(name);
      else this.open(name, rest);
      return next;
    }
    const start = buffer.slice(at, at + 7);
    if (/^<\/?[a-z]/i.test(start) || (start.length < 7 && !isLast)) return -1;
    if (start.startsWith('<!--')) {
      const empty = /^<!---?>/.exec(start)?.[0];
      if (!empty) this.inside = { end: COMMENT_END, kind: 'comment' };
      return at + (empty?.length ?? 4);
    }
    // A doctype, or something that a browser takes for a comment.
    if (/^<[!?/]/.test(start)) return buffer.indexOf('>', at) + 1 || -1;
    handler.text('<');
    return at + 1;
  }

  private readInside(at: number, isLast: boolean): number {
    const { buffer } = this;
    const { end: pattern, kind } = this.inside as NonNullable<HtmlReader['inside']>;
    pattern.lastIndex = at;
    const match = pattern.exec(buffer);
    const end = match?.index ?? (isLast ? buffer.length : safeEnd(buffer, buffer.length - MAX_MARK));
    if (end > at && kind !== 'comment')
      this.handler.text(kind === 'raw' ? buffer.slice(at, end) : unescaped(buffer.slice(at, end), false));
    if (!match) return end > at ? end : -1;
    this.inside = undefined;
    return kind === 'comment' ? end + match[0].length : end;
  }

  private open(name: string, rest: string): void {
    const isSelfClosing = rest.endsWith('/');
    this.handler.open(
      name,
      rest !== '' && MAY_HAVE_WANTED.test(rest) ? attributesIn(rest) : NO_ATTRIBUTES,
      isSelfClosing,
    );
    const isEscapable = RAW_TEXT.get(name);
    // A browser would hide all that follows a <title/>, which no sender means.
    if (isSelfClosing && name === 'title') return this.handler.close(name);
    if (isEscapable === undefined) return;
    this.inside = {
      end: name === 'plaintext' ? /(?!)/g : new RegExp(`</${name}[\\s/>]`, 'gi'),
      kind: isEscapable ? 'escapable' : 'raw',
    };
  }
}

/** `end`, or the start of a character reference that may go on beyond it. */
function safeEnd(text: string, end: number): number {
  const tail = text.slice(Math.max(0, end - MAX_MARK), Math.max(0, end));
  return tail.includes('&') ? end - tail.length + tail.lastIndexOf('&') : end;
}

function attributesIn(text: string): Attributes {
  const attributes: Attributes = { ...NO_ATTRIBUTES };
  ATTRIBUTE.lastIndex = 0;
  for (let match = ATTRIBUTE.exec(text); match; match = ATTRIBUTE.exec(text)) {
    const name = (match[1] ?? '').toLowerCase();
    if (WANTED.has(name))
      attributes[name as keyof Attributes] ??= unescaped(
        (match[2] ?? match[3] ?? match[4] ?? '').slice(0, MAX_ATTRIBUTE),
        true,
      );
  }
  return attributes;
}

export function unescaped(text: string, isAttribute: boolean): string {
  if (!text.includes('&')) return text;
  if (!OTHER_REFERENCE.test(text))
    return text.replace(COMMON_REFERENCE, (_, name: string) => COMMON[name] ?? '');
  return isAttribute ? entities().decodeHTMLAttribute(text) : entities().decodeHTML(text);
}
