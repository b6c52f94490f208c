// What the readers in formats.ts are given, and what they give back.
import { withSlashes } from '../system/platform/paths';
import type { Directory } from './layouts/layout';
import type { ReadContext } from './read-context';
import type { AttachmentFinder, FoundMessage } from './stored-message';
import type { ByteStream } from './streams/byte-stream';
import type { DiskPath, OpenStream } from './streams/disk';
import type { Role } from './trees/names';

/** A file that may hold mail: on the disk, in an archive, or on standard input. */
export interface Input {
  /** How notes and errors name it, such as "t.zip/Mail/Inbox.mbox". */
  label: string;
  /** Its own name, without the suffix of a compression that has been undone. */
  name: string;
  role: Role;
  /** Whether it is one message even if it seems to hold more. */
  mustStayWhole?: boolean;
  content: ByteStream;
  /** Gives the same bytes once more, unless they come from a pipe or a tar. */
  reopen?: () => Promise<ByteStream> | ByteStream;
  /** Where Apple Mail keeps the files of this message, if it is a .partial.emlx. */
  attachments?: AttachmentFinder;
  /** The directory in which it lies, unless it comes from a pipe. */
  directory?: () => Directory;
}

/** A file in a directory or an archive. */
export interface TreeFile {
  /** The directories between the top of the tree and the file. */
  directories: string[];
  name: string;
  /** Present for a file on the disk. */
  path?: DiskPath;
  /** Given where the file's neighbours say more than its name does. */
  role?: Role;
  /** Seconds since the epoch. */
  modified?: number;
  /** Whether it lies in the top folder of a Maildir that has others. */
  isInTopMaildir?: boolean;
  /** Whether it is a member of an archive that can be opened more than once. */
  isRepeatable?: boolean;
  /** Present for a member of an archive. */
  directory?(): Directory;
  /** Present for a member of an archive, which may be opened only once: its first bytes. */
  head?(): Promise<string>;
  open(): OpenStream | Promise<OpenStream>;
}

export type MessageReader = (input: Input, context: ReadContext) => AsyncIterable<FoundMessage>;
export type ArchiveReader = (input: Input, context: ReadContext) => AsyncIterable<TreeFile>;
export type Decompressor = (content: ByteStream) => AsyncGenerator<Buffer>;

/** The label of something inside `top`. It does without `join`, under which a member called ".." would change the label of its archive. */
export function below(top: string, ...names: string[]): string {
  return `${top.replace(/^\.\/+(?=.)/, '').replace(/\/+$/, '')}/${withSlashes(names.join('/'))}`;
}
