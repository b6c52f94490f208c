// The drawings in Word, Excel and PowerPoint before 2007 ([MS-ODRAW]). PowerPoint's own records have the same header.
import { DOCUMENT_FAULTS, DocumentFault } from '../../system/documents/document-text';
import type { Collector } from '../collector';

/** Gives the bytes of a stream of the document, whose name may be in any letter case. They are empty if it is not there. */
export type StreamOf = (name: string) => Buffer;

export interface ArtRecord {
  type: number;
  instance: number;
  isContainer: boolean;
  body: Buffer;
}

export const ART_HEADER = 8;
const CONTAINER_VERSION = 15;
export const SHAPE_PROPERTIES = 0xf00b;
const PROPERTY = { size: 6, isComplex: 0x8000, id: 0x3fff, wordArt: 0xc0 };
/** For each type of picture record, the instances that it has (2.2.24 to 2.2.31). The next higher has a second digest. */
const PICTURES: Partial<Record<number, number[]>> = {
  0xf01a: [0x3d4],
  0xf01b: [0x216],
  0xf01c: [0x542],
  0xf01d: [0x46a, 0x6e2],
  0xf01e: [0x6e0],
  0xf01f: [0x7a8],
  0xf029: [0x6e4],
  0xf02a: [0x46a, 0x6e2],
};
const DIGEST = 16;

/** It throws where the record is not whole. */
export function recordAt(bytes: Buffer, offset: number): ArtRecord {
  const options = bytes.readUInt16LE(offset);
  const end = offset + ART_HEADER + bytes.readUInt32LE(offset + 4);
  if (end > bytes.length) throw new DocumentFault(DOCUMENT_FAULTS.damaged);
  return {
    type: bytes.readUInt16LE(offset + 2),
    instance: options >> 4,
    // PowerPoint 2007 marks some of the zips that it keeps as containers.
    isContainer:
      (options & 15) === CONTAINER_VERSION &&
      bytes.toString('latin1', offset + ART_HEADER, offset + ART_HEADER + 2) !== 'PK',
    body: bytes.subarray(offset + ART_HEADER, end),
  };
}

export function* recordsIn(bytes: Buffer): Generator<ArtRecord> {
  for (let offset = 0; offset + ART_HEADER <= bytes.length;) {
    const record = recordAt(bytes, offset);
    yield record;
    offset += ART_HEADER + record.body.length;
  }
}

/** Finds the pictures and the WordArt in a stream by their headers, since each program lays its drawings out in another way. */
export function addDrawings(bytes: Buffer, collector: Collector): void {
  for (let at = bytes.indexOf(0xf0, 3); at >= 0; at = bytes.indexOf(0xf0, at + 1)) {
    const offset = at - 3;
    if (
      offset + ART_HEADER > bytes.length ||
      offset + ART_HEADER + bytes.readUInt32LE(offset + 4) > bytes.length
    )
      continue;
    const record = recordAt(bytes, offset);
    const { type, instance, body } = record;
    if (type === SHAPE_PROPERTIES) collector.addLines(wordArtIn(record));
    if (!PICTURES[type]?.includes(instance & ~1)) continue;
    collector.addMedia(body.subarray(DIGEST * (1 + (instance & 1)) + 1));
    at += body.length;
  }
}

/** The long values of a shape's properties follow their table, in its order (2.2.9). */
export function wordArtIn({ instance: count, body }: ArtRecord): string {
  let start = PROPERTY.size * count;
  for (let index = 0; index < count && start <= body.length; index++) {
    const id = body.readUInt16LE(PROPERTY.size * index);
    const length = body.readUInt32LE(PROPERTY.size * index + 2);
    if (!(id & PROPERTY.isComplex)) continue;
    if ((id & PROPERTY.id) === PROPERTY.wordArt)
      return body.toString('utf16le', start, start + length).replaceAll('\0', '');
    start += length;
  }
  return '';
}
