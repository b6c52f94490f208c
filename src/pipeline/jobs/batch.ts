// What a job is given, and what it gives back. All of it is plain data.
import type { FolderMarks } from '../../mh/sequences';
import { memoryRange } from '../../mime/bytes/source';
import { folderMailbox } from '../../sources/mh-folder';
import { type PackedMessage, unpack } from '../../sources/packed-message';
import type { ReadContext } from '../../sources/read-context';
import type {
  FilterResult,
  FolderPlace,
  Mailbox,
  OpenFile,
  StoredMessage,
} from '../../sources/stored-message';

/** Messages in runs, each from one mailbox. */
export interface Batch<Box = Mailbox> {
  runs: { mailbox: Box; items: Uint32Array | PackedItem[] }[];
  bytes?: ArrayBufferLike;
}

/** A message of an MH folder is only a number, since a job reads it itself. Any other is among the batch's bytes. */
export type PackedItem = PackedMessage & { start: number; end: number } & Pick<OpenFile, 'onDisk'>;
export type MailboxData = Omit<Mailbox, 'folder'> | { place: FolderPlace; marks: FolderMarks };

/** What has become of a message. */
export const Verdict = {
  /** The engine has to open it. */
  Open: 0,
  /** The kernel is sure that it does not match. */
  RuledOut: 1,
  /** The command's work on it is done. */
  Done: 2,
  /** It is left to the main thread, since a job would only meet a warning and give it up. */
  MayWarn: 3,
} as const;

/** A table with a row for each message of a batch. */
export interface Outcomes {
  verdicts: Uint8Array;
  /** A bit for each of the filter's probes that the kernel has answered with no. */
  failedProbes: Uint32Array;
  /** The answers that the matcher has given. */
  filterResults: (FilterResult | undefined)[];
  /** By row, what the work returned for messages that are done. */
  results: Map<number, unknown>;
  /** A fault of our own that the job met. */
  fault?: string;
  /** An error that the kernel met, after which it left all the batch to the engine. */
  kernelFault?: string;
}

/** All its messages are open. */
export function emptyOutcomes({ runs }: Batch): Outcomes {
  const rows = runs.reduce((sum, { items }) => sum + items.length, 0);
  return {
    verdicts: new Uint8Array(rows),
    failedProbes: new Uint32Array(rows),
    filterResults: [],
    results: new Map(),
  };
}

export function messageOf(item: number | PackedItem, mailbox: Mailbox, { bytes }: Batch): StoredMessage {
  if (typeof item === 'number') return mailbox.folder?.message(item) as StoredMessage;
  const content = Buffer.from(bytes as ArrayBufferLike, item.start, item.end - item.start);
  return unpack(item, mailbox, () => ({ range: memoryRange(content), onDisk: item.onDisk }));
}

export function toData({ runs, bytes }: Batch): Batch<MailboxData> {
  const dataOf = ({ folder, ...rest }: Mailbox): MailboxData =>
    folder ? { place: folder.place, marks: folder.marks() } : rest;
  return { runs: runs.map(({ mailbox, items }) => ({ mailbox: dataOf(mailbox), items })), bytes };
}

export function fromData({ runs, bytes }: Batch<MailboxData>, context: ReadContext): Batch {
  const mailboxOf = (data: MailboxData): Mailbox =>
    'place' in data ? folderMailbox(data.place, () => data.marks, context) : data;
  return { runs: runs.map(({ mailbox, items }) => ({ mailbox: mailboxOf(mailbox), items })), bytes };
}
