// imap-backup keeps FOLDER.mbox beside FOLDER.imap, which has the place and the flags of each message.
import { Failure } from '../../system/errors';
import { crypto } from '../../system/libraries';
import { counted } from '../../system/words';
import { imapMarks } from '../filing/marks';
import type { FilingFacts, FoundMessage } from '../stored-message';
import { withoutCompression } from '../trees/names';
import { withUsualInbox } from '../trees/owners-folders';
import { type Layout, type LayoutFile, type Reading, SIDE_FILE } from './layout';
import { type SideFiles, asList, asObject, asText, parseJson } from './side-files';

/** The directory of an account is called like its address, with _ for the @. */
const ACCOUNT_DIRECTORY = /^[\w.+-]+_[a-z\d-]+(\.[a-z\d-]+)*\.[a-z]{2,}$/i;
/** Up to version 3, it quotes the From field as it does a line of the body. */
const QUOTED_FROM_FIELD = /^From [^\n]*\n(?:[^\n]+\n)*?>From:/;
const ESCAPE = /%([\da-f]{2});/g;
/** Before 2018 the file was a list of numbers. */
const OLDEST_FORM = /^[\d\s]+$/;

/** The most bytes that the reader of an mbox leaves out after a message. */
const LAST_LINE_ENDS = 2;

interface Entry {
  offset: number;
  length: number;
  flags: string[];
}

export function imapBackup(sideFiles: SideFiles): Layout {
  return async (file) => {
    const { name, directory } = file;
    if (name.endsWith('.imap')) return checkForMbox(file, sideFiles);
    const listName = withoutCompression(name).replace(/mbox$/i, 'imap');
    const isInAccount = directory.names.some((each) => ACCOUNT_DIRECTORY.test(each));
    const head = await file.head();
    const isQuoted = QUOTED_FROM_FIELD.test(head);
    const list = await directory.find(listName, isInAccount || isQuoted || head === '');
    if (!list && isInAccount && isQuoted) sideFiles.noteMissing(directory, listName);
    if (!list) return undefined;
    const known = await sideFiles.read(list, (bytes) => ({
      entries: entriesIn(bytes),
      version: crypto().hash('sha256', bytes),
    }));
    const reading = readingBy(known?.entries, known?.version ?? 'damaged', file, sideFiles);
    // No reader comes to the end of an empty file.
    if (head === '') reading.atEnd?.();
    return reading;
  };
}

async function checkForMbox(list: LayoutFile, sideFiles: SideFiles): Promise<Reading | undefined> {
  if (!(await list.head()).includes('uid_validity')) return undefined;
  const stem = list.name.slice(0, -'imap'.length);
  const hasMbox = (await list.directory.list()).some(({ name }) => name.startsWith(`${stem}mbox`));
  const count = hasMbox ? 0 : ((await sideFiles.read(list, entriesIn))?.length ?? 0);
  if (count > 0)
    sideFiles.context.fail(list.label, `it lists ${counted(count, 'message')}, but ${stem}mbox is missing`);
  return SIDE_FILE;
}

/** Undefined for the versions before 3, which have neither places nor flags. */
function entriesIn(bytes: Buffer): Entry[] | undefined {
  if (OLDEST_FORM.test(bytes.toString('latin1', 0, 100))) return undefined;
  const { messages, version } = asObject(parseJson(bytes));
  if (Number(version) >= 3 && !Array.isArray(messages)) throw new Failure('it lists no messages');
  if (messages === undefined) return undefined;
  const entries = asList(messages)
    .map(asObject)
    .map(({ offset, length, flags }) => ({
      offset: Number(offset),
      length: Number(length),
      flags: asList(flags).map(asText),
    }));
  return entries.sort((a, b) => a.offset - b.offset);
}

function readingBy(
  entries: Entry[] | undefined,
  version: string,
  file: LayoutFile,
  sideFiles: SideFiles,
): Reading {
  const own: FilingFacts = { mailboxes: mailboxesOf(file), isFiled: true };
  const byOffset = new Map(entries?.map((entry) => [entry.offset, entry]));
  const met = new Set<Entry>();
  let unlisted = 0;
  let isLastCut = false;
  return {
    version: `${version} ${own.mailboxes?.join()}`,
    factsOf(message, ordinal) {
      const entry = byOffset.get(message.offset ?? NaN) ?? ifCountedInCharacters(entries?.[ordinal], message);
      if (entry) met.add(entry);
      else unlisted++;
      const { start = 0, end = Infinity } = message.place ?? {};
      isLastCut = end - start + LAST_LINE_ENDS < (entry?.length ?? 0);
      return entry ? { ...own, ...imapMarks(entry.flags) } : own;
    },
    atEnd() {
      if (!entries) return;
      const lost = entries.length - met.size;
      if (lost > unlisted)
        sideFiles.context.fail(
          file.label,
          `it lacks ${counted(lost - unlisted, 'message')} that its .imap lists`,
        );
      if (isLastCut)
        sideFiles.warn(file.label, 'its last message is shorter than its .imap says, so it may be cut short');
      if (unlisted > 0)
        sideFiles.warn(file.label, `its .imap has no flags for ${counted(unlisted, 'message')}`);
    },
  };
}

/** Release 11.1.0 counted characters and not bytes, so all its later places are too low. */
function ifCountedInCharacters(
  entry: Entry | undefined,
  { offset = NaN, place }: FoundMessage,
): Entry | undefined {
  const size = place ? place.end - place.start : NaN;
  return entry && entry.offset < offset && entry.length <= size && 4 * entry.length >= size
    ? entry
    : undefined;
}

/** Undefined where the usual name will do. */
function mailboxesOf({ name, directory: { names }, depth }: LayoutFile): string[] | undefined {
  const account = names.findLastIndex((each) => ACCOUNT_DIRECTORY.test(each));
  const above = account >= 0 ? names.slice(account + 1) : names.slice(names.length - Math.max(0, depth));
  const path = [...above, withoutCompression(name).slice(0, -'.mbox'.length)].join('/');
  const plain = path.replace(ESCAPE, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
  return account >= 0 || plain !== path ? [withUsualInbox(plain)] : undefined;
}
