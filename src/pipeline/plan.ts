// What the pipeline is given, and what its stages share.
import type { IndexUse } from '../index/index-reader';
import type { FileIndex } from '../index/known-files';
import type { KernelLayout } from '../kernel/orders';
import type { OpenMessage, TreeOptions } from '../message/open-message';
import type { Filter, FilterSettings } from '../query/filter';
import type { FolderRun } from '../sources/mh-folder';
import type { PathRequest } from '../sources/paths';
import type { ReadContext } from '../sources/read-context';
import type { StoredMessage } from '../sources/stored-message';
import type { Choices } from './choices';
import type { Listed } from './label-lists';

/** Where the mail is: at paths, or in MH folders at or below the directory `top`. */
export type MailInput = { paths: PathRequest[] } | { top: string; folders: FolderRun[] };

/** Which messages are wanted, in what order, and how they are opened. It is plain data, so a job gets it as it is. */
export interface ReadPlan extends Choices, TreeOptions, FilterSettings {
  /** Whether files are named after `%m`, which depends on all the mail before, matching or not. */
  usesStems?: boolean;
  /** Whether the messages are handed over unread, to one who opens them in a way of its own. */
  isBare?: boolean;
  /** Whether the engine reads every message, without the kernel. That changes only the time. */
  isCareful?: boolean;
  /** What the files of `-only` name, if the caller has read them already. */
  labels?: Listed[];
}

/** Turns a match into plain data, such as its text, and does nothing else. If it throws, the main thread takes the message. */
export type Work<Result = unknown> = (open: OpenMessage) => Result | Promise<Result>;

/** What can be done for a message ahead of its turn. */
export interface Task<Result = unknown> {
  work: Work<Result>;
  /** Gives a layout if the kernel can write the same text as `work`. Of messages in a row, the first then has all the text, as UTF-8. */
  kernelLayout?: () => KernelLayout | undefined;
  /** Whether even one thread gains by doing it for many messages in a row, with its code in the processor's cache. */
  isQuickerInBatches?: boolean;
}

export type Numbered = Pick<StoredMessage, 'mailbox' | 'number'>;

/** Which message a result is for. The `message` itself is made only if it is asked for. */
export type Settled = Numbered & { message: () => StoredMessage };

/** What a command may add to a plan. None of it changes which messages are wanted. */
export interface Helpers {
  /** `count` includes the main thread. `script` is the program of the others, which calls `serveBatches`. */
  jobs?: { count: number | undefined; script: string };
  /** Work for the jobs, which `script` makes anew from the `orders`. A message that has gone to `take` is not given. */
  task?: Task & { orders(): unknown; take(result: unknown, settled: Settled): void };
  /** Present if an index's overview of some messages is as good as those messages. */
  takeOverview?: IndexUse['takeOverview'];
  /** An index that is being built. It hears of each file, and rules out those that it has already. */
  builder?: FileIndex;
  /** Hears of the last match in the first MH folder, before any message is given. */
  onLastMatch?: (number: number) => void;
  /** Hears of an index that was passed over, since another release made it or it has been changed. */
  onOldIndex?: (root: string) => void;
}

export interface Run extends Helpers {
  plan: ReadPlan;
  filter: Filter | undefined;
  /** A message must pass these before the filter is asked. They know all of the run, so no job can have them. */
  sieves?: ((open: OpenMessage) => boolean)[];
  context: ReadContext;
}

/** Under `-charset`, the same bytes may be other letters than the kernel takes them for. */
export function usesKernel({ plan, filter }: Run, task: Task | undefined): boolean {
  if (plan.isCareful || plan.charset !== undefined) return false;
  return filter ? filter.probes.probes.length > 0 : task?.kernelLayout?.() !== undefined;
}
