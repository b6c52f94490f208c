// Zimbra exports FOLDER/NUMBER-Subject.eml, each with a .meta unless the export is made without them (ArchiveFormatter.java).
import type { Kind } from '../../mime/message-state';
import { Failure } from '../../system/errors';
import { FORWARDED, flagsByLetter } from '../marks';
import type { FilingFacts } from '../stored-message';
import { withUsualInbox } from '../trees/owners-folders';
import { type Directory, type Layout, type LayoutFile, SIDE_FILE } from './layout';
import { type SideFiles, asText, asTime, objectWith, parseJson, perDirectory } from './side-files';

/** After each 500 items, a folder goes on in a directory such as Inbox!1. */
const CONTINUATION = /!\d+$/;
const NUMBERED_NAME = /^\d/;
/** Colons separate the tags, and a backslash quotes the next character. */
const TAG = /(?:[^:\\]|\\.)+/gs;
/** By the numbers of MailItem.java. */
const KINDS: Partial<Record<number, Kind>> = { 11: 'event', 15: 'task' };

export function zimbra(sideFiles: SideFiles): Layout {
  const namesIn = perDirectory(
    async (directory: Directory) => new Set((await directory.list()).map(({ name }) => name)),
  );
  const hasMetas = perDirectory(async (directory) =>
    [...(await namesIn(directory))].some((name) => name.endsWith('.meta')),
  );
  return async (file) => {
    const { name, directory } = file;
    if (name.endsWith('.err'))
      throw new Failure(
        'the server had only the start of the message beside it, and has filled that up with blanks',
      );
    if (name.endsWith('.meta')) {
      const isLost =
        name.endsWith('.eml.meta') && !(await namesIn(directory)).has(name.slice(0, -'.meta'.length));
      if (isLost) throw new Failure('the message that it describes is missing from the export');
      return SIDE_FILE;
    }
    const meta = await directory.find(`${name}.meta`, true);
    const facts = meta && (await sideFiles.read(meta, factsIn));
    if (!meta && NUMBERED_NAME.test(name) && (await hasMetas(directory)))
      sideFiles.noteMissing(directory, `${name}.meta`);
    const known = facts ?? factsInPath(file);
    return known && { facts: known };
  };
}

function factsIn(bytes: Buffer): FilingFacts {
  const meta = objectWith('Path', parseJson(bytes));
  const letters = asText(meta.FlagStr);
  const folder = withUsualInbox(asText(meta.Path).replace(/^\/+|\/+$/g, ''));
  const tags = (asText(meta.TagNames).match(TAG) ?? []).map((tag) => tag.replace(/\\(.)/gs, '$1'));
  const flags = flagsByLetter(letters, { answered: 'r', flagged: 'f', draft: 'd', deleted: 'x' });
  return {
    mailboxes: [...new Set([folder, ...tags].filter(Boolean))],
    flags: meta.unread || letters.includes('u') ? flags : ['seen', ...flags],
    keywords: letters.includes('w') ? [FORWARDED] : [],
    kind: KINDS[Number(meta.type)],
    arrivedAt: asTime(meta.date),
    isFiled: true,
  };
}

function factsInPath({ directory: { names }, depth }: LayoutFile): FilingFacts | undefined {
  const folder = names.slice(-Math.max(1, depth)).join('/');
  return CONTINUATION.test(folder)
    ? { mailboxes: [withUsualInbox(folder.replace(CONTINUATION, ''))] }
    : undefined;
}
