// What reading a document gives, and the limits under which that is done. mh(1) states them.
import { Failure } from '../errors';

/** All of it is plain data. Without a fault, its reader vouches that it has read the whole document. */
export interface DocumentText {
  /** The text as the document's own program shows it, in pieces. */
  shown: string[];
  /** Other ways to write some of it, such as a cell's number without its format. They are searched and not printed. */
  variants: string[];
  /** Why some or all of its text is missing, such as "is locked with a password". */
  faults: string[];
  /** How many pictures, sounds and films in it have not been read. */
  media: number;
  /** The files that are embedded in it, which are yet to be read. */
  files: { name: string; bytes: Uint8Array }[];
  usedOcr: boolean;
}

/** The kinds of file that are read in a thread of their own, which can be stopped. */
export type GuardedFormat = 'pdf' | 'zip' | 'compound' | 'xls' | 'xml' | 'rtf' | 'picture';

export const DOCUMENT_LIMITS = {
  seconds: 30,
  /** For OCR of one picture or page. It does not count towards the time of its document. */
  ocrSeconds: 300,
  fileBytes: 100_000_000,
  unpackedBytes: 500_000_000,
  characters: 20_000_000,
  memoryMegabytes: 256,
  /** PDFium holds the whole file, and under OCR the picture of a page. */
  pdfMegabytes: 512,
  /** For all that is inside one attached file. */
  depth: 8,
  files: 10_000,
};

export const DOCUMENT_FAULTS = {
  damaged: 'is damaged',
  locked: 'is locked with a password',
  unknown: 'is in a format that cannot be read',
  tooLarge: 'is larger than the limit for a document',
  tooDeep: 'lies deeper than the limit for files within files',
  tooHungry: 'needs more memory than the limit for a document',
  tooSlow: 'takes longer than the limit for a document',
  onlyScanned: 'is only scanned',
};

/** Its message is a fault. */
export class DocumentFault extends Failure {}

export function withoutText(...faults: string[]): DocumentText {
  return { shown: [], variants: [], faults, media: 0, files: [], usedOcr: false };
}
