// What the formats in table.ts are given, and what they give back.
import type { Stats } from 'node:fs';
import type { Scratch } from '../mime/bytes/scratch';
import type { Range } from '../mime/bytes/source';
import { Failure } from '../system/errors';
import type { Stems } from './stems';
import type { Mailbox, StoredMessage } from './stored-message';
import type { ByteStream } from './streams/byte-stream';
import { type Role, folderName, givenName, timeInMaildirName } from './trees/layout';

/** A file that may hold mail: on the disk, in an archive, or on standard input. */
export interface Input {
  /** How notes and errors name it, such as "t.zip/Mail/Inbox.mbox". */
  label: string;
  /** The same as a path from the working directory, or `-` for standard input. */
  path: string;
  /** Its own name, without the suffix of a compression that has been undone. */
  name: string;
  /** The mail folders above it. */
  trail: string[];
  /** How many archives it lies in. */
  depth: number;
  /** Whether it has just been decompressed, so that a tar in it is no further archive. */
  isDecompressed?: boolean;
  /** Seconds since the epoch. */
  modified: number | undefined;
  content: ByteStream;
  role: Role;
  /** Present if it was come upon in a tree: gives a loose message its directory and its number there. */
  enrol?: () => { mailbox: Mailbox; number: number };
  /** Where Apple Mail keeps the files of this message, if it is a .partial.emlx. */
  attachments?: AttachmentFinder;
}

/** Gives the file that is kept for a part, such as "2.4", if there is one. */
export type AttachmentFinder = (part: string, scratch: Scratch) => Promise<Range | undefined>;

/** What a format is recognised by. */
export type Sample = Pick<Input, 'content' | 'name' | 'role'>;

/** One row of the table of sources. */
export interface SourceFormat {
  name: string;
  /** What such files are usually called. A name only tells a path from a sequence, never the format. */
  suffixes: string[];
  /** Looks at the first bytes, in `content.head`. */
  recognises(sample: Sample): boolean;
  read(input: Input, reading: Reading): AsyncIterable<StoredMessage>;
}

/** Which messages of each mailbox are wanted. A format asks before it does any work for one. */
export interface Selection {
  wants(mailbox: Mailbox, number: number): boolean;
  /** A mailbox need not be read beyond this number. */
  highest(mailbox: Mailbox): number;
  /** Whether the user gave message names, which make no sense for a file that is one message. */
  hasNames: boolean;
}

/** One pass over one path of the command line. */
export interface Reading {
  selection: Selection;
  stems: Stems;
  /** Whether the command line has other paths. */
  isOneOfMany: boolean;
  /** Set if the path leads into an archive or a .pst: the label of the only member that is wanted. */
  target: string | undefined;
  /** Reads an input of any format. What goes wrong in it is named, and is not thrown. */
  read(input: Input): AsyncIterable<StoredMessage>;
  /** Names something that should have been mail but cannot be read. */
  fail(label: string, error: unknown): void;
  warn(label: string, text: string): void;
  /** Counts a file that is not mail. */
  passOver(): void;
  /** Whether this very run has written the file, which then is not among the mail to be read. */
  isOwnOutput(stats: Stats): boolean;
}

/** Whether what has this label is the target, or holds it, or lies in it. */
export function isOnTheWay({ target }: Reading, label: string): boolean {
  return target === undefined || `${target}/`.startsWith(`${label}/`) || label.startsWith(`${target}/`);
}

/** A mailbox that `input` is, or holds in the `folders` of a .pst. */
export function mailboxIn(input: Input, reading: Reading, folders: string[] = []): Mailbox {
  const name = folders.length > 0 ? below(input.label, ...folders) : input.label;
  const isNamed = name === reading.target || (folders.length === 0 && !input.enrol);
  // Apple Mail exports the mailbox Work as Work.mbox/mbox.
  const own = input.name === 'mbox' && input.trail.length > 0 ? [] : [folderName(input.name)];
  return {
    kind: 'mailbox',
    name,
    trail: [...input.trail, ...(folders.length > 0 && !input.enrol ? [] : own), ...folders],
    isOneOfMany: reading.isOneOfMany || !isNamed,
    givenName: isNamed && reading.target === undefined ? givenName(name) : undefined,
  };
}

/** What a message is called that shares its file with others. */
export function namesIn(
  mailbox: Mailbox,
  number: number,
  { stems }: Reading,
): Pick<StoredMessage, 'mailbox' | 'number' | 'stem' | 'label'> {
  return { mailbox, number, stem: stems.inMailbox(mailbox, number), label: `${mailbox.name}:${number}` };
}

/** The message that has `input` to itself, or undefined if it is not wanted. */
export function soleMessage(
  input: Input,
  reading: Reading,
  open: StoredMessage['open'],
): StoredMessage | undefined {
  const { label, path, name } = input;
  const deliveredAt = (): number | undefined => timeInMaildirName(name) ?? input.modified;
  if (input.enrol) {
    const { mailbox, number } = input.enrol();
    if (!reading.selection.wants(mailbox, number)) return undefined;
    return {
      mailbox,
      number,
      stem: reading.stems.inMailbox(mailbox, number),
      label,
      path,
      open,
      deliveredAt,
    };
  }
  if (reading.selection.hasNames) throw new NamesForOneMessage();
  const mailbox: Mailbox = {
    kind: 'file',
    name: label,
    trail: input.trail,
    isOneOfMany: reading.isOneOfMany,
  };
  return { mailbox, number: undefined, stem: reading.stems.forFile(name), label, path, open, deliveredAt };
}

/** The words are nmh's. */
export class NamesForOneMessage extends Failure {
  constructor() {
    super('cannot specify msg and file at same time!');
  }
}

/** The label of something inside `top`. It does without `join`, under which a member called ".." would change the label of its archive. */
export function below(top: string, ...names: string[]): string {
  return `${top.replace(/^\.\/+(?=.)/, '').replace(/\/+$/, '')}/${names.join('/')}`;
}
