// -sort, -reverse and -threads. All the mail is read and shelved first, and the wanted messages are then given in order.
import { OpenMessage } from '../message/open-message';
import type { ReadContext } from '../sources/read-context';
import { type StoredMessage, placeOf } from '../sources/stored-message';
import { NumberList } from '../system/number-list';
import { Pacer } from '../system/pacer';
import type { OrderOptions } from './order-switches';
import { type Choice, type MessageStream, passes } from './read-messages';
import { Shelf } from './shelf';
import { SortKeys } from './sort-keys';
import { Conversations } from './threads';

export async function* arranged(
  messages: MessageStream,
  choice: Choice,
  order: OrderOptions,
  context: ReadContext,
): AsyncGenerator<StoredMessage> {
  const shelf = new Shelf();
  const keys = new SortKeys(order.sort);
  const conversations = order.threads ? new Conversations() : undefined;
  const areMatches = new NumberList(Int32Array);
  const pacer = new Pacer();
  try {
    for await (const each of messages) {
      const open = each instanceof OpenMessage ? each : new OpenMessage(each, context, choice.tree);
      try {
        const isMatch = !choice.filter || (await passes(open, choice.filter, context));
        if (isMatch || conversations) {
          shelf.put(open);
          keys.add(open);
          conversations?.add(open.root);
          areMatches.push(Number(isMatch));
        }
      } catch (error) {
        context.fail(placeOf(open.message), error);
      } finally {
        open.close();
      }
      context.countSeen();
      if (pacer.isDue) await pacer.pause();
    }
    const all = Int32Array.from({ length: areMatches.length }, (_, index) => index);
    const rows = conversations
      ? inConversations(all, conversations, areMatches, keys, order)
      : inOneRow(all, keys, order);
    for (const [index, depth] of rows) {
      // It will be counted once more when it has been handled.
      context.totals.seen--;
      yield { ...shelf.take(index), depth };
    }
  } finally {
    shelf.close();
  }
}

function* inOneRow(
  all: Int32Array,
  keys: SortKeys,
  { sort, reverse }: OrderOptions,
): Generator<[index: number, depth: undefined]> {
  if (sort) all.sort(keys.byKey);
  for (const index of reverse ? all.reverse() : all) yield [index, undefined];
}

/** A conversation takes its place by its oldest message. */
function* inConversations(
  all: Int32Array,
  conversations: Conversations,
  areMatches: NumberList,
  keys: SortKeys,
  { reverse }: OrderOptions,
): Generator<[index: number, depth: number]> {
  const groups = all.map((index) => conversations.groupOf(index));
  all.sort((a, b) => (groups[a] as number) - (groups[b] as number) || keys.byDate(a, b));
  const membersFrom = (start: number): Int32Array => {
    let end = start + 1;
    while (end < all.length && groups[all[end] as number] === groups[all[start] as number]) end++;
    return all.subarray(start, end);
  };
  const starts = new NumberList(Int32Array);
  for (let start = 0, members; start < all.length; start += members.length) {
    members = membersFrom(start);
    if (members.some((index) => areMatches.get(index))) starts.push(start);
  }
  const ordered = Int32Array.from({ length: starts.length }, (_, index) => starts.get(index)).sort((a, b) =>
    keys.byKey(all[a] as number, all[b] as number),
  );
  for (const start of reverse ? ordered.reverse() : ordered) yield* conversations.inOrder(membersFrom(start));
}
