import {
  closeSync,
  fchmodSync,
  futimesSync,
  linkSync,
  openSync,
  renameSync,
  rmSync,
  unlinkSync,
} from 'node:fs';
import type { BufferPool } from '../buffer-pool';
import { errorCode } from '../errors';
import { cutAppended, readAll, syncPath } from './descriptors';
import { unfinishedName } from './leftovers';
import { writeChunks } from './write-chunks';

/** What writing a file needs from the program around it. */
export interface FileHost {
  buffers: BufferPool;
  umask(): number;
  /** Has `cleanup` run if the process ends early. Returns a function that cancels this. */
  onExit(cleanup: () => void): () => void;
}

/** A file that is written under a hidden name, and gets its real one only when it is whole. */
export class WholeFile {
  private descriptor: number | undefined;
  private readonly hiddenPath: string;
  private readonly cancelCleanup: () => void;

  private isRenamed: boolean = false;

  /** Without a `mode`, the umask decides. */
  constructor(
    private readonly host: FileHost,
    directory: string,
    mode?: number,
  ) {
    this.hiddenPath = `${directory}/${unfinishedName()}`;
    this.cancelCleanup = host.onExit(() => rmSync(this.hiddenPath, { force: true }));
    this.descriptor = openSync(this.hiddenPath, 'ax', mode ?? 0o666);
    if (mode !== undefined && (mode & host.umask()) !== 0) trySetMode(this.fd, mode);
  }

  get fd(): number {
    return (this.descriptor ??= openSync(this.hiddenPath, 'a'));
  }

  /** Sets the time of the last change, in seconds since the epoch, once all has been written. */
  setTime(modified: number): void {
    futimesSync(this.fd, new Date(), new Date(modified * 1000));
  }

  /** Returns the number of bytes written. */
  write(chunks: Iterable<Uint8Array>): Promise<number> {
    return writeChunks(this.fd, chunks, this.host.buffers);
  }

  /** Waits until the bytes are on the disk, and sets the `mode` if one is given. */
  sync(mode?: number): void {
    this.close();
    syncPath(this.hiddenPath, (fd) => trySetMode(fd, mode));
  }

  /** Takes back all that was written after the first `size` bytes. */
  cut(size: number): void {
    cutAppended(this.fd, this.hiddenPath, size);
  }

  /** What has been written. */
  *content(): Generator<Buffer> {
    const fd = openSync(this.hiddenPath, 'r');
    try {
      yield* readAll(fd);
    } finally {
      closeSync(fd);
    }
  }

  /** Takes the name, replacing a file or link of that name without following it. */
  replace(path: string): void {
    this.close();
    renameSync(this.hiddenPath, path);
    this.isRenamed = true;
  }

  /** Takes the name only if it is free, whoever else is writing there. */
  claim(path: string): boolean {
    this.close();
    try {
      this.link(path);
      return true;
    } catch (error) {
      if (errorCode(error) === 'EEXIST') return false;
      throw error;
    }
  }

  /** Removes the hidden name. Always call it last. */
  dispose(): void {
    try {
      this.close();
      if (!this.isRenamed) unlinkSync(this.hiddenPath);
      this.cancelCleanup();
    } catch {
      // The file's fate is settled by now. Its hidden name is tried again when the process ends.
    }
  }

  private link(path: string): void {
    try {
      linkSync(this.hiddenPath, path);
    } catch (error) {
      // File systems without hard links refuse them with all kinds of errors. Any real fault recurs below.
      if (errorCode(error) === 'EEXIST') throw error;
      closeSync(openSync(path, 'wx'));
      try {
        this.replace(path);
      } catch (failure) {
        rmSync(path, { force: true });
        throw failure;
      }
    }
  }

  /** Network file systems report a failed write only here, so it comes before any naming. It is opened again for the next write. */
  close(): void {
    const fd = this.descriptor;
    this.descriptor = undefined;
    if (fd !== undefined) closeSync(fd);
  }
}

function trySetMode(fd: number, mode: number | undefined): void {
  try {
    if (mode !== undefined) fchmodSync(fd, mode);
  } catch {
    // FAT and some network file systems keep no modes.
  }
}
