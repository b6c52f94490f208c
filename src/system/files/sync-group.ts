// Puts files and their names on the disk, many at a time. Waiting for each by itself would take most of a run.
import { rmSync, statfsSync } from 'node:fs';
import { errorCode, failTo } from '../errors';
import { childProcess } from '../libraries';
import { ownCopy } from '../memo';
import { dirname } from '../platform/paths';
import { PLATFORM } from '../platform/platform';
import { SYNC_BYTES, SYNC_FILES } from '../tuning';
import { syncPath } from './descriptors';
import { makeDirectories, statOf } from './files';

/** For more files and directories than this, one call for their whole file system is quicker. */
const FEW = 24;
/** FUSE does not pass that call on to its file systems, such as the NTFS or exFAT of a USB stick. */
const FUSE = 0x65735546;
/** The file has been moved on by another program, cannot be read, or is of a kind that cannot be synced. */
const NOTHING_TO_SYNC = ['ENOENT', 'EACCES', 'EPERM', 'EISDIR', 'EINVAL', 'ENOTSUP', 'ENOSYS'];

export class SyncGroup {
  private readonly created: string[] = [];
  private readonly found: string[] = [];
  private readonly directories: Set<string> = new Set();
  private bytes: number = 0;

  get isFull(): boolean {
    return this.created.length + this.found.length >= SYNC_FILES || this.bytes >= SYNC_BYTES;
  }

  /** Adds a file that has just been made. If the sync fails it is removed, since a later run would take it for whole. */
  addCreated(path: string, size: number): void {
    this.created.push(ownCopy(path));
    this.bytes += size;
    this.addName(path);
  }

  /** Adds a file that was there already. The run that wrote it may have been killed before its own sync. */
  addFound(path: string): void {
    this.found.push(ownCopy(path));
    this.addName(path);
  }

  /** Adds only the name of a file whose bytes are on the disk. */
  addName(path: string): void {
    this.addDirectory(dirname(path));
  }

  /** Adds all the names in a directory. */
  addDirectory(path: string): void {
    if (!this.directories.has(path)) this.directories.add(ownCopy(path));
  }

  /** Makes a directory with any that are missing above it, and adds their names. */
  makeDirectory(path: string, mode?: number): void {
    for (const made of makeDirectories(path, mode)) this.addName(made);
  }

  /** Waits until all that was added is on the disk, and starts a new group. */
  sync(): void {
    const created = this.created.splice(0);
    const found = this.found.splice(0);
    const directories = [...this.directories];
    this.directories.clear();
    this.bytes = 0;
    const paths = [...created, ...found, ...directories];
    if (paths.length > FEW && syncFileSystemsOf(directories)) return;
    for (const path of paths) {
      try {
        syncPath(path);
      } catch (error) {
        if (NOTHING_TO_SYNC.includes(errorCode(error) ?? '')) continue;
        for (const each of created) rmSync(each, { force: true });
        failTo(`write ${path} to the disk`, error);
      }
    }
  }
}

/** Node has no syncfs(2), but Linux's sync(1) has. After any failure, syncing each file shows which one is at fault. */
function syncFileSystemsOf(directories: string[]): boolean {
  if (!PLATFORM.hasLinuxTools) return false;
  try {
    const places = [...new Map(directories.map((path) => [statOf(path)?.dev, path])).values()];
    if (places.some((path) => statfsSync(path).type === FUSE)) return false;
    return childProcess().spawnSync('sync', ['-f', '--', ...places], { stdio: 'ignore' }).status === 0;
  } catch {
    return false;
  }
}
