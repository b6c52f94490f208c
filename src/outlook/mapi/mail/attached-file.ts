import { copiesOf, memoryRange } from '../../../mime/bytes/source';
import { FIELD_START } from '../../../mime/header/header';
import { type PlacedFile, fileInObject } from '../../placed-objects';
import { Fields } from '../fields';
import { type Item, PROPERTY, type Properties, TYPE, type Value, bytesOf, valueOf } from '../item';
import { binaryEntity } from './entities';

/** What an attachment is, as far as its properties say. */
export interface AttachedFile {
  name: string;
  /** Empty if Outlook noted none. */
  type: string;
  contentId: string;
  /** Undefined if the attachment is only a link, or its content was never downloaded. */
  data: Value | undefined;
  /** Why there is no data, if there is none. */
  absence: string;
}

const OLE_METHOD = 6;
const BY_REFERENCE = [2, 3, 4, 7];
const MAX_OBJECT = 256 << 20;
const MACBINARY_HEADER = 128;
/** The OID 1.2.840.113556.3.11.1, with which Outlook marks a file as MacBinary. */
const MACBINARY_MARK = Buffer.from('2a864886f714030b01', 'hex');

export function attachedFile(fields: Fields): AttachedFile {
  const data = fields.properties.get(PROPERTY.data);
  const placed =
    data && data.size <= MAX_OBJECT && isOleObject(fields.properties)
      ? fileInObject(bytesOf(data), fields.charset)
      : undefined;
  const isMarked = bytesOf(fields.properties.get(PROPERTY.attachEncoding)).equals(MACBINARY_MARK);
  const fork = data && dataFork(data, isMarked);
  const type = placed ? '' : fields.text(PROPERTY.mediaType).trim();
  const name = fields.text(PROPERTY.longName, PROPERTY.shortName, PROPERTY.displayName);
  const isLink = BY_REFERENCE.includes(fields.number(PROPERTY.attachMethod) ?? 0) && !data?.size;
  const content = isLink ? undefined : (fork ?? data);
  return {
    name: placed ? nameOfPlaced(placed, name) : name,
    type: fork && /macbinary|applefile/i.test(type) ? '' : type,
    contentId: fields.text(PROPERTY.contentId).replace(/^<|>$/g, ''),
    data: placed ? valueOf(TYPE.binary, memoryRange(placed.bytes)) : content,
    absence: isLink
      ? `it is only a link, to ${fields.text(PROPERTY.longPath, PROPERTY.shortPath)}`
      : 'Outlook has not kept its content',
  };
}

/** Outlook keeps signed or encrypted mail as it came, in one attachment ([MS-OXOSMIME]). This gives it as a MIME entity. */
export function securedEntityOf(item: Item, fields: Fields): Iterable<Buffer> | undefined {
  const [only, second] = fields.messageClass.includes('.smime') ? item.attachments() : [];
  if (!only || second) return undefined;
  const { data, type } = attachedFile(new Fields(only(), fields));
  if (!data) return undefined;
  const [start] = data.chunks();
  if (
    type.toLowerCase().startsWith('multipart/') ||
    FIELD_START.test(start?.toString('latin1', 0, 200) ?? '')
  )
    return data.chunks();
  return binaryEntity('Content-Type: application/pkcs7-mime; name="smime.p7m"\r\n', data.chunks());
}

function nameOfPlaced({ name, suffix }: PlacedFile, title: string): string {
  return name || (title.toLowerCase().endsWith(suffix) ? title : `${title || 'object'}${suffix}`);
}

/** Whether an attached object is one that was pasted in, such as a Word document, and not an item. */
export function isOleObject(attachment: Properties): boolean {
  return new Fields(attachment, { override: undefined }).number(PROPERTY.attachMethod) === OLE_METHOD;
}

/** The file itself, if `data` is a MacBinary wrapping: a header, the data fork, and the resource fork. */
function dataFork(data: Value, isMarked: boolean): Value | undefined {
  if (!isMarked || data.size < MACBINARY_HEADER) return undefined;
  const header = Buffer.concat([...copiesOf(sliced(data.chunks(), 0, MACBINARY_HEADER))]);
  const size = header.readUInt32BE(83);
  if (header[0] !== 0 || header[74] !== 0 || header.readUInt8(1) > 63 || size > data.size - MACBINARY_HEADER)
    return undefined;
  const { range } = data;
  if (range)
    return valueOf(data.type, {
      source: range.source,
      start: range.start + MACBINARY_HEADER,
      end: range.start + MACBINARY_HEADER + size,
    });
  return {
    type: data.type,
    size,
    chunks: () => sliced(data.chunks(), MACBINARY_HEADER, MACBINARY_HEADER + size),
  };
}

function* sliced(chunks: Iterable<Buffer>, start: number, end: number): Generator<Buffer> {
  let position = 0;
  for (const chunk of chunks) {
    yield chunk.subarray(Math.max(0, start - position), end - position);
    position += chunk.length;
    if (position >= end) return;
  }
}
