// libpff's pffexport makes a directory for each item of a .pst, with its properties, header, body and files apart.
import { Scratch } from '../../mime/bytes/scratch';
import type { Kind } from '../../mime/message-state';
import { Failure } from '../../system/errors';
import type { ReadContext } from '../read-context';
import { accessTo } from '../readers/outlook';
import type { FoundMessage } from '../stored-message';
import { type Directory, type Layout, SIDE_FILE } from './layout';
import { ITEM_DIRECTORY, PROPERTIES_FILE, itemIn, mainFileOf, unescaped } from './pffexport-item';
import { type SideFiles, perDirectory } from './side-files';

const KINDS: Partial<Record<string, Kind>> = {
  Appointment: 'event',
  Contact: 'contact',
  DistributionList: 'contact',
  Task: 'task',
  Note: 'note',
  Activity: 'note',
};
const TOP_OF_EXPORT = /\.(export|recovered|orphans)$/;
/** The directories that stand above the folders which the owner saw. */
const ABOVE_FOLDERS = /^(Root - Mailbox\/)?(IPM_SUBTREE|Top of [^/]+)(\/|$)/;

export function pffexport(sideFiles: SideFiles): Layout {
  const { context } = sideFiles;
  const mainFileIn = perDirectory(mainFileOf);
  return async (file) => {
    const { name, directory, depth } = file;
    // An attached item lies inside the one that it is attached to, so the outermost of those that are read counts.
    const firstRead = Math.max(0, directory.names.length - 1 - Math.max(0, depth));
    const level = directory.names.findIndex((each, index) => index >= firstRead && ITEM_DIRECTORY.test(each));
    if (level < 0) return undefined;
    let item = directory;
    while (item.names.length > level + 1) item = item.parent() as Directory;
    const main = await mainFileIn(item);
    if (main === undefined && item.names.some((each) => TOP_OF_EXPORT.test(each)))
      throw new Failure('it belongs to an item whose header and text are missing from the export');
    if (main === undefined) return undefined;
    if (item.key !== directory.key || name !== main) return SIDE_FILE;
    const kind = KINDS[ITEM_DIRECTORY.exec(item.names.at(-1) ?? '')?.[1] ?? ''] ?? 'mail';
    if (
      kind === 'mail' &&
      (name !== PROPERTIES_FILE ? /^Message\d/.test(item.names.at(-1) ?? '') : (await file.head()) === '')
    )
      sideFiles.warn(
        `${item.label}/${PROPERTIES_FILE}`,
        'it is missing or empty, so the message is read without its flags',
      );
    return {
      facts: { kind, mailboxes: mailboxesOf(item.names, depth) },
      assemble: () => messageIn(item, context),
      fillsDirectory: true,
    };
  };
}

async function* messageIn(directory: Directory, context: ReadContext): AsyncGenerator<FoundMessage> {
  const scratch = new Scratch(context.buffers);
  try {
    const item = await itemIn(directory, scratch);
    yield { fileIs: 'message', ...accessTo(() => item, context) };
  } finally {
    scratch.close();
  }
}

/** `names` lead to the item's directory. */
function mailboxesOf(names: string[], depth: number): string[] {
  const top = names.findLastIndex((name) => TOP_OF_EXPORT.test(name));
  const first = top >= 0 ? top + 1 : Math.max(0, names.length - Math.max(2, depth));
  const path = names.slice(first, -1).map(unescaped).join('/').replace(ABOVE_FOLDERS, '');
  return [path || (/\.(recovered|orphans)$/.exec(names[top] ?? '')?.[1] ?? 'Inbox')];
}
