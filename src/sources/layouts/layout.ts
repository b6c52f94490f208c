// What a layout is given, and what it says. A layout knows the side files that one program keeps beside its mail.
import type { AttachmentFinder, FilingFacts, FoundMessage } from '../stored-message';
import type { OpenStream } from '../streams/disk';

export interface SideFile {
  label: string;
  open(): OpenStream | Promise<OpenStream>;
}

export interface DirectoryEntry {
  name: string;
  isDirectory: boolean;
}

/**
 * A directory on the disk or in an archive. In an archive it knows only the files that the table of layouts names.
 * A tar has to be searched for a file that has not come yet, and that is done only if the file `isExpected`.
 */
export interface Directory {
  /** It is the same for every object that stands for this directory. */
  readonly key: string;
  readonly label: string;
  /** The names that lead to it, from the root of the disk or the archive, with its own. */
  readonly names: string[];
  /** Above the top of an archive is the directory in which that lies. */
  parent(): Directory | undefined;
  child(name: string): Directory;
  find(name: string, isExpected?: boolean): Promise<SideFile | undefined>;
  list(isExpected?: boolean): Promise<DirectoryEntry[]>;
}

/** A file whose name fits a layout. */
export interface LayoutFile extends SideFile {
  name: string;
  directory: Directory;
  /** How many directories lie between it and what the user has named. It is -1 if the user has named the file. */
  depth: number;
  /** Its first bytes, with one character for each. */
  head(): Promise<string>;
}

/** How a file is to be read. */
export interface Reading {
  /** It is read with some other file's messages, and has none of its own. */
  isSideFile?: boolean;
  /** What is known of the one message that it is. */
  facts?: FilingFacts;
  /** For an mbox: what is known of each message, counted from 0. */
  factsOf?(message: FoundMessage, ordinal: number): FilingFacts | undefined;
  /** It changes whenever `factsOf` may give other answers, so that an index notices. */
  version?: string;
  /** Is called if all messages of the file have been read. */
  atEnd?(): void;
  /** Where the files of its message are, if they are kept apart. */
  attachments?: AttachmentFinder;
  /** For a message that is put together from several files, of which this one gives it its label. */
  assemble?(): AsyncGenerator<FoundMessage>;
  /** Whether that message has the file's directory to itself, so that its mailbox is the one above. */
  fillsDirectory?: boolean;
}

/** Gives undefined for a file that turns out to be none of the layout's. It throws for a message that cannot be read. */
export type Layout = (file: LayoutFile) => Promise<Reading | undefined>;

export const SIDE_FILE: Reading = { isSideFile: true };
