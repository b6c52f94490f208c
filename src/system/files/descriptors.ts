import { readSync, writeSync } from 'node:fs';
import { errorCode } from '../errors';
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
      waitIfBusy(error);
      continue;
    }
    if (length === 0) return;
    yield buffer.subarray(0, length);
  }
}

/** An inherited pipe or terminal may have been left non-blocking by another program. */
function waitIfBusy(error: unknown): void {
  if (errorCode(error) !== 'EAGAIN') throw error;
  sleep(1);
}
