// What the main thread and a job send each other.
import type { TreeOptions } from '../../message/open-message';
import { memoryRange } from '../../mime/bytes/source';
import type { FilterSettings } from '../../query/filter';
import type { FilterOptions } from '../../query/filter-switches';
import { type PackedMessage, unpack } from '../../sources/packed-message';
import type { Excerpt, Mailbox, StoredMessage } from '../../sources/stored-message';

/** What a job is started with. */
export interface JobOrders {
  /** The command line, if the job is to do the command's own work too, and not only to filter. */
  argv: string[] | undefined;
  options: FilterOptions & Pick<TreeOptions, 'prefer'> & { charset: string | undefined };
  settings: FilterSettings;
}

/** A mailbox as plain data. */
export type MailboxInfo = Omit<Mailbox, 'folder' | 'message'> & { folderPlace?: 'alone' | 'top' | 'below' };

/** A job reads a message of an MH folder itself, and finds any other among the bytes of its batch. */
export type Task = number | PackedTask;
export type PackedTask = PackedMessage & { start: number; end: number };

export interface BatchRequest {
  /** Runs of tasks, each from one mailbox. */
  runs: { mailbox: MailboxInfo; tasks: Task[] }[];
  bytes: SharedArrayBuffer | undefined;
}

/** What became of a message. Whatever is left undone, the main thread does when the message's turn comes. */
export type Outcome =
  | typeof NO_MATCH
  /** It matched, and this is what the command printed for it. */
  | string
  | { isMatch?: boolean; excerpt?: Excerpt; unsearched?: string[]; done?: { text: string; result: unknown } };

export const NO_MATCH = 0;

export function infoOf({ mailbox, label, number }: StoredMessage): MailboxInfo {
  const folderPlace = !mailbox.isOneOfMany ? 'alone' : label === String(number) ? 'top' : 'below';
  return {
    ...mailbox,
    folder: undefined,
    message: undefined,
    folderPlace: mailbox.folder && folderPlace,
  } as MailboxInfo;
}

export function messageOfTask(task: PackedTask, mailbox: Mailbox, bytes: SharedArrayBuffer): StoredMessage {
  return unpack(task, mailbox, () => ({
    range: memoryRange(Buffer.from(bytes, task.start, task.end - task.start)),
  }));
}
