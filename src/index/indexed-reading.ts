// How the reading of a file changes where an index knows it, or is being built from it.
import type { FileAccess, FileGuide, FileReading } from '../sources/file-guide';
import type { FolderRun } from '../sources/mh-folder';
import type { ReadContext } from '../sources/read-context';
import type { StoredMessage } from '../sources/stored-message';
import { statOf } from '../system/files/files';
import type { FileIndex, FileRecorder, KnownFile } from './known-files';

export function guideOf(index: FileIndex): FileGuide {
  return (reading, context) => {
    const known = reading && index.lookUp(reading);
    if (reading && known)
      return {
        isNeedless: known.form === 'message' && known.isClean && known.rulesOut(0),
        read: (file) => neededOf(file, reading, known, index, context),
      };
    const { record } = index;
    if (!record) return undefined;
    return {
      read: (file) =>
        reading ? recorded(file, record(reading, file.label), context) : noneOf(file, context),
    };
  };
}

/** Leaves out the messages of an MH folder that the index rules out. While it is built, it is told of the others. */
export function neededIn({ mailbox, numbers }: FolderRun, index: FileIndex, context: ReadContext): FolderRun {
  const { folder, ownersName: naming } = mailbox;
  const needed = numbers.filter((number) => {
    const path = `${folder.place.path}/${number}`;
    const stats = statOf(path);
    // What is no file cannot be indexed. Any other run reads it, and says what is wrong.
    if (!stats?.isFile()) return !index.record;
    const reading = { path, stats, role: 'mh', naming, isWhole: true };
    if (index.lookUp(reading)?.rulesOut(0)) return false;
    const recorder = index.record?.(reading);
    recorder?.add(undefined);
    recorder?.end({ form: 'message', count: 1, passedOver: 0, isClean: true });
    return true;
  });
  context.countRuledOut(numbers.length - needed.length);
  return { mailbox, numbers: needed };
}

function neededOf(
  file: FileAccess,
  { isWhole }: FileReading,
  known: KnownFile,
  { mayLeaveEarly }: FileIndex,
  context: ReadContext,
): AsyncGenerator<StoredMessage> {
  const isNeeded = (ordinal: number): boolean => {
    if (!known.rulesOut(ordinal)) return true;
    context.countRuledOut(1);
    repeatWarnings(file, known, ordinal, context);
    return false;
  };
  const offsets = known.form === 'mbox' ? known.offsets() : undefined;
  if (offsets) return file.messagesAt(offsets, isNeeded);
  // Where only some numbers are read, a message's place among them is not its place in the file.
  if (!isWhole) return file.messages();
  const canLeave = mayLeaveEarly && known.form === 'other' && known.isClean && known.count > 0;
  return canLeave ? upToLastNeeded(file, known, isNeeded, context) : allNeeded(file, isNeeded);
}

/** Says what reading the message would have said. */
function repeatWarnings(
  { label }: FileAccess,
  { warnings }: KnownFile,
  ordinal: number,
  context: ReadContext,
): void {
  const texts = warnings?.get(ordinal);
  if (!texts) return;
  for (const text of texts) context.report({ severity: 'warning', message: `message ${label}${text}` });
}

async function* allNeeded(
  file: FileAccess,
  isNeeded: (ordinal: number) => boolean,
  count: number = Infinity,
): AsyncGenerator<StoredMessage> {
  let ordinal = 0;
  for await (const message of file.messages()) {
    if (isNeeded(ordinal++)) yield message;
    if (ordinal === count) return;
  }
}

/** The rest of an archive is not unpacked, but is counted as if it had been. */
async function* upToLastNeeded(
  file: FileAccess,
  known: KnownFile,
  isNeeded: (ordinal: number) => boolean,
  context: ReadContext,
): AsyncGenerator<StoredMessage> {
  const passedOver = context.totals.passedOver + known.passedOver;
  let count = known.count;
  while (count > 0 && known.rulesOut(count - 1)) count--;
  if (count > 0) yield* allNeeded(file, isNeeded, count);
  context.countRuledOut(known.count - count);
  for (let ordinal = count; ordinal < known.count; ordinal++) repeatWarnings(file, known, ordinal, context);
  context.totals.passedOver = passedOver;
}

/** A file that cannot be indexed is read by each run. Indexing only names its faults. */
function noneOf(file: FileAccess, context: ReadContext): AsyncGenerator<StoredMessage> {
  return allNeeded(file, () => {
    context.countRuledOut(1);
    return false;
  });
}

/** Passes on the messages of a file, and tells `recorder` of them. */
async function* recorded(
  file: FileAccess,
  recorder: FileRecorder,
  { totals }: ReadContext,
): AsyncGenerator<StoredMessage> {
  const before = { ...totals };
  let count = 0;
  let areLoose = true;
  let arePlaced = true;
  for await (const message of file.messages()) {
    const offset = file.offsetOf(message);
    count++;
    areLoose &&= file.isLoose(message);
    arePlaced &&= offset !== undefined;
    recorder.add(offset);
    yield message;
  }
  const isClean = totals.problems === before.problems;
  let form: 'message' | 'mbox' | 'other' = 'other';
  if (count === 1 && areLoose) form = 'message';
  else if (count > 1 && arePlaced && isClean) form = 'mbox';
  recorder.end({ form, count, isClean, passedOver: totals.passedOver - before.passedOver });
}
