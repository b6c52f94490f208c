// The one loop, under list, show, store and the library.
import { isMarkedDeleted } from '../message/filing';
import { OpenMessage, type TreeOptions } from '../message/open-message';
import type { Filter } from '../query/filter';
import type { ReadContext } from '../sources/read-context';
import { placeOf, type StoredMessage } from '../sources/stored-message';
import { Pacer } from '../system/pacer';
import { counted } from '../system/words';

/** Which messages are wanted, and how they are to be opened. */
export interface Choice {
  filter?: Filter;
  tree: TreeOptions;
}

/**
 * Opens each wanted message in turn, and closes it when the next is asked for. One that cannot be read is
 * named, and the rest go on. A message that is open already has passed the filter.
 */
export async function* readMessages(
  messages: AsyncIterable<StoredMessage | OpenMessage> | Iterable<StoredMessage | OpenMessage>,
  { filter, tree }: Choice,
  context: ReadContext,
): AsyncGenerator<OpenMessage> {
  const pacer = new Pacer();
  let deleted = 0;
  for await (const each of messages) {
    const open = each instanceof OpenMessage ? each : new OpenMessage(each, context, tree);
    try {
      if (open === each || !filter || filter(open)) {
        yield open.prepare();
        open.reportDamage(open.root);
        if (isMarkedDeleted(open)) deleted++;
      }
    } catch (error) {
      context.fail(placeOf(open.message), error);
    } finally {
      open.close();
    }
    context.totals.seen++;
    context.advance();
    if (pacer.isDue) await pacer.pause();
  }
  if (deleted > 0)
    context.warn(
      'warning',
      `${counted(deleted, 'message')} that ${deleted === 1 ? 'is' : 'are'} marked as deleted, but still in the mailbox, ${deleted === 1 ? 'was' : 'were'} read too`,
    );
}
