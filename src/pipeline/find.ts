// The first stages: finding the messages, less those that an index rules out.
import type { FileIndex } from '../index/known-files';
import type { FolderRun } from '../sources/mh-folder';
import type { StoredMessage } from '../sources/stored-message';
import { FolderMessages } from './folder-messages';
import { inBatches } from './jobs/long-runs';
import { type Finder, type Stage, matching, openEach } from './open-each';
import type { MailInput, Run } from './plan';

export async function finderOf(input: MailInput, index: FileIndex | undefined, run: Run): Promise<Finder> {
  const { context, onLastMatch } = run;
  const indexed = index && (await import('../index/indexed-reading'));
  if ('paths' in input) {
    const { messagesAt } = await import('../sources/paths');
    return (own) => messagesAt(input.paths, own, index && indexed?.guideOf(index));
  }
  context.totals.expected = input.folders.reduce((sum, { numbers }) => sum + numbers.length, 0);
  const folders = input.folders.map((each) => (index && indexed?.neededIn(each, index, context)) ?? each);
  const [first, ...others] = folders;
  if (!first || !onLastMatch) return () => new FolderMessages(folders);
  const last = await lastMatchIn(first, run);
  if (last?.number === undefined) return () => new FolderMessages(others);
  onLastMatch(last.number);
  const before = { ...first, numbers: first.numbers.subarray(0, first.numbers.indexOf(last.number)) };
  return () => new FolderMessages([before, last, ...others]);
}

/** Searches from the end. A message that cannot be read counts as a match, to be named when its turn comes. */
async function lastMatchIn(folder: FolderRun, run: Run): Promise<StoredMessage | undefined> {
  const match = matching(run);
  const mayMatch: Stage = (open) => new Promise<boolean>((answer) => answer(match(open))).catch(() => true);
  const bare = { ...run, plan: { ...run.plan, isBare: true }, jobs: undefined, task: undefined };
  const backwards = inBatches(
    () => new FolderMessages([{ ...folder, numbers: folder.numbers.toReversed() }]),
    bare,
  );
  for await (const { message, filterResult } of openEach(backwards, [mayMatch], bare))
    // What could not be searched in it has been counted now.
    return { ...message, filterResult: filterResult && { ...filterResult, unsearched: undefined } };
  return undefined;
}
