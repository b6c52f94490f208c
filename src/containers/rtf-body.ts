import { copiesOf, memoryRange } from '../mime/bytes/source';
import { type Part, descendants, fileNameOf, isMarkedAttachment } from '../mime/part';
import { decodedChunks, firstChunkOf, startOf } from '../mime/part-content';
import type { RtfDocument } from '../outlook/rtf/reader';
import { addEmbedded } from './embedded';

/* eslint-disable @typescript-eslint/no-require-imports */
// Mail whose only body is RTF. readpst attaches such a body as a file called rtf-body.rtf.

const MAX_RTF = 100 << 20;

export function isRtfBody(part: Part): boolean {
  if (part.subtype !== 'rtf' || part.type !== 'application') return false;
  const name = fileNameOf(part);
  const hasText = (other: Part): boolean =>
    other.type === 'text' && !fileNameOf(other) && firstChunkOf(other, 1024).trim() !== '';
  return (
    (name === undefined ? !isMarkedAttachment(part) : name === 'rtf-body.rtf') &&
    !descendants(part.parent ?? part).some(hasText)
  );
}

/** The RTF stays the file that it is, and has its text and pictures below it. */
export function openRtfBody(part: Part): void {
  const document = rtfIn(part);
  if (!document) return;
  part.wrapping = 'file';
  const type = document.isHtml ? 'text/html' : 'text/plain';
  addEmbedded(part, { content: memoryRange(Buffer.from(document.text)), type, charset: 'utf-8' });
  for (const { name, bytes } of document.files) addEmbedded(part, { content: memoryRange(bytes), name });
}

/** Undefined if the part is no RTF after all, or is too large to be held. */
export function rtfIn(part: Part): RtfDocument | undefined {
  if (part.end - part.start > MAX_RTF || !startOf(part).trimStart().startsWith('{\\rtf')) return undefined;
  const { readRtf } = require('../outlook/rtf/reader') as typeof import('../outlook/rtf/reader');
  return readRtf(Buffer.concat([...copiesOf(decodedChunks(part, 'exact'))]).toString('latin1'));
}
