import { isUtf8 } from 'node:buffer';
import { remembered } from '../system/memo';
import type { Range } from './bytes/source';
import { betterHint, decodeRaw, isLegacyCharset } from './charsets/charsets';
import { decodeField } from './header/encoded-words';
import { type Header, fieldValue } from './header/header';
import { type StructuredField, parseStructured } from './header/parameters';
import { shownValue } from './header/shown-fields';
import type { ScanContext } from './scan-context';

export type Encoding = '7bit' | '8bit' | 'binary' | 'base64' | 'quoted-printable' | 'uuencode';

/** A message or one of its parts. The range is its body, still encoded. */
export interface Part extends Range {
  context: ScanContext;
  header: Header;
  /** Where its header starts in its source, or -1 for a part that was made up from other content. */
  headerStart: number;
  type: string;
  subtype: string;
  parameters: Map<string, string>;
  comments: string[];
  disposition: StructuredField | undefined;
  /** The charset with which the raw bytes in its parameters were read. */
  charsetHint: string | undefined;
  encoding: Encoding;
  /** Such as "2.1", and empty for the message itself. Set by `numberParts`. */
  number: string;
  parent: Part | undefined;
  depth: number;
  children: Part[];
  /** The message inside a forwarded part, once that is opened. */
  enclosed: Part | undefined;
  /** The header of the content that a message/external-body points to. */
  referent: Part | undefined;
  /** The input ended before the delimiter that should follow this part. */
  isUnterminated: boolean;
  /** On a multipart: the input ended before its closing delimiter. */
  isLeftOpen?: boolean;
  /** Set once a container is opened: an `envelope` such as winmail.dat is no file of its own, and a `file` stays one. */
  wrapping?: 'envelope' | 'file';
  /** A name that the sender gave it in some other way than as a file name. */
  derivedName?: string;
  /** A picture that stands in the HTML around it as a data: URI. */
  isPasted?: boolean;
  /** A file that `-containing` has chosen. */
  hasWantedWords?: boolean;
  /** The part beside it that has the same text in another form, though they are no multipart/alternative. */
  repeats?: Part;
  /** On a message: what the whole of it says about the charset of raw bytes in its headers. */
  charsetOfHeaders?: () => string | undefined;
  /** On a message: the addresses that its HTML draws pictures from, once they have been looked for. */
  pictureSources?: Set<string>;
  /** Something to warn of that has cost no content. */
  caveat?: string;
  /** Says which limit has kept some of its header from being shown. */
  headerCut: string | undefined;
  /** The size of its decoded content, once that has been measured. */
  exactSize?: number;
  /** Whether its alternatives have been put in order of preference. */
  isOrdered?: boolean;
  /** What is wrong with the content. Decoding may be the first to notice. */
  damage: string | undefined;
}

const MEDIA_TYPE = /^([\w!#$&^.+-]+)\/([\w!#$%&^.+*`|~{}-]+)/;
const ENCODINGS: [RegExp, Encoding][] = [
  [/base.?64|^b64/, 'base64'],
  [/^quot|printable|^qp$/, 'quoted-printable'],
  [/^(x-?)?uu/, 'uuencode'],
  [/^8/, '8bit'],
  [/^bin(?!hex)/, 'binary'],
  [/^(7|plain|text|none|identity|raw|utf|iso|us-?ascii|ascii)/, '7bit'],
];
const REPORTS = /^(global-)?(delivery-status|disposition-notification|feedback-report|headers)$/;

/** A part as its header describes it, running to the end of `range` until the scanner knows better. */
export function createPart(
  header: Header,
  range: Range,
  context: ScanContext,
  parent: Part | undefined,
  charsetHint?: string,
): Part {
  const contentType = parseStructured(fieldValue(header, 'content-type') ?? '', charsetHint, context.charset);
  const rawDisposition = fieldValue(header, 'content-disposition');
  const hint = betterHint(contentType.parameters.get('charset'), charsetHint);
  const { type, subtype } = mediaTypeOf(contentType.value, parent);
  const label = fieldValue(header, 'content-transfer-encoding') ?? '';
  const encoding = encodingOf(label);
  return {
    source: range.source,
    start: header.end,
    end: range.end,
    context,
    header,
    headerStart: -1,
    type,
    subtype,
    parameters: contentType.parameters,
    comments: contentType.comments,
    disposition:
      rawDisposition === undefined ? undefined : parseStructured(rawDisposition, hint, context.charset),
    charsetHint: hint,
    encoding: encoding ?? 'binary',
    number: '',
    parent,
    depth: parent ? parent.depth + 1 : 0,
    children: [],
    enclosed: undefined,
    referent: undefined,
    isUnterminated: false,
    wrapping: undefined,
    headerCut: undefined,
    charsetOfHeaders: undefined,
    damage: encoding
      ? undefined
      : `its transfer encoding "${bareLabel(label).slice(0, 40)}" is unknown, so it is left as it is`,
  };
}

export function mediaType(part: Part): string {
  return `${part.type}/${part.subtype}`;
}

export function isMultipart(part: Part): boolean {
  return part.type === 'multipart';
}

export function isForwarded(part: Part): boolean {
  return part.type === 'message' && ['rfc822', 'global', 'news'].includes(part.subtype);
}

export function isPartial(part: Part): boolean {
  return mediaType(part) === 'message/partial';
}

export function isTar(part: Part): boolean {
  return (
    mediaType(part) === 'application/octet-stream' && part.parameters.get('type')?.toLowerCase() === 'tar'
  );
}

/** How a tar part is compressed: `compress`, `gzip` or nothing. */
export function conversionOf({ parameters }: Part): string | undefined {
  return /compress|gzip/.exec(
    (parameters.get('conversions') ?? parameters.get('x-conversions') ?? '').toLowerCase(),
  )?.[0];
}

/** Text, or a delivery report, which reads like it. */
export function isTextual(part: Part): boolean {
  return part.type === 'text' || (part.type === 'message' && REPORTS.test(part.subtype));
}

export function isMarkedAttachment(part: Part): boolean {
  return part.disposition?.value.toLowerCase() === 'attachment';
}

/** The sender's name for the content: decoded, but not yet safe. */
export function fileNameOf(part: Part): string | undefined {
  return part.disposition?.parameters.get('filename') || part.parameters.get('name') || part.derivedName;
}

/** A field of the part's header as one line of decoded text. */
export function fieldText(part: Part, name: string): string | undefined {
  const raw = shownValue(part, name);
  return raw === undefined ? undefined : decodedValue(part, raw);
}

/** A value from the part's header as one line of decoded text. */
export function decodedValue(part: Part, raw: string): string {
  return decodeField(raw, charsetNear(part, raw), part.context.charset);
}

/** The raw value of a field as text, with its folds and encoded words left as they are. */
export function valueAsText(part: Part, raw: string): string {
  return decodeRaw(raw, charsetNear(part, raw), part.context.charset);
}

/** The best guess at the charset of `raw`, which stands in the part's header. */
export function charsetNear(part: Part, raw: string): string | undefined {
  if (!hasLegacyBytes(raw)) return undefined;
  const declared = nearbyCharset(part);
  let message = part;
  while (!message.charsetOfHeaders && message.parent) message = message.parent;
  return isLegacyCharset(declared) ? declared : message.charsetOfHeaders?.();
}

/** Whether raw header text is neither ASCII nor UTF-8. */
export function hasLegacyBytes(raw: string): boolean {
  return /[\x80-\xff]/.test(raw) && !isUtf8(Buffer.from(raw, 'latin1'));
}

/** The first charset declared at or below the part: the best guess for raw bytes in its header. */
function nearbyCharset(part: Part): string | undefined {
  const [first] = bestFirst(part);
  return part.parameters.get('charset') ?? (first && nearbyCharset(first));
}

/** Its children, with alternatives from the last to the first, whether or not `numberParts` has sorted them yet. */
export function bestFirst({ subtype, children }: Part): Part[] {
  return subtype === 'alternative' ? children.toSorted((a, b) => b.start - a.start) : children;
}

/** The part and all below it, parents first. */
export function descendants(part: Part, found: Part[] = []): Part[] {
  found.push(part);
  for (const child of part.children) descendants(child, found);
  return found;
}

/** Without comments, quotes and blanks. */
function bareLabel(label: string): string {
  return label.replace(/\([^()]*\)|["';\s]/g, '');
}

const encodingOf = remembered((written): Encoding | undefined => {
  const label = bareLabel(written).toLowerCase();
  return label === '' ? '7bit' : ENCODINGS.find(([pattern]) => pattern.test(label))?.[1];
});

const statedType = remembered((written): { type: string; subtype: string } => {
  const value = written.toLowerCase();
  const [, type, subtype] = MEDIA_TYPE.exec(value) ?? [];
  if (type && subtype) return { type, subtype };
  if (value.startsWith('multipart')) return { type: 'multipart', subtype: 'mixed' };
  const isBinary = /^(application|image|audio|video|binary|pdf)/.test(value);
  return isBinary ? { type: 'application', subtype: 'octet-stream' } : { type: 'text', subtype: 'plain' };
});

function mediaTypeOf(value: string, parent: Part | undefined): { type: string; subtype: string } {
  return statedType(
    value === '' && parent && mediaType(parent) === 'multipart/digest' ? 'message/rfc822' : value,
  );
}

/** Content that has no MIME header of its own: something in a winmail.dat, or a uuencoded block. */
export interface Embedded {
  content: Range;
  name?: string;
  /** Guessed from the name if absent. */
  type?: string;
  charset?: string;
  contentId?: string;
  encoding?: Encoding;
  damage?: string;
  /** Why its content is not there, if it only stands in for a file. */
  absence?: string;
}
