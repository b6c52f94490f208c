import { closeSync, fsyncSync, ftruncateSync, openSync, readSync, truncateSync, writeSync } from 'node:fs';
import { errorCode } from '../errors';
import { PLATFORM } from '../platform/platform';
import { STREAM_CHUNK_SIZE } from '../tuning';

const PIPE_CAPACITY = 65536;

export function sleep(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

/** Writes every byte, at `position` if given, however little each call takes. */
export function writeAll(fd: number, bytes: Uint8Array, position?: number): void {
  for (let done = 0; done < bytes.length;) {
    try {
      done += writeSync(
        fd,
        bytes,
        done,
        bytes.length - done,
        position === undefined ? null : position + done,
      );
    } catch (error) {
      waitIfBusy(error);
    }
  }
}

/** Reads a descriptor to its end. Each chunk is valid until the next. */
export function* readAll(fd: number): Generator<Buffer> {
  const buffer = Buffer.allocUnsafe(Math.min(PIPE_CAPACITY, STREAM_CHUNK_SIZE));
  for (;;) {
    let length: number;
    try {
      length = readSync(fd, buffer);
    } catch (error) {
      // Windows reports the end of a pipe as an error.
      if (errorCode(error) === 'EOF') return;
      waitIfBusy(error);
      continue;
    }
    if (length === 0) return;
    yield buffer.subarray(0, length);
  }
}

/** Waits until the bytes of a file, or the names in a directory, are on the disk. `afterwards` gets the descriptor. */
export function syncPath(path: string, afterwards?: (fd: number) => void): void {
  const fd = openSync(path, PLATFORM.needsFullWriteAccess ? 'r+' : 'r');
  try {
    fsyncSync(fd);
    afterwards?.(fd);
  } finally {
    closeSync(fd);
  }
}

/** Cuts short the file at `path`, which is open for appending as `fd`. */
export function cutAppended(fd: number, path: string, size: number): void {
  if (PLATFORM.needsFullWriteAccess) truncateSync(path, size);
  else ftruncateSync(fd, size);
}

/** An inherited pipe or terminal may have been left non-blocking by another program. */
function waitIfBusy(error: unknown): void {
  if (errorCode(error) !== 'EAGAIN') throw error;
  sleep(1);
}
