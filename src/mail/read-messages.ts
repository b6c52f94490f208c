// The one loop, under list, show, store and the library.
import { isMarkedDeleted } from '../message/filing';
import { OpenMessage, type TreeOptions } from '../message/open-message';
import type { Filter } from '../query/filter';
import type { ReadContext } from '../sources/read-context';
import { type StoredMessage, placeOf } from '../sources/stored-message';
import { Pacer } from '../system/pacer';
import { counted } from '../system/words';

/** Which messages are wanted, and how they are to be opened. */
export interface Choice {
  filter?: Filter;
  /** Says whether a message is a further copy of one that it was asked about before. */
  isCopy?: (open: OpenMessage) => boolean;
  tree: TreeOptions;
  /** Whether the messages are handed over unread, to one who opens them in a way of its own. */
  isBare?: boolean;
}

/** A message that is open already has passed the filter. */
export type MessageStream =
  AsyncIterable<StoredMessage | OpenMessage> | Iterable<StoredMessage | OpenMessage>;

/** Opens each wanted message in turn, and closes it when the next is asked for. One that cannot be read is named, and the rest go on. */
export async function* readMessages(
  messages: MessageStream,
  choice: Choice,
  context: ReadContext,
): AsyncGenerator<OpenMessage> {
  const pacer = new Pacer();
  for await (const each of messages) {
    const open = each instanceof OpenMessage ? each : new OpenMessage(each, context, choice.tree);
    try {
      const isMatch = open === each || !choice.filter || (await passes(open, choice.filter, context));
      if (isMatch && choice.isCopy?.(open)) context.totals.copies++;
      else if (choice.isBare) yield open;
      else if (isMatch) {
        yield open.prepare();
        open.reportDamage(open.root);
        if (isMarkedDeleted(open)) context.totals.deleted++;
      }
    } catch (error) {
      context.fail(placeOf(open.message), error);
    } finally {
      open.close();
    }
    context.countSeen();
    if (pacer.isDue) await pacer.pause();
  }
  warnAtEnd(context);
}

/** Asks the filter, unless that has been done. */
export async function passes(open: OpenMessage, filter: Filter, context: ReadContext): Promise<boolean> {
  const isMatch = open.message.choice?.isMatch ?? (await filter.matches(open));
  context.noteUnsearched(open.unsearched);
  return isMatch;
}

function warnAtEnd(context: ReadContext): void {
  const { deleted, copies, unsearched } = context.totals;
  const was = (count: number): string => (count === 1 ? 'was' : 'were');
  if (deleted > 0)
    context.warn(
      'warning',
      `${counted(deleted, 'message')} that ${deleted === 1 ? 'is' : 'are'} marked as deleted, but still in the mailbox, ${was(deleted)} read too`,
    );
  if (copies > 0)
    context.warn('note', `${counted(copies, 'further copy', 'further copies')} ${was(copies)} left out`);
  if (unsearched.count === 0) return;
  const others = unsearched.count - unsearched.first.length;
  const things = counted(unsearched.count, 'message or document', 'messages or documents');
  context.warn(
    'warning',
    `${things} could not be searched in full, so the answer may be incomplete: ${unsearched.first.join('; ')}${others > 0 ? `; and ${others} more` : ''}`,
  );
}
