import { counted } from '../../system/words';
import { mayHoldMail } from '../formats';
import type { ReadContext } from '../read-context';
import type { DiskPath } from '../streams/disk';
import { type DiskFile, filesBelow } from './directory';
import { mailboxDirectories } from './names';

/** The search is only for a hint, so it stops after this many files have been opened. */
const MAX_OPENED = 500;
const MAX_LISTED = 20_000;

/** Says how much other mail lies below or beside the messages of a directory, or undefined if none does. */
export function describeUnread(
  directory: DiskPath,
  context: ReadContext,
  isRead: (file: DiskFile) => boolean,
): string | undefined {
  const folders = new Set<string>();
  let found = 0;
  let opened = 0;
  let listed = 0;
  let isPartial = false;
  for (const file of filesBelow(directory, context, () => undefined)) {
    if (isRead(file) || file.role === 'leftover' || !file.isRegular) continue;
    isPartial = opened >= MAX_OPENED || ++listed > MAX_LISTED;
    if (isPartial) break;
    if (file.role !== 'message') opened++;
    if (file.role !== 'message' && !mayHoldMail(file.path)) continue;
    found++;
    folders.add(mailboxDirectories(file.directories).join('/'));
  }
  if (found === 0)
    return isPartial
      ? 'many other files lie below or beside its messages; -recurse searches them for mail'
      : undefined;
  const files = `${isPartial ? 'at least ' : ''}${counted(found, 'more file')} of mail in ${counted(folders.size, 'folder')}`;
  return `${files} ${found === 1 ? 'lies' : 'lie'} below or beside its messages; -recurse reads all`;
}
