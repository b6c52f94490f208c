// What the readers in formats.ts are given, and what they give back.
import type { Scratch } from '../mime/bytes/scratch';
import type { Range } from '../mime/bytes/source';
import type { Flag } from '../mime/message-state';
import type { ReadContext } from './read-context';
import type { MessageAccess } from './stored-message';
import type { ByteStream } from './streams/byte-stream';
import type { DiskPath, OpenStream } from './streams/disk';
import type { Role } from './trees/layout';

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
}

/** Gives the file that is kept for a part, such as "2.4", if there is one. */
export type AttachmentFinder = (part: string, scratch: Scratch) => Promise<Range | undefined>;

/** A message as a reader yields it, without a number or a name. */
export interface FoundMessage extends MessageAccess {
  /** Whether its file is a `message`, or a `mailbox`, or a `mailbox of one`, which may pass for either. */
  fileIs: 'message' | 'mailbox' | 'mailbox of one';
  /** For a file that has folders in it, such as a .pst. The messages of one folder come in a row, with one object. */
  folder?: { trail: string[]; hasSubfolders: boolean };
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
  attachments?: AttachmentFinder;
  /** The flags that its MH folder keeps for each number. */
  flagsOf?: (number: number) => Flag[];
  /** Whether it lies in the top folder of a Maildir that has others. */
  isInTopMaildir?: boolean;
  /** Whether it is a member of an archive that can be opened more than once. */
  isRepeatable?: boolean;
  open(): OpenStream | Promise<OpenStream>;
}

export type MessageReader = (input: Input, context: ReadContext) => AsyncIterable<FoundMessage>;
export type ArchiveReader = (input: Input, context: ReadContext) => AsyncIterable<TreeFile>;
export type Decompressor = (content: ByteStream) => AsyncGenerator<Buffer>;

/** The label of something inside `top`. It does without `join`, under which a member called ".." would change the label of its archive. */
export function below(top: string, ...names: string[]): string {
  return `${top.replace(/^\.\/+(?=.)/, '').replace(/\/+$/, '')}/${names.join('/')}`;
}
