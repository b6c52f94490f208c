// The one way in which a caller that knows a file, such as an index, can change how it is read.
import type { Stats } from 'node:fs';
import type { ReadContext } from './read-context';
import type { StoredMessage } from './stored-message';

/** A file on the disk, and all else that decides what is read from it. */
export interface FileReading {
  /** Absolute. */
  path: string;
  stats: Stats;
  /** What its name and place make of it. */
  role: string;
  /** What its messages' mailboxes are named after. */
  naming: string;
  /** Whether all its messages are asked about, and not only some numbers. */
  isWhole: boolean;
}

/** The ways to read a file that has been opened. */
export interface FileAccess {
  /** How notes name it. The labels of its messages start with this. */
  label: string;
  messages(): AsyncGenerator<StoredMessage>;
  /** For an mbox whose messages start at `offsets`: only those that are needed. They are counted from 0. */
  messagesAt(offsets: Float64Array, isNeeded: (ordinal: number) => boolean): AsyncGenerator<StoredMessage>;
  /** Whether a message has the file to itself, and so is numbered among those of its directory. */
  isLoose(message: StoredMessage): boolean;
  /** Where a message of an mbox starts. Undefined if the file had to be unpacked or converted. */
  offsetOf(message: StoredMessage): number | undefined;
}

export interface FileRoute {
  /** Whether the file is one loose message that is not needed. In a directory, it then is not even opened. */
  isNeedless?: boolean;
  read(file: FileAccess): AsyncGenerator<StoredMessage>;
}

/**
 * Is asked about each file on the disk before it is opened. `file` is undefined for one whose messages depend on
 * more than a `FileReading` says. Without a route, the file is read as usual.
 */
export type FileGuide = (file: FileReading | undefined, context: ReadContext) => FileRoute | undefined;
