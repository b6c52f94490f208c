import { type Stats, closeSync, constants, fstatSync, openSync, readSync } from 'node:fs';
import { BufferPool } from '../../system/buffer-pool';
import { Failure, InternalError, attempt, errorCode } from '../../system/errors';
import { CHUNK_SIZE, WINDOW_SIZE } from '../../system/tuning';

/** Bytes that can be read at any offset. */
export interface Source {
  /** Exactly the bytes from `start` to `end`, which are valid until the next call. */
  view(start: number, end: number): Buffer;
  /** Bytes as characters, from a source that can give them without making a view. */
  text?(start: number, end: number): string;
}

export interface Range {
  source: Source;
  start: number;
  end: number;
}

export const LF = 0x0a;
export const CR = 0x0d;

const BLOCK_SIZE = 512;
/** A larger file is read in steps that stay in the processor's cache, with room for searches to overlap. */
const STEP_SIZE = Math.min(4 * CHUNK_SIZE + 4096, WINDOW_SIZE);

/** Bytes were asked of a source that has been closed, or has moved on. */
export class SourceClosed extends InternalError {
  constructor() {
    super('bytes were read after their source had been closed');
  }
}

/** An open file, read through a window. It owns the window and the descriptor until it is closed. */
export class FileSource implements Source {
  /** Hears how far the file has been read. */
  onRead?: (position: number) => void;
  /** Present for a file on the disk, which can be opened again for as long as it does not change. */
  origin?: { path: string; stats: Stats };
  private window: Buffer | undefined;
  private windowStart: number = 0;
  private windowEnd: number = 0;
  private isClosed: boolean = false;

  constructor(
    readonly fd: number,
    public size: number,
    private readonly buffers: BufferPool = new BufferPool(),
  ) {}

  /** Opens a regular file, and reads its first window. That shows the size of most, more cheaply than a stat. */
  static open(path: string | Buffer, buffers: BufferPool): FileSource {
    const source = new FileSource(openToRead(path), 0, buffers);
    try {
      source.window = buffers.take(WINDOW_SIZE);
      const size = readStart(source.fd, source.window, 0, WINDOW_SIZE);
      source.windowEnd = size;
      source.size = size < WINDOW_SIZE ? size : fstatSync(source.fd).size;
      return source;
    } catch (error) {
      source.close();
      if (errorCode(error) === 'EISDIR') throw new Failure('this is a directory, not a message');
      throw errorCode(error) === 'ESPIPE' ? new Failure('this is a FIFO, not a message') : error;
    }
  }

  /** How far the file has been read. */
  get position(): number {
    return this.windowEnd;
  }

  view(start: number, end: number): Buffer {
    return this.windowWith(start, end).subarray(start - this.windowStart, end - this.windowStart);
  }

  text(start: number, end: number): string {
    return this.windowWith(start, end).toString('latin1', start - this.windowStart, end - this.windowStart);
  }

  /** Reads past the window. */
  copy(start: number, length: number): Buffer {
    if (this.isClosed) throw new SourceClosed();
    const bytes = Buffer.allocUnsafe(length);
    this.readInto(bytes, start, length);
    return bytes;
  }

  close(): void {
    if (this.isClosed) return;
    this.isClosed = true;
    if (this.window?.length === WINDOW_SIZE) this.buffers.giveBack(this.window);
    this.window = undefined;
    closeSync(this.fd);
  }

  private windowWith(start: number, end: number): Buffer {
    const isLoaded = start >= this.windowStart && end <= this.windowEnd;
    return isLoaded && this.window ? this.window : this.load(start, end);
  }

  private load(start: number, end: number): Buffer {
    if (this.isClosed) throw new SourceClosed();
    let window = this.window ?? this.buffers.take(WINDOW_SIZE);
    if (window.length < end - start) window = Buffer.allocUnsafeSlow(end - start);
    this.window = window;
    const wanted = Math.min(
      this.size <= WINDOW_SIZE ? WINDOW_SIZE : Math.max(STEP_SIZE, end - start),
      this.size - start,
    );
    this.windowStart = start;
    this.windowEnd = start;
    this.readInto(window, start, wanted);
    this.windowEnd = start + wanted;
    this.onRead?.(start);
    return window;
  }

  private readInto(buffer: Buffer, start: number, wanted: number): void {
    for (let done = 0; done < wanted;) {
      const length = attempt('read it', () => readSync(this.fd, buffer, done, wanted - done, start + done));
      if (length === 0) throw new Failure('the file became shorter while it was being read');
      done += length;
    }
  }
}

/** It does not wait for the writer of a FIFO. */
export function openToRead(path: string | Buffer): number {
  return openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
}

/** Reads up to `limit` bytes from the start of a file into `target` at `offset`, and returns how many there were. */
export function readStart(fd: number, target: Buffer, offset: number, limit: number): number {
  let size = 0;
  let length: number;
  // A file system that gives less than it has gives whole blocks, so any other short read has reached the end.
  do {
    length = readSync(fd, target, offset + size, limit - size, size);
    size += length;
  } while (length > 0 && length % BLOCK_SIZE === 0 && size < limit);
  return size;
}

export function memoryRange(bytes: Buffer): Range {
  const source: Source = {
    view: (start, end) => bytes.subarray(start, end),
    text: (start, end) => bytes.toString('latin1', start, end),
  };
  return { source, start: 0, end: bytes.length };
}

/** The range in chunks, each valid until the next. */
export function* chunksOf({ source, start, end }: Range, size: number = CHUNK_SIZE): Generator<Buffer> {
  for (let position = start; position < end; position += size) {
    yield source.view(position, Math.min(position + size, end));
  }
}

export function totalSize(chunks: Iterable<Buffer>): number {
  let size = 0;
  for (const chunk of chunks) size += chunk.length;
  return size;
}

export function* concatenated(pieces: Iterable<Iterable<Buffer>>): Generator<Buffer> {
  for (const piece of pieces) yield* piece;
}

/** Up to `length` bytes from `offset` bytes into the range, valid until its source is next read. */
export function bytesAt({ source, start, end }: Range, offset: number, length: number): Buffer {
  return start + offset >= end
    ? Buffer.alloc(0)
    : source.view(start + offset, Math.min(start + offset + length, end));
}

/** Reads bytes into a buffer of the caller's own, for a format that jumps about and would waste a file's window. */
export function copyAt(range: Range, offset: number, length: number): Buffer {
  const { source, start, end } = range;
  return source instanceof FileSource
    ? source.copy(start + offset, Math.max(0, Math.min(length, end - start - offset)))
    : Buffer.from(bytesAt(range, offset, length));
}

/** Up to `length` bytes from `position`, one character per byte. */
export function peek({ source, end }: Range, position: number, length: number): string {
  if (position >= end) return '';
  const last = Math.min(position + length, end);
  return source.text ? source.text(position, last) : source.view(position, last).toString('latin1');
}

/** The offset of the first `needle` from `position` on, or -1. */
export function find({ source, end }: Range, needle: string, position: number): number {
  const last = needle.length - 1;
  for (let start = position; start < end; start += CHUNK_SIZE) {
    const chunk = source.view(start, Math.min(start + CHUNK_SIZE + last, end));
    // A needle such as "\nFrom " starts with a frequent byte, but ends with one that base64 lacks.
    const anchor = chunk.indexOf(needle.charCodeAt(last), last);
    const index = anchor < 0 ? -1 : chunk.indexOf(needle, anchor - last, 'latin1');
    if (index >= 0) return start + index;
  }
  return -1;
}

/** The start of the line after the one that holds `position`. */
export function nextLine(range: Range, position: number): number {
  const newline = find(range, '\n', position);
  return newline < 0 ? range.end : newline + 1;
}

/** Whether `needle` stands anywhere in the chunks, even across two. `before` is taken to precede them. */
export function contains(chunks: Iterable<Buffer>, needle: string, before: string = ''): boolean {
  const overlap = needle.length - 1;
  let tail = before;
  for (const chunk of chunks) {
    if (chunk.includes(needle, 0, 'latin1') || (tail + chunk.toString('latin1', 0, overlap)).includes(needle))
      return true;
    tail = (tail + chunk.toString('latin1', Math.max(0, chunk.length - overlap))).slice(-overlap);
  }
  return false;
}

/** For chunks that share one buffer. */
export function* copiesOf(chunks: Iterable<Buffer>): Generator<Buffer> {
  for (const chunk of chunks) yield Buffer.from(chunk);
}
