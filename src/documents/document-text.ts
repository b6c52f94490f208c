// What reading a document gives, and the limits under which that is done. mh(1) states them.
import { Failure } from '../system/errors';

export interface DocumentText {
  text: string;
  /** Why some or all of its text is missing, such as "is locked with a password". */
  fault?: string;
}

/** The kinds of file that are read in a thread of their own, which can be stopped. */
export type GuardedFormat = 'pdf' | 'zip' | 'compound';

export const DOCUMENT_LIMITS = {
  seconds: 30,
  fileBytes: 100_000_000,
  unpackedBytes: 500_000_000,
  characters: 20_000_000,
  memoryMegabytes: 512,
};

export const DOCUMENT_FAULTS = {
  damaged: 'is damaged',
  locked: 'is locked with a password',
  tooLarge: 'is larger than the limit for a document',
  tooHungry: 'needs more memory than the limit for a document',
  tooSlow: 'takes longer than the limit for a document',
};

/** Collects a document's text. It throws once there is more than the limit. */
export class TextCollector {
  text: string = '';

  add(piece: string): void {
    if (this.text.length + piece.length > DOCUMENT_LIMITS.characters)
      throw new DocumentFault(DOCUMENT_FAULTS.tooLarge);
    this.text += piece;
  }
}

/** Its message is a `fault`. */
export class DocumentFault extends Failure {}
