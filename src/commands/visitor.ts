import type { OpenMessage } from '../message/open-message';
import type { Helpers, Settled, Task } from '../pipeline/plan';
import type { Mailbox } from '../sources/stored-message';
import type { TaskOrders } from './job-program';

/** What a command does with the messages that were named. */
export interface Visitor<Result = unknown> extends Pick<Helpers, 'takeOverview' | 'builder'> {
  /** How much of the selection goes into the context and sequences. */
  records: 'everything' | 'all but cur' | 'nothing';
  /** Whether all messages of a folder are meant if none is named, and not just the current one. */
  readsAll?: boolean;
  /** Is called before the first message of a folder, mailbox or file. */
  startMailbox?(mailbox: Mailbox): void;
  /** Handles a message in its turn. */
  visit(open: OpenMessage): Promise<void> | void;
  /** A visit in two halves, for jobs: any thread can do the `work` ahead of time, and its result is taken in turn. */
  task?: Task<Result> & { orders(): TaskOrders; take(result: Result, message: Settled['message']): void };
}
