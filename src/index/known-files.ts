// What an index knows of the files on the disk, as far as the reading of them needs it.
import type { FileReading } from '../sources/file-guide';
import type { KnownDocuments } from '../system/documents/guarded-reader';

export interface FileSummary {
  /** One `message` that counts among those of its directory, a plain `mbox`, or any `other`. */
  form: 'message' | 'mbox' | 'other';
  count: number;
  passedOver: number;
  /** Whether it was read without a problem. Any other file is read again to its end, so that the same is said. */
  isClean: boolean;
}

/** A file that is as it was when it was indexed. Its messages are counted from 0. */
export interface KnownFile extends FileSummary {
  /** Whether the run has no need to open this message. */
  rulesOut(ordinal: number): boolean;
  /** Present if the run takes the file's overview: by ordinal, what reading would warn of, without "message" and the file's label. */
  warnings?: Map<number, string[]>;
  /** For an mbox: where each message starts. Undefined if the index fails to say. */
  offsets(): Float64Array | undefined;
}

/** Hears of a file that is being indexed. */
export interface FileRecorder {
  add(offset: number | undefined): void;
  end(summary: FileSummary): void;
}

export interface FileIndex {
  /** Whoever is given a file must leave out the messages that it rules out. */
  lookUp(file: FileReading): KnownFile | undefined;
  /** What reading gave for the documents that had no text, or needed OCR. */
  documents?: KnownDocuments;
  /** Present while an index is built. */
  record?: (file: FileReading, label?: string) => FileRecorder;
  /** Whether an archive may be left after its last wanted message. That changes what `%m` gives for later mail. */
  mayLeaveEarly: boolean;
}
