// Zimbra exports FOLDER/NUMBER-Subject.eml, each with a .meta unless the export is made without them (ArchiveFormatter.java).
import type { Kind } from '../../mime/message-state';
import { Failure } from '../../system/errors';
import { FORWARDED, flagsByLetter } from '../filing/marks';
import type { FilingFacts } from '../stored-message';
import { withUsualInbox } from '../trees/owners-folders';
import { type Directory, type Layout, type LayoutFile, SIDE_FILE } from './layout';
import { type Json, type SideFiles, asText, asTime, objectWith, parseJson, perDirectory } from './side-files';

/** After each 500 items, a folder goes on in a directory such as Inbox!1. */
const CONTINUATION = /!\d+$/;
const BLANK_LINE = /\n\r?\n/;
const NUMBERED_NAME = /^\d/;
/** Colons separate the tags, and a backslash quotes the next character. */
const TAG = /(?:[^:\\]|\\.)+/gs;
/** By the numbers of MailItem.java. */
const KINDS: Partial<Record<number, Kind>> = { 11: 'event', 15: 'task' };

export function zimbra(sideFiles: SideFiles): Layout {
  const namesIn = perDirectory(
    async (directory: Directory) => new Set((await directory.list()).map(({ name }) => name)),
  );
  const hasMetas = perDirectory(
    async (directory) =>
      [...(await namesIn(directory))].some((name) => name.endsWith('.meta')) ||
      (await directory.parent()?.find(`${directory.names.at(-1)}.meta`)) !== undefined,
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
    const { facts, size = 0 } = (meta && (await sideFiles.read(meta, metaIn))) ?? {};
    if (size > 0 && name.endsWith('.eml') && isOnlyHeader(await file.head(), size))
      sideFiles.warn(file.label, 'it has only a header, since the export was made without the bodies');
    if (!meta && NUMBERED_NAME.test(name) && (await hasMetas(directory)))
      sideFiles.noteMissing(directory, `${name}.meta`);
    const known = facts ?? factsInPath(file);
    return known && { facts: known };
  };
}

function isOnlyHeader(head: string, size: number): boolean {
  const blankLine = BLANK_LINE.exec(head);
  return blankLine !== null && blankLine.index + blankLine[0].length === head.length && head.length < size;
}

function metaIn(bytes: Buffer): { facts: FilingFacts; size: number } {
  const meta = objectWith('Path', parseJson(bytes));
  return { facts: factsOf(meta), size: Number(meta.size) };
}

function factsOf(meta: Json): FilingFacts {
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
