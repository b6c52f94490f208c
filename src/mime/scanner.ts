// Finds a message's tree of parts in one pass. postal-mime is not used for this: it holds bodies in memory,
// gives no tree, and breaks a character that is split across encoded words.
import { once } from '../system/memo';
import { CR, type Range, peek } from './bytes/source';
import { isLegacyCharset } from './charsets/charsets';
import { charsetOfMessage } from './charsets/evidence';
import { Boundaries, type Delimiter } from './delimiters';
import { isPlainMessage, trueEncodingOf } from './false-encodings';
import { type Header, fieldValue, headerFrom, readHeader } from './header/header';
import { type Part, charsetNear, createPart, fileNameOf, isMultipart, mediaType } from './part';
import { decodedChunks } from './part-content';
import type { ScanContext } from './scan-context';

/** A line that looks like a delimiter, because a part's header follows it. */
const UNDECLARED_DELIMITER = /^--([!-~][ -~]{0,200})\r?\ncontent-[a-z-]+:/im;
const LOOKAHEAD = 8192;

/** Finds a message's part tree in one pass. `container` is the part that it is forwarded in. */
export function scanMessage(range: Range, context: ScanContext, container?: Part): Part {
  // The delimiter after a forwarded message shows that all of it arrived.
  const isWhole = container?.parent !== undefined && !container.isUnterminated;
  const root = new Scanner(range, context, isWhole).entity(range.start, container, 'message');
  root.charsetOfHeaders = once(() => charsetOfMessage(root));
  rereadRawNames(root);
  return root;
}

/** A file name in raw bytes was first read with only what came before it to go by. Now all of the message is known. */
function rereadRawNames(part: Part): void {
  for (const child of part.children) rereadRawNames(child);
  if (!/[^\0-\x7f]/.test(fileNameOf(part) ?? '') || isLegacyCharset(part.charsetHint)) return;
  const raw = `${fieldValue(part.header, 'content-type')} ${fieldValue(part.header, 'content-disposition')}`;
  const charset = charsetNear(part, raw);
  if (charset === undefined) return;
  const { parameters, disposition } = createPart(part.header, part, part.context, part.parent, charset);
  Object.assign(part, { parameters, disposition });
}

class Scanner {
  private readonly boundaries: Boundaries;
  /** The delimiter that ended the last thing read; undefined at the end of the input. */
  private stop: Delimiter | undefined;
  private lastCharset: string | undefined;

  constructor(
    private readonly range: Range,
    private readonly context: ScanContext,
    private readonly isWhole: boolean,
  ) {
    this.boundaries = new Boundaries(range);
  }

  entity(start: number, parent: Part | undefined, kind: 'message' | 'part'): Part {
    const part = createPart(this.header(start, kind), this.range, this.context, parent, this.lastCharset);
    part.headerStart = start;
    // A forwarded multipart is one level with the part that holds it.
    if (parent && kind === 'message' && isMultipart(part)) part.depth--;
    else if (parent) this.context.budget.spend(part.depth);
    this.lastCharset = part.parameters.get('charset') ?? this.lastCharset;
    if (!isMultipart(part) && part.type !== 'text' && part.type !== 'message' && !part.damage)
      part.encoding = trueEncodingOf(part);
    if (part.type === 'message' && isPlainMessage(part)) part.encoding = 'binary';
    if (isMultipart(part)) this.multipart(part);
    else this.stop = this.boundaries.find(part.start);
    part.end = this.contentEnd(part);
    part.isUnterminated = kind === 'part' && !this.stop && !this.isWhole;
    if (isMultipart(part) && part.children.length === 0) this.recover(part);
    if (mediaType(part) === 'message/external-body') {
      const phantom = readHeader(part, part.start, () => false);
      part.referent = createPart(phantom, part, this.context, part);
    }
    return part;
  }

  private header(start: number, kind: 'message' | 'part'): Header {
    const header = readHeader(this.range, start, (line) => this.boundaries.match(line) !== undefined);
    // Text such as "Note: ..." at the top of a part that has no header would otherwise be lost.
    const isText = kind === 'part' && header.text !== '' && !/\n(content|mime|x)-/i.test(header.text);
    return isText ? headerFrom([], start, header.usesCrlf) : header;
  }

  /** In a message with LF line ends, a CR before the delimiter's LF may be the last byte of binary content. */
  private contentEnd(part: Part): number {
    if (!this.stop) return this.range.end;
    const end = Math.max(part.start, this.stop.contentEnd);
    const keepsCr =
      part.type !== 'text' && !part.header.usesCrlf && this.range.source.view(end, end + 1)[0] === CR;
    return keepsCr ? end + 1 : end;
  }

  private multipart(part: Part): void {
    const declared = part.parameters.get('boundary')?.trim();
    if (declared && !this.isReallyQuoted(part)) this.children(part, declared);
    else this.stop = this.boundaries.find(part.start);
  }

  private children(part: Part, boundary: string): void {
    const level = this.boundaries.open(boundary);
    this.stop = this.boundaries.find(part.start);
    while (this.stop?.level === level && !this.stop.closes) {
      const start = this.stop.next;
      const child = this.entity(start, part, 'part');
      // A last delimiter that lacks its closing dashes starts nothing.
      const isPhantom = this.stop?.level !== level && child.header.text === '' && child.end - start <= 2;
      if (!isPhantom || peek(child, child.start, 2).trim() !== '') part.children.push(child);
    }
    this.boundaries.close(boundary);
    if (!this.stop && !this.isWhole && part.children.length > 0) part.isLeftOpen = true;
    if (this.stop?.level === level) this.stop = this.boundaries.find(this.stop.next);
  }

  /** A multipart may not be encoded (RFC 2045 §6.4), and mostly is not when it says so. */
  private isReallyQuoted(part: Part): boolean {
    if (part.encoding !== 'quoted-printable') return false;
    return /^--.*\r?\n(?:.+\r?\n){0,8}?.*\b(?:charset|name|boundary)=3D/im.test(
      peek(this.range, part.start, LOOKAHEAD),
    );
  }

  /** No delimiter was found: the body is encoded, or uses another boundary, or is just text. */
  private recover(part: Part): void {
    const isEncoded = part.encoding === 'base64' || part.encoding === 'quoted-printable';
    const body = isEncoded ? this.context.scratch.keep(decodedChunks(part, 'exact')) : part;
    const declared = isEncoded ? part.parameters.get('boundary') : undefined;
    const guessed = UNDECLARED_DELIMITER.exec(peek(body, body.start, LOOKAHEAD))?.[1];
    for (const boundary of [declared, guessed]) {
      if (!boundary || part.children.length > 0) continue;
      const inner = new Scanner({ ...body }, this.context, this.isWhole || this.stop !== undefined);
      inner.children({ ...part, start: body.start }, boundary.trim());
    }
    for (const child of part.children) child.parent = part;
    if (part.children.length === 0) Object.assign(part, { type: 'text', subtype: 'plain' });
  }
}
