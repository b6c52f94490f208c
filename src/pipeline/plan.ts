// What the pipeline is given, and what its stages share.
import type { IndexUse } from '../index/index-reader';
import type { FileIndex } from '../index/known-files';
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
  /** What the files of `-only` name, if the caller has read them already. */
  labels?: Listed[];
}

/** Turns a match into plain data, such as its text, and does nothing else. If it throws, the main thread takes the message. */
export type Work<Result = unknown> = (open: OpenMessage) => Result | Promise<Result>;

/** What a command may add to a plan. None of it changes which messages are wanted. */
export interface Helpers {
  /** `count` includes the main thread. `script` is the program of the others, which calls `serveBatches`. */
  jobs?: { count: number | undefined; script: string; onStart(): void };
  /** Work for the jobs, which `script` makes anew from the `orders`. A message that has gone to `take` is not given. */
  task?: { orders(): unknown; work: Work; take(result: unknown, message: StoredMessage): void };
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
