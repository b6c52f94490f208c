// The table of files whose text can be read. Their content decides, and not their name or type.
import { rtfIn } from '../containers/rtf-body';
import { copiesOf } from '../mime/bytes/source';
import { type Part, isTextual } from '../mime/part';
import { decodedChunks, decodedSize, firstChunkOf, textChunks } from '../mime/part-content';
import { effectiveType } from '../mime/selection/suffixes';
import { COMPOUND_FILE_SIGNATURE } from '../outlook/signatures';
import { renderHtml } from '../render/html/html';
import { withoutCr } from '../render/text/lines';
import { BINARY_BYTE } from '../sources/readers/recognition';
import { rethrowIfInternal } from '../system/errors';
import { DOCUMENT_FAULTS, DOCUMENT_LIMITS, type GuardedFormat } from './document-text';
import type { GuardedReader } from './guarded-reader';

/** Text in pieces, which may be asked for more than once. */
export interface FileText {
  pieces(): Iterable<string>;
  fault?: string;
}

interface DocumentFormat {
  recognises(head: string, part: Part): boolean;
  /** Our own readers take linear time, and run here. A library runs in the guarded thread. */
  read: GuardedFormat | ((part: Part) => FileText);
}

const HEAD = 2048;
/** A file of these types that is none of the formats below is damaged, and not just something else. */
const PROMISING_TYPE = /pdf$|msword$|officedocument|opendocument/;
const MARKUP_START = /^(\xef\xbb\xbf)?\s*(<\?xml[^>]*>\s*)?<(!doctype html|html|head|body)[\s>]/i;
const WIDE_START = /^(\xff\xfe|\xfe\xff)/;

const DOCUMENTS: readonly DocumentFormat[] = [
  {
    recognises: (head, part) => (isTextual(part) ? head.startsWith('%PDF-') : head.includes('%PDF-')),
    read: 'pdf',
  },
  { recognises: (head) => head.startsWith('PK\x03\x04'), read: 'zip' },
  { recognises: (head) => head.startsWith(COMPOUND_FILE_SIGNATURE), read: 'compound' },
  { recognises: (head) => head.trimStart().startsWith('{\\rtf'), read: readRtfFile },
  {
    recognises: (head, part) =>
      MARKUP_START.test(head) || (effectiveType(part) === 'text/html' && isText(head)),
    read: (part) => ({
      pieces: () => renderHtml(withoutCr(textChunks({ ...part, subtype: 'html' })), Infinity, true),
    }),
  },
  {
    recognises: (head, part) => isTextual(part) || isText(head),
    read: (part) => ({ pieces: () => textChunks(part) }),
  },
];

/** Undefined for a file that has no text, such as a picture. */
export async function textOfFile(
  part: Part,
  thread: Pick<GuardedReader, 'read'>,
): Promise<FileText | undefined> {
  const head = firstChunkOf(part, HEAD).slice(0, HEAD);
  const read = DOCUMENTS.find((format) => format.recognises(head, part))?.read;
  if (typeof read === 'function') return read(part);
  if (!read)
    return PROMISING_TYPE.test(effectiveType(part)) ? withoutText(DOCUMENT_FAULTS.damaged) : undefined;
  if (
    part.end - part.start > DOCUMENT_LIMITS.fileBytes &&
    decodedSize(part, 'exact') > DOCUMENT_LIMITS.fileBytes
  )
    return withoutText(DOCUMENT_FAULTS.tooLarge);
  const { text, fault } = await thread.read(read, Buffer.concat([...copiesOf(decodedChunks(part, 'exact'))]));
  return { pieces: () => [text], fault };
}

function isText(head: string): boolean {
  return WIDE_START.test(head) || !BINARY_BYTE.test(head);
}

function readRtfFile(part: Part): FileText {
  try {
    const document = rtfIn(part);
    if (!document) return withoutText(DOCUMENT_FAULTS.tooLarge);
    return {
      pieces: () => (document.isHtml ? renderHtml([document.text], Infinity, true) : [document.text]),
    };
  } catch (error) {
    rethrowIfInternal(error);
    return withoutText(DOCUMENT_FAULTS.damaged);
  }
}

function withoutText(fault: string): FileText {
  return { pieces: () => [], fault };
}
