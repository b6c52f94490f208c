// Finds the files of a directory on the disk.
import { statSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { isMessageFile } from '../../mh/folder';
import { Failure, attempt, failTo } from '../../system/errors';
import { identityOf } from '../../system/files/files';
import {
  type DiskEntry,
  type DiskPath,
  inNaturalOrder,
  joinBytes,
  listDirectory,
  openOnDisk,
} from '../streams/disk';
import { appleFilesOnDisk } from './apple-files';
import type { TreeFile } from './file-tree';
import { type Role, isMaildirPart, isMessageName, mustBeMail, roleOf } from './layout';

/** A file, with where it is on the disk. */
export type DiskFile = TreeFile & { path: DiskPath; isRegular: boolean };

/** The messages of a directory that is one mailbox: a Maildir, .eml files, or an MH folder. None otherwise. */
export function ownMessages(
  path: DiskPath,
  entries: DiskEntry[],
  directories: string[] = [],
  isLenient: boolean = false,
): DiskFile[] {
  const isCandidate = ({ name, kind }: DiskEntry): boolean => kind !== 'directory' && !name.startsWith('.');
  const files = (list: DiskEntry[], role: Role): DiskFile[] =>
    list.map((entry) => fileOf(path, entry, directories, role));
  const maildir = entries.filter(({ name, kind }) => kind === 'directory' && isMaildirPart(name));
  if (maildir.length > 0) {
    return inNaturalOrder(
      maildir.flatMap((part) =>
        entriesOf(part.path, isLenient)
          .filter(isCandidate)
          .map((entry) => fileOf(part.path, entry, [...directories, part.name]))
          .filter(mustBeMail),
      ),
    );
  }
  const candidates = entries.filter(isCandidate);
  if (directories.length === 0 && isMaildirPart(basename(resolve(path.toString()))))
    return files(candidates, 'message');
  const named = candidates.filter(({ name }) => isMessageName(name));
  if (named.length > 0) return files(named, 'message');
  if (basename(path.toString()).endsWith('.sbd')) return [];
  return files(
    candidates.filter(({ name }) => isMessageFile(name)),
    'numbered',
  );
}

/** Every file at or below a directory, each mailbox's own first. A directory is entered once, whatever links to it. */
export function* filesBelow(
  path: DiskPath,
  fail: (directories: string[], error: unknown) => void,
  directories: string[] = [],
  seen: Set<string> = new Set(),
): Generator<DiskFile> {
  try {
    const identity = identityOf(attempt('read the directory', () => statSync(path)));
    if (seen.has(identity)) return;
    seen.add(identity);
    const entries = attempt('read the directory', () => listDirectory(path));
    // The files of cur and new have come with the Maildir around them.
    const isGiven = directories.length > 0 && isMaildirPart(directories.at(-1) ?? '');
    const own = isGiven ? [] : ownMessages(path, entries, directories, true);
    yield* own;
    const given = new Set(
      own.flatMap((file) => (file.directories.length === directories.length ? file.name : [])),
    );
    const names = new Set(entries.map(({ name }) => name));
    for (const entry of entries) {
      if (entry.kind === 'directory' || given.has(entry.name)) continue;
      // Thunderbird keeps an index NAME.msf beside each mailbox.
      const file = fileOf(path, entry, directories, names.has(`${entry.name}.msf`) ? 'mail' : undefined);
      if (!(isGiven && mustBeMail(file))) yield file;
    }
    for (const entry of entries) {
      if (entry.kind === 'directory' && !holdsNoMessages(path, entry.name, names))
        yield* filesBelow(entry.path, fail, [...directories, entry.name], seen);
    }
  } catch (error) {
    fail(directories, error);
  }
}

function fileOf(directory: DiskPath, entry: DiskEntry, directories: string[], role?: Role): DiskFile {
  const { name, path } = entry;
  const isRegular = entry.kind === 'file';
  const ownRole = role ?? roleOf(directories, name);
  return {
    directories,
    name,
    path,
    isRegular,
    // Opening a FIFO would wait for ever. One is worth a word only where mail should be.
    role: isRegular || ownRole !== 'unknown' ? ownRole : 'leftover',
    attachments: appleFilesOnDisk(directory, name),
    open: isRegular ? () => openOnDisk(path) : refuseIrregular,
  };
}

/** A walk of the whole tree can be lenient, since it comes to the directory again and names it then. */
function entriesOf(directory: DiskPath, isLenient: boolean): DiskEntry[] {
  try {
    return listDirectory(directory);
  } catch (error) {
    return isLenient ? [] : failTo(`read the directory ${directory.toString()}`, error);
  }
}

function refuseIrregular(): never {
  throw new Failure('this is not mail: it is a broken link, a FIFO or a device');
}

/** A Maildir's tmp has unfinished deliveries, and Apple Mail's Attachments are read with their messages. */
function holdsNoMessages(parent: DiskPath, name: string, neighbours: Set<string>): boolean {
  if (name === 'tmp') return neighbours.has('cur') && neighbours.has('new');
  if (name !== 'Attachments' || !neighbours.has('Messages')) return false;
  return entriesOf(joinBytes(parent, 'Messages'), true).some((entry) => entry.name.endsWith('.emlx'));
}
