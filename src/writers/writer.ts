// What a writer is given, and what it promises.
//
// Every writer keeps this contract, and test/writers/faults.test.ts holds each row of writers.ts to it:
// 1. A file that failed never takes or replaces a name.
// 2. What is reported as stored is on the disk when the run ends.
// 3. A second run completes the work, and doubles nothing.
// 4. A cause that would fail every message stops the run.
// The host keeps it for whatever goes through `store` or `begin`. A writer that makes files by itself adds them to
// a SyncGroup, and throws errors that have the system's own as their cause.
import type { OpenMessage } from '../message/open-message';
import type { Part } from '../mime/part';
import type { NameRules } from '../system/files/name-rules';
import type { SyncGroup } from '../system/files/sync-group';
import type { FileHost } from '../system/files/whole-file';

/** The files of the message at hand. */
export interface MessageFiles {
  /** The files that the switches choose. */
  chosen(): Part[];
  /** The paths at which they have been stored so far. */
  saved: Map<Part, string>;
}

/** The numbers that a message's first and last pages bear. */
export interface PageRange {
  firstPage: string | number;
  lastPage: string | number;
}

/** Puts whole messages out in one form. */
export interface MessageWriter<Prepared = unknown> {
  /** Whether it wants each message only after its attachments have been stored. */
  followsFiles?: boolean;
  write(open: OpenMessage, files: MessageFiles): Promise<void>;
  /** Writes a small message that has no warning, given what its form's `loadPreparer` has worked out. */
  writePrepared?(open: OpenMessage, prepared: Prepared): void;
  /** Writes what it has only queued so far. */
  flush?(): void;
  /** Is called after the last message. */
  finish?(): Promise<void> | void;
  /** Is called instead if the run is stopped, to keep whatever is whole. */
  stop?(): void;
  /** Is called last, whatever has happened. */
  close?(): Promise<void> | void;
}

/** Something is `known` if the same was there already, so that nothing new has been kept. */
export type Outcome = 'stored' | 'known' | 'failed';

/** How a mailbox's new file stands to one that has its name. */
export type Coverage =
  /** It has all the mail. So it takes the place of a file that has only the start of its bytes. */
  | 'whole'
  /** Some mail could not be read. So it replaces nothing, whatever `-clobber` says. */
  | 'partial'
  /** It has only what the other lacks, and is needed even if its bytes are the same. */
  | 'addition';

/** A file that has no name until it is committed. */
export interface PendingFile {
  /** Where it is to go, unless that is taken by then. If it turns out to be known, where the same file is. */
  readonly path: string;
  /** Whether the name that it was meant to have is another file's. */
  readonly isRenamed: boolean;
  /** Whether a write has failed, after which it cannot be committed. */
  readonly isSpoilt: boolean;
  /** Adds all of the chunks or none, and returns the number of bytes. */
  write(chunks: Iterable<Buffer>): Promise<number>;
  /** Gives up its descriptor until it is next written to. */
  pause(): void;
  /** It has `failed` if the user refuses it. Any other cause is thrown. */
  commit(coverage?: Coverage): Promise<Outcome>;
  dispose(): void;
}

export interface FileRequest {
  /** Without one, it is the -outfile. */
  path: string | undefined;
  /** A mailbox is private, and is on the disk before it has its name. */
  isMailbox?: boolean;
  /** Whether the file that is there has nothing that this one lacks, and so may be replaced. */
  replaces?: boolean;
  /** A file that is no text. It has the mode and the date that this message would give it. */
  binaryFor?: OpenMessage;
}

/** The file that messages are on their way to. Its writer fills in the outcome once that is certain. */
export interface Target {
  path: string;
  outcome: Outcome;
  /** For a message that has no bytes of its own in the file: what is known of the whole file, and the message's place. */
  inDocument?: PageRange & { size: number; sha256: string };
}

/** A message in one mailbox. */
export interface Delivery {
  target: Target;
  /** The bytes that stand for it there. */
  content: () => Iterable<Buffer>;
  size: number;
  /** Whether the mailbox had it already, so that nothing was written. */
  isKnown?: boolean;
  /** Without one, it is message/rfc822. */
  type?: string;
}

/** What the command does for its writers: it knows the names, asks before overwriting, and tells the user. */
export interface WriterHost {
  options: {
    dryrun: boolean;
    unique: boolean;
    outfile: string | undefined;
    prefer: string[];
    quotes: boolean;
    attachments: boolean;
    documents: boolean;
    bates: string | undefined;
    split: string | undefined;
    /** Present if the user has said what is to become of the files that are there. */
    clobber: string | undefined;
  };
  files: FileHost;
  /** Whether some of the mail could not be read. */
  hasMissedMail(): boolean;
  /** It is synced before the run ends. */
  unsynced: SyncGroup;
  /** Stores a file for the message, named as -as and -directory say. Returns the path that has its bytes. */
  store(
    open: OpenMessage,
    type: string,
    suffix: string,
    content: () => Iterable<Buffer>,
    pages?: PageRange,
  ): Promise<string | undefined>;
  /** The path that `store` would want for that file. */
  pathFor(open: OpenMessage, type: string, suffix: string): string;
  /** What the message can be cited by, without the directories that lead to its export. */
  citationOf(open: OpenMessage): string;
  /** The storage directory for a message, or without one for the run as a whole. */
  directory(open?: OpenMessage): string;
  /** The rules of the file system that the storage directory is on. Under -portable, names are portable on any. */
  nameRules(): NameRules;
  /** Undefined if the user refuses. */
  begin(request: FileRequest): Promise<PendingFile | undefined>;
  /** The files that hold this name and its numbered forms, apart from this run's own and the mail that it reads. */
  earlierFiles(path: string): string[];
  /** Keeps a name from every file of the mail. */
  reserve(path: string): void;
  /** Notes a file of this run, which is not to be read as mail. */
  remember(path: string): void;
  /** Notes a delivery, of which the user hears only at the next `announceDeliveries`. */
  hold(open: OpenMessage, delivery: Delivery): void;
  /** Is called when the outcomes of all targets are certain. */
  announceDeliveries(): void;
  /** Says that a file of the run's own has been stored. */
  announceFile(what: string, path: string): void;
  /** Does work for an earlier message, and reports a fault with that `place`. Once all work would fail, it does none and returns false. */
  attemptFor(place: string, work: () => void): boolean;
  /** Reports a fault that is not that of one message. */
  fail(error: unknown): void;
  warn(text: string): void;
  /** A path as notes give it. */
  shown(path: string): string;
}
