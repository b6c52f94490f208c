// Mailman's Pipermail has a file for each month or other period of a list, in a directory that is called like the list.
import { peek } from '../../mime/bytes/source';
import type { FoundMessage } from '../stored-message';
import { folderName } from '../trees/names';
import type { Layout } from './layout';
import type { SideFiles } from './side-files';

/** It writes "From dev at example.org  Mon Mar  2 10:00:00 2026", in the list's language and with two blanks. */
const SEPARATOR = /^From \S+( \S{1,8} \S+)? {2}\w{3} \w{3} /;

export const pipermail =
  (sideFiles: SideFiles): Layout =>
  async (file) => {
    const { directory } = file;
    await sideFiles.noteIfDoubled(file);
    const list = directory.names.at(-1) ?? folderName(directory.label.split('/').at(-1) ?? '');
    const isPost = ({ place }: FoundMessage): boolean =>
      place !== undefined && SEPARATOR.test(peek(place, place.start, 300));
    return {
      factsOf: (message) => (list && isPost(message) ? { mailboxes: [list] } : undefined),
      version: list,
    };
  };
