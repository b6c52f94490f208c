import type { FolderMarks } from '../mh/sequences';
import type { Scratch } from '../mime/bytes/scratch';
import type { Range } from '../mime/bytes/source';
import type { DiskPlace } from '../mime/bytes/disk-place';
import type { Flag, Kind } from '../mime/message-state';

/** Something that holds numbered messages, or stands for a file that is one message. */
export interface Mailbox {
  kind: 'folder' | 'mailbox' | 'file';
  /** The name of an MH folder, or else a label that can be given back as a path. */
  name: string;
  /** Its place among the directories and folders of the export, which `%{folder}` stands for. */
  trail: string[];
  /** The folder as its owner saw it, such as "Inbox/Bills". A message file on its own has none. */
  ownersName: string | undefined;
  /** Whether it is one file without folders, such as an mbox. */
  isFile?: boolean;
  /** Whether the run may read other mailboxes too, whose messages have the same numbers. */
  isOneOfMany: boolean;
  /** For a path on the command line: its base name, which `%m` starts with if there are others. */
  givenName?: string;
  /** How many of its messages are selected, if that is known beforehand. */
  selected?: number;
  folder?: MhFolder;
}

/** Where an MH folder is, and how it was reached. */
export interface FolderPlace {
  name: string;
  path: string;
  /** Given if it is one of a tree of folders that is read whole. */
  inTree?: 'top' | 'below';
}

/** An MH folder as it is read. Its messages can be opened in any order. */
export interface MhFolder {
  place: FolderPlace;
  message(number: number): StoredMessage;
  /** Its sequences, as they were before the run. */
  marks(): FolderMarks;
  isIn(sequence: keyof FolderMarks['runs'], number: number): boolean;
}

/** What is known of a message apart from its own text. All of it is plain data. */
export interface FilingFacts {
  /** The flags that are kept outside the message. Without even an empty list, its header decides. */
  flags?: Flag[];
  /** The tags that are kept outside the message, as IMAP's keywords. */
  keywords?: string[];
  kind?: Kind;
  /** The folders in which its owner saw it, where those are not the mailbox that it lies in. */
  mailboxes?: string[];
  /** What its labels from Gmail mean, where those are not in its header: "inbox", "important", "category social". */
  labelMeanings?: string[];
  /** Whether it has been filed in its mailbox, so that Gmail's labels in its header are out of date. */
  isFiled?: boolean;
  /** Outlook's index of its conversation, in base64, where its header may lack that as Thread-Index. */
  threadIndex?: string;
  /** When it arrived, if its mailbox has noted that. Times are in seconds since the epoch. */
  arrivedAt?: number;
  /** Whether `arrivedAt` may only be the time at which a program fetched, copied or exported it. */
  isArrivalInDoubt?: boolean;
  /** When the file that holds it was last changed. */
  modifiedAt?: number;
}

/** `FilingFacts`, each worked out only when it is asked for. A reader makes it, and all others pass it on whole. */
export type Filing = { [Name in keyof FilingFacts]: () => FilingFacts[Name] };

/** What a reader knows of a message. Once it is asked for the next one, the bytes of this one are closed. */
export interface MessageAccess {
  open: (scratch: Scratch) => OpenFile;
  /** The header alone, from a format in which the whole message is costly to put together. */
  header?: () => Range;
  /** For a message of an mbox: all its bytes there, from its `From ` line on. */
  place?: Range;
  filing: Filing;
}

/** Gives the file that is kept for a part, such as "2.4", if there is one. */
export type AttachmentFinder = (part: string, scratch: Scratch) => Promise<Range | undefined>;

/** A message as a reader yields it, without a number or a name. */
export interface FoundMessage extends MessageAccess {
  /** Whether its file is a `message`, or a `mailbox`, or a `mailbox of one`, which may pass for either. */
  fileIs: 'message' | 'mailbox' | 'mailbox of one';
  /** For a message of an mbox: how far from the start of that its `From ` line is. */
  offset?: number;
  /** For a file that has folders in it, such as a .pst. The messages of one folder come in a row, with one object. */
  folder?: { trail: string[]; hasSubfolders: boolean };
}

/** A message with its place and its names. */
export interface StoredMessage extends MessageAccess {
  mailbox: Mailbox;
  /** Its number in its folder or mailbox. A file on its own has none. */
  number: number | undefined;
  /** What `%m` stands for. No other message of the run has the same. */
  stem: string;
  /** How notes and errors name it, after the word "message". */
  label: string;
  /** The file that holds it. Inside an archive, the member's name follows that of the archive. */
  path: string;
  /** For a message of an MH folder: the permissions that files from it are to have. */
  mode?: () => number;
  /** Present if a job or an earlier pass has asked the filter about it. */
  filterResult?: FilterResult;
  /** A bit for each of the filter's probes that the kernel has answered with no. */
  failedProbes?: number;
  /** Under `-threads`, how many messages stand above it in its conversation. */
  depth?: number;
  /** Under `-threads`, the label of the first message of its conversation. */
  thread?: string;
}

export interface FilterResult {
  isMatch: boolean;
  excerpt?: Excerpt;
  /** Under `-containing`, the numbers of the parts that have the words. */
  files?: string[];
  unsearched?: Gap[];
}

export const NO_MATCH: FilterResult = { isMatch: false };

/** Something that could not be searched, and might have changed the answer. */
export interface Gap {
  /** A `file` or message; pictures, sound and film; a `person` without an address; or what only Gmail's labels would tell. */
  kind: 'file' | 'media' | 'person' | 'label';
  count: number;
  sentence: string;
  /** The person's name, or the term of the query that asks for the label. */
  name?: string;
}

/** The words around a match, and the file that they are in. */
export interface Excerpt {
  before: string;
  match: string;
  after: string;
  file?: string;
}

export interface OpenFile {
  range: Range;
  /** Whether it is all of a file that was not searched for further messages. */
  isUnsplit?: boolean;
  /** What was wrong with the container, though the message could be had. */
  warnings?: string[];
  /** What the message should have held but does not, because it could not be read. */
  losses?: string[];
  /** If `range` is a copy in memory: where the same bytes can be read again. */
  onDisk?: DiskPlace;
  /** The message as standard MIME, if `range` is only a wrapping around another format. */
  converted?(): OpenFile;
  close?: () => void;
}

/** How an error names a message, or one of its parts. A bare number needs its folder beside it. */
export function placeOf({ label, number, mailbox }: StoredMessage, partNumber: string = ''): string {
  const name = partNumber ? `message ${label} part ${partNumber}` : `message ${label}`;
  return mailbox.folder && label === String(number) ? `${name} in +${mailbox.name}` : name;
}
