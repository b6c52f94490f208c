import { readRtf } from '../../outlook/rtf/reader';
import { renderHtml } from '../../render/html/html';
import { DOCUMENT_FAULTS } from '../../system/documents/document-text';
import type { Collector } from '../collector';

/** What the reader calls a picture, which has no name of its own. */
const PICTURE_NAME = /^image\d+\.(png|jpg|emf|wmf|bmp|pict|bin)$/;
/** Zeros after the last brace are only padding. */
const LOST_BYTES = /(?<!\0)\0{16,}[^\0}]*\}/;

export function readRtfDocument(bytes: Buffer, collector: Collector): void {
  const source = bytes.toString('latin1').trimStart();
  const { text, asides, isHtml, isWhole, files } = readRtf(source);
  for (const piece of isHtml ? renderHtml([text], Infinity, true) : [text])
    collector.add(piece.replaceAll('\r', ''));
  collector.addLines(asides.replaceAll('\r', ''));
  for (const { name, bytes: content } of files) {
    if (PICTURE_NAME.test(name)) collector.addMedia(content);
    else collector.addFile(name, content);
  }
  // Only after \bin may RTF have other bytes than text.
  const hasLostBytes = LOST_BYTES.test(source) && !source.includes('\\bin');
  if (!isWhole || hasLostBytes) collector.addFault(DOCUMENT_FAULTS.damaged);
}
