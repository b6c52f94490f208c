import { readRtf } from '../../outlook/rtf/reader';
import { renderHtml } from '../../render/html/html';
import { DOCUMENT_FAULTS } from '../../system/documents/document-text';
import type { Collector } from '../collector';

/** What the reader calls a picture, which has no name of its own. */
const PICTURE_NAME = /^image\d+\.(png|jpg|emf|wmf|bmp|pict|bin)$/;

export function readRtfDocument(bytes: Buffer, collector: Collector): void {
  const { text, asides, isHtml, isWhole, files } = readRtf(bytes.toString('latin1').trimStart());
  for (const piece of isHtml ? renderHtml([text], Infinity, true) : [text])
    collector.add(piece.replaceAll('\r', ''));
  collector.addLines(asides.replaceAll('\r', ''));
  for (const { name, bytes: content } of files) {
    if (PICTURE_NAME.test(name)) collector.addMedia(content);
    else collector.addFile(name, content);
  }
  if (!isWhole) collector.addFault(DOCUMENT_FAULTS.damaged);
}
