// -sort, -reverse and -threads. All the mail is read and shelved first, and the wanted messages are then given in order.
import type { OpenMessage } from '../message/open-message';
import { labelOf } from '../message/record';
import type { StoredMessage } from '../sources/stored-message';
import { NumberList } from '../system/number-list';
import type { OrderOptions } from './choices';
import { type Stage, type Supply, matching, openEach } from './open-each';
import type { Run } from './plan';
import { Shelf } from './shelf';
import { SortKeys } from './sort-keys';
import { Conversations } from './threads';

/** The first pass matches and shelves. The second takes the messages down in order, through the stages `after`. */
export async function* arranged(found: Supply, after: Stage[], run: Run): AsyncGenerator<OpenMessage> {
  const { plan: order, context } = run;
  const match = matching(run);
  const shelf = new Shelf();
  const keys = new SortKeys(order.sort);
  const conversations = order.threads ? new Conversations() : undefined;
  const areMatches = new NumberList(Int32Array);
  const shelve = async (open: OpenMessage): Promise<boolean> => {
    const isMatch = await match(open);
    if (!isMatch && !conversations) return false;
    // Whatever can fail for a damaged message comes first, so that the lists stay in step.
    const key = keys.keyOf(open);
    shelf.put(open);
    keys.add(key);
    conversations?.add(open.root, open.message.filing.threadIndex?.());
    areMatches.push(Number(isMatch));
    return false;
  };
  function* inOrder(): Generator<StoredMessage> {
    const all = Int32Array.from({ length: areMatches.length }, (_, index) => index);
    if (conversations) {
      let thread = '';
      for (const [index, depth] of inConversations(all, conversations, areMatches, keys, order)) {
        const message = shelf.take(index);
        if (depth === 0) thread = labelOf(message);
        yield { ...message, depth, thread };
      }
      return;
    }
    if (order.sort) all.sort(keys.byKey);
    for (const index of order.reverse ? all.reverse() : all) yield shelf.take(index);
  }
  try {
    // No message passes the stage, so one step takes the loop to its end.
    await openEach(found, [shelve], run).next();
    // The messages have been counted in the first pass.
    yield* openEach(inOrder(), after, run, () => context.advance());
  } finally {
    shelf.close();
  }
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
  for (let start = 0; start < all.length;) {
    const members = membersFrom(start);
    if (members.some((index) => areMatches.get(index))) starts.push(start);
    start += members.length;
  }
  const ordered = Int32Array.from({ length: starts.length }, (_, index) => starts.get(index)).sort((a, b) =>
    keys.byKey(all[a] as number, all[b] as number),
  );
  for (const start of reverse ? ordered.reverse() : ordered) yield* conversations.inOrder(membersFrom(start));
}
