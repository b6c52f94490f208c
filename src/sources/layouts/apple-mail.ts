// Apple Mail keeps the files of Messages/12.partial.emlx in Attachments/12/PART/, one to a directory.
import { type Directory, type Layout, SIDE_FILE } from './layout';
import { perDirectory, rangeOf } from './side-files';

const PARTIAL_NAME = /^(\d+)\.partial\.emlx$/i;
/** Attachments, the number of the message, and that of the part. */
const LEVELS_BELOW_STORE = 3;

export function appleMail(): Layout {
  const hasPartialMessages = perDirectory(async (store: Directory) =>
    (await store.child('Messages').list()).some(({ name }) => PARTIAL_NAME.test(name)),
  );
  return async ({ name, directory, depth }) => {
    const id = PARTIAL_NAME.exec(name)?.[1];
    if (id === undefined) {
      const store = depth < LEVELS_BELOW_STORE ? undefined : directory.parent()?.parent()?.parent();
      return store && (await hasPartialMessages(store)) ? SIDE_FILE : undefined;
    }
    return {
      async attachments(part, scratch) {
        const place = directory.parent()?.child('Attachments').child(id).child(part);
        const entry = (await place?.list())?.find((each) => !each.isDirectory && !isFinderFile(each.name));
        const file = entry && (await place?.find(entry.name));
        return file && rangeOf(file, scratch);
      },
    };
  };
}

function isFinderFile(name: string): boolean {
  return name === '.DS_Store' || name.startsWith('._');
}
