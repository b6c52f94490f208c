import { closeSync, constants, existsSync, fstatSync, ftruncateSync, openSync, readFileSync } from 'node:fs';
import { attempt } from '../errors';
import { dirname } from '../platform/paths';
import { writeAll } from './descriptors';
import { isWritable } from './files';
import { type LockMethod, lock } from './locks';

/**
 * Reads a small file that other MH programs rewrite in place, one character per byte. A missing file
 * is empty. The lock is taken only when the file looks as if a writer were half-way through it.
 */
export function readShared(path: string, method: LockMethod): string {
  return attempt(`read ${path}`, () => {
    if (!existsSync(path)) return '';
    const text = readFileSync(path, 'latin1');
    if (text.endsWith('\n') || !isWritable(path) || !isWritable(dirname(path))) return text;
    return underLock(path, method, 0, (fd) => readFileSync(fd, 'latin1'));
  });
}

/** Reads the file again under its lock and saves what `edit` makes of it, if that differs. */
export function updateShared(path: string, method: LockMethod, edit: (text: string) => string): void {
  attempt(`update ${path}`, () =>
    underLock(path, method, constants.O_CREAT, (fd) => {
      if (!fstatSync(fd).isFile()) return;
      const before = readFileSync(fd, 'latin1');
      const after = edit(before);
      if (after !== before) overwrite(fd, before.length, after);
    }),
  );
}

function underLock<T>(path: string, method: LockMethod, flags: number, action: (fd: number) => T): T {
  const fd = openSync(path, constants.O_RDWR | flags, 0o666);
  try {
    const unlock = lock(fd, path, method);
    try {
      return action(fd);
    } finally {
      unlock();
    }
  } finally {
    closeSync(fd);
  }
}

/**
 * The lock belongs to the inode, so the file cannot be replaced by a rename. Instead it is valid after
 * every step: a line of blanks only continues the last entry. Space is claimed before anything changes.
 */
function overwrite(fd: number, oldSize: number, text: string): void {
  const blanks = (size: number): string => (size > 0 ? `${' '.repeat(size - 1)}\n` : '');
  const write = (data: string, position: number): void => writeAll(fd, Buffer.from(data, 'latin1'), position);
  const paddedSize = Math.max(oldSize, text.length) + 2;
  if (text !== '') {
    try {
      if (oldSize === 0) return write(text, 0);
      write(blanks(paddedSize - oldSize), oldSize);
    } catch (error) {
      ftruncateSync(fd, oldSize);
      throw error;
    }
    write(text + blanks(paddedSize - text.length), 0);
  }
  ftruncateSync(fd, text.length);
}
