import type { IndexUse } from '../index/index-reader';
import type { OpenMessage } from '../message/open-message';
import type { Mailbox, StoredMessage } from '../sources/stored-message';

/** What a command does with the messages that were named. */
export interface Visitor<Result = unknown> {
  /** How much of the selection goes into the context and sequences. */
  records: 'everything' | 'all but cur' | 'nothing';
  /** Whether all messages of a folder are meant if none is named, and not just the current one. */
  readsAll?: boolean;
  /** Whether `visit` does nothing but print and return plain data, and depends on no other message. */
  worksInJobs?: boolean;
  /** Whether it names files after `%m`. */
  usesStems?: boolean;
  /** Whether it opens the messages itself. */
  isBare?: boolean;
  /** Present if an index's overview of some messages is as good as visiting them. */
  takeOverview?: IndexUse['takeOverview'];
  /** Is called before the first message of a folder, mailbox or file. */
  startMailbox?(mailbox: Mailbox): void;
  /** Is called before each message. */
  startMessage?(message: StoredMessage): void;
  visit(message: OpenMessage): Promise<Result> | Result;
  /** Is given what `visit` returned. */
  collect?(message: StoredMessage, result: Result): void;
}
