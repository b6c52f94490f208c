// Finds the files of a directory on the disk.
import { statSync } from 'node:fs';
import { isMessageFile } from '../../mh/folder';
import type { CharsetOverride } from '../../mime/charsets/charsets';
import { Failure, attempt } from '../../system/errors';
import { statOf } from '../../system/files/files';
import { identityOf } from '../../system/files/identity';
import { basename, resolve } from '../../system/platform/paths';
import type { TreeFile } from '../input';
import { isWitness } from '../layouts/layouts';
import type { ReadContext } from '../read-context';
import {
  type DiskEntry,
  type DiskPath,
  inNaturalOrder,
  joinBytes,
  listDirectory,
  openOnDisk,
} from '../streams/disk';
import { type Role, isMaildirPart, isMessageName, mustBeMail, roleOf } from './names';

/** A file, with where it is on the disk. */
export type DiskFile = TreeFile & { path: DiskPath; isRegular: boolean };

/** Hears of a directory that cannot be read, by the names that lead to it from the top. */
type FailureListener = (directories: string[], error: unknown) => void;

/** A directory and what is in it. */
interface Listing {
  path: DiskPath;
  entries: DiskEntry[];
  /** The names that lead to it from the top of the tree. */
  directories: string[];
}

/** The messages of a directory that is one mailbox: a Maildir, .eml files, or an MH folder. None otherwise. */
export function ownMessages(path: DiskPath, context: ReadContext): DiskFile[] {
  const entries = attempt('read the directory', () => listDirectory(path, context.charset));
  const list = (part: DiskPath): DiskEntry[] =>
    attempt(`read the directory ${part.toString()}`, () => listDirectory(part, context.charset));
  return messagesOf({ path, entries, directories: [] }, context, list);
}

/** Every file at or below a directory, each mailbox's own first. A directory is entered once, whatever links to it. */
export function* filesBelow(
  path: DiskPath,
  context: ReadContext,
  fail: FailureListener,
  directories: string[] = [],
  seen: Set<string> = new Set(),
): Generator<DiskFile> {
  try {
    const identity = identityOf(
      path,
      attempt('read the directory', () => statSync(path)),
    );
    if (seen.has(identity)) return;
    seen.add(identity);
    const entries = attempt('read the directory', () => listDirectory(path, context.charset));
    const listing = { path, entries, directories };
    // The files of cur and new have come with the Maildir around them.
    const isGiven = directories.length > 0 && isMaildirPart(directories.at(-1) ?? '');
    const own = isGiven ? [] : messagesOf(listing, context, (part) => entriesOrNone(part, context.charset));
    yield* own;
    const given = new Set(
      own.flatMap((file) => (file.directories.length === directories.length ? file.name : [])),
    );
    const names = new Set(entries.map(({ name }) => name));
    for (const entry of entries) {
      if (entry.kind === 'directory' || given.has(entry.name)) continue;
      // Thunderbird keeps an index NAME.msf beside each mailbox.
      const file = fileOf(listing, entry, context, names.has(`${entry.name}.msf`) ? 'mail' : undefined);
      if (!(isGiven && mustBeMail(file))) yield file;
    }
    for (const entry of entries) {
      if (entry.kind === 'directory' && !holdsNoMessages(path, entry.name, names))
        yield* filesBelow(entry.path, context, fail, [...directories, entry.name], seen);
    }
  } catch (error) {
    fail(directories, error);
  }
}

/** `list` gives the entries of a Maildir's cur and new. */
function messagesOf(
  listing: Listing,
  context: ReadContext,
  list: (path: DiskPath) => DiskEntry[],
): DiskFile[] {
  const { path, entries, directories } = listing;
  const isCandidate = ({ name, kind }: DiskEntry): boolean => kind !== 'directory' && !name.startsWith('.');
  const files = (chosen: DiskEntry[], role: Role): DiskFile[] =>
    chosen.map((entry) => fileOf(listing, entry, context, role));
  const maildir = entries.filter(({ name, kind }) => kind === 'directory' && isMaildirPart(name));
  if (maildir.length > 0) {
    const found = maildir.flatMap((part) => {
      const inner = { path: part.path, directories: [...directories, part.name] };
      return list(part.path)
        .filter(isCandidate)
        .map((entry) => fileOf(inner, entry, context))
        .filter(mustBeMail);
    });
    const isTop = entries.some(isSignOfTopMaildir);
    for (const file of found) file.isInTopMaildir = isTop;
    return inNaturalOrder(found);
  }
  const candidates = entries.filter(isCandidate);
  if (directories.length === 0 && isMaildirPart(basename(resolve(path.toString()))))
    return files(candidates, 'message');
  const named = candidates.filter(({ name }) => isMessageName(name));
  const witnesses =
    named.length > 0 ? candidates.filter(({ name }) => !isMessageName(name) && isWitness(name)) : [];
  if (named.length > 0) return [...files(named, 'message'), ...files(witnesses, 'unknown')];
  if (basename(path.toString()).endsWith('.sbd')) return [];
  return files(
    candidates.filter(({ name }) => isMessageFile(name)),
    'numbered',
  );
}

/** Maildir++ keeps the other folders inside the Inbox, under names with a dot, and a server lists them in a file. */
function isSignOfTopMaildir({ name, kind, path }: DiskEntry): boolean {
  if (kind !== 'directory') return name === 'subscriptions' || name === 'courierimapsubscribed';
  return name.startsWith('.') && statOf(joinBytes(path, 'cur')) !== undefined;
}

function fileOf(
  directory: Omit<Listing, 'entries'>,
  entry: DiskEntry,
  context: ReadContext,
  role?: Role,
): DiskFile {
  const { name, path } = entry;
  const { directories } = directory;
  const isRegular = entry.kind === 'file';
  const ownRole = role ?? roleOf(directories, name);
  return {
    directories,
    name,
    path,
    isRegular,
    // Opening a FIFO would wait for ever. One is worth a word only where mail should be.
    role: isRegular || ownRole !== 'unknown' ? ownRole : 'leftover',
    open: isRegular ? () => openOnDisk(path, context) : refuseIrregular,
  };
}

/** A walk of the whole tree can pass over a fault here, since it comes to the directory again and names it then. */
function entriesOrNone(directory: DiskPath, charset?: CharsetOverride): DiskEntry[] {
  try {
    return listDirectory(directory, charset);
  } catch {
    return [];
  }
}

function refuseIrregular(): never {
  throw new Failure('this is not mail: it is a broken link, a FIFO or a device');
}

/** A Maildir's tmp has unfinished deliveries, and Apple Mail's Attachments are read with their messages. */
function holdsNoMessages(parent: DiskPath, name: string, neighbours: Set<string>): boolean {
  if (name === 'tmp') return neighbours.has('cur') && neighbours.has('new');
  if (name !== 'Attachments' || !neighbours.has('Messages')) return false;
  return entriesOrNone(joinBytes(parent, 'Messages')).some((entry) => entry.name.endsWith('.emlx'));
}
