// What a writer is given, and what it does.
import type { OpenMessage } from '../message/open-message';
import type { FileHost } from '../system/files/whole-file';

/** Puts whole messages out in one form. */
export interface MessageWriter {
  /** Whether it wants each message only after its attachments have been stored. */
  followsFiles?: boolean;
  /** `files` are the paths at which the message's attachments have been stored. */
  write(open: OpenMessage, files: string[]): Promise<void>;
  finish?(): Promise<void>;
  /** Is called last, whatever has happened. */
  close?(): Promise<void> | void;
}

/** A file that has no name until it is committed. */
export interface PendingFile {
  /** Where it is to go, unless that is taken by then. */
  readonly path: string;
  /** Adds all of the chunks or none, and returns the number of bytes. */
  write(chunks: Iterable<Buffer>): Promise<number>;
  /** Gives up its descriptor until it is next written to. */
  pause(): void;
  commit(): Promise<boolean>;
  dispose(): void;
}

/** What has become of a message in one mailbox. */
export interface Delivery {
  path: string;
  /** The bytes that stand for it there. */
  content: () => Iterable<Buffer>;
  size: number;
  /** Whether the mailbox had it already, so that nothing was written. */
  isKnown?: boolean;
}

/** What the command does for its writers: it knows the names, asks before overwriting, and tells the user. */
export interface WriterHost {
  options: { dryrun: boolean; portable: boolean; outfile: string | undefined; prefer: string[] };
  files: FileHost;
  /** Stores a file for the message, named as -as and -directory say. Returns the path that has its bytes. */
  store(
    open: OpenMessage,
    type: string,
    suffix: string,
    content: () => Iterable<Buffer>,
  ): Promise<string | undefined>;
  /** The storage directory for a message, or without one for the run as a whole. */
  directory(open?: OpenMessage): string;
  /**
   * Begins the file at `path`, or else the -outfile. Undefined if the user refuses. A mailbox is private, is on
   * the disk before it has its name, and gets a warning if that name is taken.
   */
  begin(path: string | undefined, kind: 'mailbox' | 'other'): Promise<PendingFile | undefined>;
  /** Keeps a name from every file of the mail. */
  reserve(path: string): void;
  /** Notes a file of this run, which is not to be read as mail. */
  remember(path: string): void;
  announce(open: OpenMessage, delivery: Delivery): void;
  /** Says so if a mailbox has not got the name that it was meant to have. */
  warnIfRenamed(wanted: string, path: string): void;
  /** Says that a file of the run's own has been stored. */
  announceFile(what: string, path: string): void;
}
