// The parts of the message at hand, parents first. mime/part.ts has the engine's record of a part.
import { endsInAnyCase, equalsInAnyCase } from './bytes';
import { Header } from './header';

export enum Kind {
  PlainText,
  Html,
  OtherText,
  Multipart,
  /** message/rfc822 */
  Forwarded,
  /** message/delivery-status, which reads like text. */
  Report,
  /** Anything else, such as a picture. */
  Binary,
}

export enum Encoding {
  None,
  QuotedPrintable,
  Base64,
}

const MAX_PARTS = 128;

/** A range whose start is 0 is missing. */
@unmanaged
export class Part extends Header {
  end: usize;
  kind: Kind;
  transferEncoding: Encoding;
  typeStart: usize;
  subtypeStart: usize;
  typeEnd: usize;
  boundaryStart: usize;
  boundaryEnd: usize;
  charsetStart: usize;
  charsetEnd: usize;
  nameStart: usize;
  nameEnd: usize;
  /** Whether it has a name that needs decoding, and so may be anything, even empty. */
  hasEncodedName: bool;
  isAttachment: bool;
  /** Whether it has the parameter delsp, with which flowed text may break a line inside a word. */
  mayBreakWords: bool;
  /** Whether it has the parameter format, as flowed text does. */
  hasFormat: bool;
  hasSmimeType: bool;
  parent: Part | null;
  firstChild: Part | null;
  lastChild: Part | null;
  previous: Part | null;
  next: Part | null;

  get isText(): bool {
    return this.kind == Kind.PlainText || this.kind == Kind.Html || this.kind == Kind.OtherText;
  }

  get hasPlainName(): bool {
    return this.nameEnd > this.nameStart && !this.hasEncodedName;
  }

  get mayHaveName(): bool {
    return this.nameEnd > this.nameStart || this.hasEncodedName;
  }

  hasSubtype(subtype: string): bool {
    return equalsInAnyCase(this.subtypeStart, this.typeEnd, subtype);
  }

  nameMayEndIn(suffix: string): bool {
    return this.hasEncodedName || endsInAnyCase(this.nameStart, this.nameEnd, suffix);
  }
}

const PART_SIZE = (offsetof<Part>() + 3) & ~3;
const PARTS = memory.data(MAX_PARTS * ((offsetof<Part>() + 3) & ~3), 16);

export let partCount = 0;

export function partAt(index: i32): Part {
  return changetype<Part>(PARTS + (index as usize) * PART_SIZE);
}

export function forgetParts(): void {
  partCount = 0;
}

/** Returns null if the message has too many. */
export function addPart(parent: Part | null): Part | null {
  if (partCount == MAX_PARTS) return null;
  const part = partAt(partCount++);
  memory.fill(changetype<usize>(part), 0, PART_SIZE);
  if (!parent) return part;
  const previous = parent.lastChild;
  if (previous) previous.next = part;
  else parent.firstChild = part;
  part.previous = previous;
  part.parent = parent;
  parent.lastChild = part;
  return part;
}
