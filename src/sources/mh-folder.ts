import { statSync } from 'node:fs';
import { type Folder, isMessageFile, numberedFiles } from '../mh/folder';
import type { MailStore } from '../mh/mail-store';
import { type Catalogue, resolveInEach, resolveMessages } from '../mh/message-names';
import { type FolderMarks, membershipTest } from '../mh/sequences';
import type { Scratch } from '../mime/bytes/scratch';
import { FileSource } from '../mime/bytes/source';
import type { BufferPool } from '../system/buffer-pool';
import { Failure, attempt, causeOf } from '../system/errors';
import { statOf } from '../system/files/files';
import { identityOf } from '../system/files/identity';
import { once, remembered } from '../system/memo';
import { basename, isAbsolute } from '../system/platform/paths';
import { flagsBySequences } from './filing/marks';
import type { ReadContext } from './read-context';
import { messageInFile } from './readers/saved-file';
import type { FolderPlace, Mailbox, MhFolder, OpenFile, StoredMessage } from './stored-message';
import { listDirectory } from './streams/disk';

export type FolderMailbox = Mailbox & { folder: MhFolder; ownersName: string };

/** Some messages of one MH folder. */
export interface FolderRun {
  mailbox: FolderMailbox;
  numbers: Uint32Array;
}

/** The messages that were named in a folder, in ascending order. */
export interface FolderSelection extends FolderRun {
  folder: Folder;
}

/** The messages that `names` select in an MH folder. */
export function selectInFolder(
  store: MailStore,
  folder: Folder,
  names: string[],
  context: ReadContext,
): FolderSelection {
  // Listing a large folder takes longer than reading a message, and plain numbers do without it.
  if (names.every((name) => isMessageFile(name) && statOf(`${folder.path}/${name}`)))
    return selectionOf(folder, numberedFiles([...new Set(names)]), context);
  const catalogue = catalogueOf(store, folder);
  if (catalogue.numbers.length === 0) throw new Failure(`no messages in ${folder.name}`);
  return selectionOf(folder, resolveMessages(names, catalogue), context);
}

/** Selects messages in a folder and in each below it. The messages below have their folder in their names. */
export function selectBelow(
  store: MailStore,
  top: Folder,
  names: string[],
  context: ReadContext,
): FolderSelection[] {
  const catalogues = [...foldersFrom(store, top, context, new Set())]
    .map((folder) => ({ ...catalogueOf(store, folder), folder }))
    .filter(({ numbers }) => numbers.length > 0);
  if (catalogues.length === 0) throw new Failure(`no messages in ${top.name}`);
  return resolveInEach(names, catalogues).map(({ mailbox: { folder }, numbers }) =>
    selectionOf(folder, numbers, context, folder === top ? 'top' : 'below'),
  );
}

function* foldersFrom(
  store: MailStore,
  folder: Folder,
  context: ReadContext,
  seen: Set<string>,
): Generator<Folder> {
  const identity = identityOf(
    folder.path,
    attempt(`change directory to ${folder.path}`, () => statSync(folder.path)),
  );
  if (seen.has(identity)) return;
  seen.add(identity);
  const entries = attempt(`change directory to ${folder.path}`, () => listDirectory(folder.path));
  yield folder;
  for (const { name, kind } of entries) {
    if (kind !== 'directory' || name.startsWith('.')) continue;
    try {
      yield* foldersFrom(
        store,
        store.folder(`+${folder.name ? `${folder.name}/` : ''}${name}`),
        context,
        seen,
      );
    } catch (error) {
      context.countAsUnreadable({ severity: 'error', message: causeOf(error), error });
    }
  }
}

function catalogueOf({ profile }: MailStore, folder: Folder): Catalogue {
  const numbers = folder.messageNumbers();
  const sequences = folder.sequences();
  return {
    numbers,
    current: sequences.current(),
    sequence: (name) => sequences.members(name, numbers),
    negation: profile.get('sequence-negation'),
    aliases: profile.dialect.messageNames,
  };
}

function selectionOf(
  folder: Folder,
  numbers: Uint32Array,
  context: ReadContext,
  inTree?: FolderPlace['inTree'],
): FolderSelection {
  const { name, path } = folder;
  const mailbox = folderMailbox({ name, path, inTree }, () => folder.sequences().marks(), context);
  mailbox.selected = numbers.length;
  // A subfolder may be named like a message.
  const files = inTree ? numbers.filter((number) => !statOf(`${path}/${number}`)?.isDirectory()) : numbers;
  // Its files get the same names whether or not a job or an index rules out the folders before it.
  if (inTree === 'below' && files.length > 0) context.stems.reserve(mailbox);
  return { folder, mailbox, numbers: files };
}

export function folderMailbox(
  place: FolderPlace,
  readMarks: () => FolderMarks,
  context: ReadContext,
): FolderMailbox {
  const { name, inTree } = place;
  const marks = once(readMarks);
  const testOf = remembered((sequence) =>
    membershipTest(marks().runs[sequence as keyof FolderMarks['runs']]),
  );
  const isIn = (sequence: string, number: number): boolean => testOf(sequence)(number);
  const message = (number: number): StoredMessage => {
    const path = `${place.path}/${number}`;
    return {
      mailbox,
      number,
      stem: inTree === 'below' ? context.stems.inMailbox(mailbox, number) : String(number),
      label: inTree === 'below' ? path : String(number),
      path,
      mode: once(() => (statOf(path)?.mode ?? 0o600) & 0o666),
      open: (scratch) => openMessage(path, scratch, context.buffers),
      filing: {
        flags: () => flagsBySequences((sequence) => isIn(sequence, number), ['unread']),
        modifiedAt: () => (statOf(path)?.mtimeMs ?? NaN) / 1000 || undefined,
      },
    };
  };
  const trail = isAbsolute(name) ? [basename(name)] : name.split('/');
  const mailbox: FolderMailbox = {
    kind: 'folder',
    name,
    trail,
    ownersName: trail.join('/'),
    isOneOfMany: inTree !== undefined,
    folder: { place, message, marks, isIn },
  };
  return mailbox;
}

function openMessage(path: string, scratch: Scratch, buffers: BufferPool): OpenFile {
  const source = attempt('open it', () => FileSource.open(path, buffers));
  try {
    return {
      range: messageInFile({ source, start: 0, end: source.size }, scratch, true),
      isUnsplit: true,
      close: () => source.close(),
    };
  } catch (error) {
    source.close();
    throw error;
  }
}
