// How the reading of a file changes where an index knows it, or is being built from it.
import type { FileRecorder, KnownFile } from './known-files';
import type { PlacedInput } from './message-namer';
import type { ReadContext } from './read-context';
import type { StoredMessage } from './stored-message';

/** Passes on the messages of a file that has to be read in order, less those that are ruled out. */
export async function* withoutRuledOut(
  messages: AsyncIterable<StoredMessage>,
  known: KnownFile,
  context: ReadContext,
): AsyncGenerator<StoredMessage> {
  const { totals } = context;
  const passedOver = totals.passedOver + known.passedOver;
  let end =
    known.isClean && known.count > 0 && context.index?.mayLeaveEarly && known.form === 'other'
      ? known.count
      : Infinity;
  while (end > 0 && end < Infinity && known.rulesOut(end - 1)) end--;
  let ordinal = 0;
  for await (const message of end === 0 ? [] : messages) {
    if (known.rulesOut(ordinal++)) context.countRuledOut(1);
    else yield message;
    if (ordinal === end) break;
  }
  if (ordinal !== end) return;
  context.countRuledOut(known.count - end);
  totals.passedOver = passedOver;
}

/** Passes on the messages of a file, and tells `recorder` of them. */
export async function* recorded(
  messages: AsyncIterable<StoredMessage>,
  input: PlacedInput,
  recorder: FileRecorder,
  { totals }: ReadContext,
): AsyncGenerator<StoredMessage> {
  const before = { ...totals };
  let [count, areAlone, arePlaced] = [0, true, true];
  for await (const message of messages) {
    count++;
    areAlone &&= message.mailbox.kind === 'file' || message.mailbox === input.inDirectory?.numbering.mailbox;
    arePlaced &&= message.place?.source === input.content.range?.source && message.place !== undefined;
    recorder.add(message.place?.start);
    yield message;
  }
  const isClean = totals.problems === before.problems;
  const form = count === 1 && areAlone ? 'message' : count > 1 && arePlaced && isClean ? 'mbox' : 'other';
  recorder.end({ form, count, isClean, passedOver: totals.passedOver - before.passedOver });
}
