import { statSync } from 'node:fs';
import { basename, isAbsolute } from 'node:path';
import { type Folder, isMessageFile, numberedFiles } from '../mh/folder';
import type { MailStore } from '../mh/mail-store';
import { type Catalogue, resolveInEach, resolveMessages } from '../mh/message-names';
import type { Scratch } from '../mime/bytes/scratch';
import { FileSource } from '../mime/bytes/source';
import type { BufferPool } from '../system/buffer-pool';
import { Failure, attempt, causeOf } from '../system/errors';
import { identityOf, statOf } from '../system/files/files';
import { once } from '../system/memo';
import { flagsBySequences } from './marks';
import type { ReadContext } from './read-context';
import { messageInFile } from './readers/saved-file';
import type { Mailbox, OpenFile, StoredMessage } from './stored-message';
import { listDirectory } from './streams/disk';

/** The messages selected from one MH folder. */
export interface FolderSelection {
  mailbox: Mailbox & { folder: Folder };
  /** Ascending. */
  numbers: Uint32Array;
  message(number: number): StoredMessage;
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
    return selectionOf(store, folder, numberedFiles([...new Set(names)]), context);
  const catalogue = catalogueOf(store, folder);
  if (catalogue.numbers.length === 0) throw new Failure(`no messages in ${folder.name}`);
  return selectionOf(store, folder, resolveMessages(names, catalogue), context);
}

/** The same in a folder and in each below it. The messages below have their folder in their names. */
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
    selectionOf(store, folder, numbers, context, folder === top ? 'top' : 'below'),
  );
}

function* foldersFrom(
  store: MailStore,
  folder: Folder,
  context: ReadContext,
  seen: Set<string>,
): Generator<Folder> {
  const identity = identityOf(attempt(`change directory to ${folder.path}`, () => statSync(folder.path)));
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

/** `place` is given if the folder is one of a tree that is read whole. */
export function selectionOf(
  { profile }: MailStore,
  folder: Folder,
  numbers: Uint32Array,
  context: ReadContext,
  place?: 'top' | 'below',
): FolderSelection {
  const isOneOfMany = place !== undefined;
  const unseen = profile.get('unseen-sequence') === undefined ? ['unseen'] : profile.words('unseen-sequence');
  const trail = isAbsolute(folder.name) ? [basename(folder.name)] : folder.name.split('/');
  const mailbox: FolderSelection['mailbox'] = {
    kind: 'folder',
    name: folder.name,
    trail,
    ownersName: trail.join('/'),
    isOneOfMany,
    selected: numbers.length,
    folder,
    message: (number) => message(number),
  };
  const message = (number: number): StoredMessage => {
    const path = `${folder.path}/${number}`;
    return {
      mailbox,
      number,
      stem: place === 'below' ? context.stems.inMailbox(mailbox, number) : String(number),
      label: place === 'below' ? path : String(number),
      path,
      mode: once(() => (statOf(path)?.mode ?? 0o600) & 0o666),
      open: (scratch) => openMessage(path, scratch, context.buffers),
      filing: {
        flags: () => flagsBySequences((name) => folder.sequences().has(name, number), unseen),
        modifiedAt: () => (statOf(path)?.mtimeMs ?? NaN) / 1000 || undefined,
      },
    };
  };
  // A subfolder may be named like a message.
  const files = isOneOfMany
    ? numbers.filter((number) => !statOf(`${folder.path}/${number}`)?.isDirectory())
    : numbers;
  return { mailbox, numbers: files, message };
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

/** Leaves out the messages that an index rules out. While one is built, it tells that of the others. */
export function withIndex(selection: FolderSelection, context: ReadContext): FolderSelection {
  const { index } = context;
  if (!index) return selection;
  const { folder, ownersName = '' } = selection.mailbox;
  const isNeeded = (number: number): boolean => {
    const path = `${folder.path}/${number}`;
    const stats = statOf(path);
    const reading = stats?.isFile()
      ? { path, stats, role: 'mh', naming: ownersName, isWhole: true }
      : undefined;
    if (reading && index.lookUp(reading)?.rulesOut(0)) return false;
    const recorder = reading && index.record?.(reading);
    recorder?.add(undefined);
    recorder?.end({ form: 'message', count: 1, passedOver: 0, isClean: true });
    // What is no file cannot be indexed.
    return recorder !== undefined || !index.record;
  };
  const numbers = selection.numbers.filter(isNeeded);
  context.countRuledOut(selection.numbers.length - numbers.length);
  return { ...selection, numbers };
}
