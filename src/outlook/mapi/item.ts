// An Outlook item as winmail.dat, .msg and .pst all hold it: MAPI properties, recipients and attachments.
import { type Range, chunksOf, copiesOf } from '../../mime/bytes/source';

/** The value of a property. It is read only when its chunks are asked for. */
export interface Value {
  type: number;
  size: number;
  /** Each is valid until the next. Those of a property with several values are the values in a row. */
  chunks(): Iterable<Buffer>;
  /** Present if the bytes stand in one piece in their source. */
  range?: Range;
}

/** A property that has no fixed number: the first group of its set's GUID, and its number in that set. */
export type PropertyName = readonly [set: number, id: number];

export interface Properties {
  get(property: number | PropertyName): Value | undefined;
}

export interface Item extends Properties {
  recipients(): Properties[];
  /** Each is read by its own call, so that a damaged one does not take the others with it. */
  attachments(): (() => Attachment)[];
  /** The damage that has been met in it so far, and was read past. */
  faults?(): string[];
}

export interface Attachment extends Properties {
  /** The item that is attached, if it is one. */
  item(): Item | undefined;
}

/** [MS-OXCDATA] 2.11.1. */
export const TYPE = {
  integer: 3,
  object: 0x0d,
  string: 0x1e,
  unicode: 0x1f,
  time: 0x40,
  binary: 0x102,
  multiple: 0x1000,
};

/** [MS-OXPROPS]. */
export const PROPERTY = {
  messageClass: 0x001a,
  subject: 0x0037,
  submitTime: 0x0039,
  authorName: 0x0042,
  replyEntries: 0x004f,
  replyNames: 0x0050,
  startDate: 0x0060,
  endDate: 0x0061,
  authorAddress: 0x0065,
  conversationIndex: 0x0071,
  transportHeader: 0x007d,
  recipientType: 0x0c15,
  senderName: 0x0c1a,
  senderAddress: 0x0c1f,
  displayBcc: 0x0e02,
  displayCc: 0x0e03,
  displayTo: 0x0e04,
  deliveryTime: 0x0e06,
  messageFlags: 0x0e07,
  messageStatus: 0x0e17,
  body: 0x1000,
  reportText: 0x1001,
  rtf: 0x1009,
  html: 0x1013,
  messageId: 0x1035,
  references: 0x1039,
  inReplyTo: 0x1042,
  lastVerb: 0x1081,
  flagStatus: 0x1090,
  displayName: 0x3001,
  address: 0x3003,
  creationTime: 0x3007,
  data: 0x3701,
  attachEncoding: 0x3702,
  shortName: 0x3704,
  attachMethod: 0x3705,
  longName: 0x3707,
  shortPath: 0x3708,
  longPath: 0x370d,
  mediaType: 0x370e,
  contentId: 0x3712,
  internetCodePage: 0x3fde,
  locale: 0x3ff1,
  codePage: 0x3ffd,
};

export function valueOf(type: number, range: Range): Value {
  return { type, size: range.end - range.start, chunks: () => chunksOf(range), range };
}

export function bytesOf(value: Pick<Value, 'chunks'> | undefined): Buffer {
  return Buffer.concat([...copiesOf(value?.chunks() ?? [])]);
}

/** The key under which a named property is looked up. */
export function keyOf([set, id]: PropertyName): string {
  return `${set}:${id}`;
}

/** The numbers that a .msg or .pst has given its named properties, from its two streams ([MS-PST] 2.4.7). */
export function nameMap(guids: Buffer, entries: Buffer): Map<string, number> {
  const FIRST_OWN_GUID = 3;
  const numbers = new Map<string, number>();
  for (let at = 0; at + 8 <= entries.length; at += 8) {
    const kind = entries.readUInt16LE(at + 4);
    const guid = 16 * ((kind >> 1) - FIRST_OWN_GUID);
    const hasTextName = (kind & 1) === 1;
    if (hasTextName || guid < 0 || guid + 16 > guids.length) continue;
    numbers.set(
      keyOf([guids.readUInt32LE(guid), entries.readUInt32LE(at)]),
      0x8000 + entries.readUInt16LE(at + 6),
    );
  }
  return numbers;
}
