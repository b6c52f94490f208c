import { appendTo } from '../../mime/bytes/scratch';
import { FileSource, type Range, type Source, SourceClosed, chunksOf, find } from '../../mime/bytes/source';
import { openAnonymous } from '../../system/files/temporary';
import { WINDOW_SIZE } from '../../system/tuning';
import { type ByteStream, MAX_MESSAGE_BYTES, MessageTooLarge } from './byte-stream';

const MEMORY_SIZE = 8 * WINDOW_SIZE;

/**
 * Lets a mailbox be searched by offset while it streams in. Only the bytes from the current message on
 * are held: in memory, or in a nameless file while one message is too large for that.
 */
export class Spool implements Source {
  /** What has arrived. Its end moves on with each read. */
  readonly range: Range;
  private isComplete: boolean;
  private memory: Buffer | undefined;
  private file: FileSource | undefined;
  /** The offset of the first byte in the memory or the file. */
  private base: number = 0;
  /** The bytes before this offset are no longer needed. */
  private released: number = 0;

  /** Content that has a `range` needs no spooling, and is used where it is. */
  constructor(private readonly content: ByteStream) {
    const { range } = content;
    this.range = range ?? { source: this, start: 0, end: 0 };
    this.isComplete = range !== undefined;
  }

  view(start: number, end: number): Buffer {
    if (start < this.released) throw new SourceClosed();
    if (this.file) return this.file.view(start - this.base, end - this.base);
    return (this.memory ?? Buffer.alloc(0)).subarray(start - this.base, end - this.base);
  }

  /** Reads until the bytes before `position` have arrived, or there are no more. */
  async reach(position: number): Promise<void> {
    while (this.range.end < position && !this.isComplete) {
      if (this.range.end - this.released > MAX_MESSAGE_BYTES) throw new MessageTooLarge();
      const chunk = await this.content.next(MEMORY_SIZE / 4);
      if (chunk) this.append(chunk);
      else this.isComplete = true;
    }
  }

  /** The offset of the first `needle` from `from` on, or -1. */
  async find(needle: string, from: number): Promise<number> {
    for (let position = from; ;) {
      const found = find(this.range, needle, position);
      if (found >= 0 || this.isComplete) return found;
      position = Math.max(position, this.range.end - needle.length);
      await this.reach(this.range.end + 1);
    }
  }

  release(position: number): void {
    this.released = position;
  }

  close(): void {
    this.released = Infinity;
    this.closeFile();
  }

  private closeFile(): void {
    this.file?.close();
    this.file = undefined;
  }

  private append(chunk: Buffer): void {
    this.memory ??= Buffer.allocUnsafeSlow(MEMORY_SIZE);
    const { memory } = this;
    const { end } = this.range;
    const isFull = end - this.base + chunk.length > MEMORY_SIZE;
    if (isFull && end - this.released <= MEMORY_SIZE / 2) {
      this.view(this.released, end).copy(memory);
      this.base = this.released;
      this.closeFile();
    } else if (isFull && (!this.file || this.released - this.base > end - this.released - MEMORY_SIZE)) {
      this.moveToNewFile();
    }
    if (this.file) appendTo(this.file, chunk);
    else chunk.copy(memory, end - this.base);
    this.range.end += chunk.length;
  }

  private moveToNewFile(): void {
    if (this.file && this.released === this.base) return;
    const file = new FileSource(openAnonymous(), 0);
    for (const bytes of chunksOf({ source: this, start: this.released, end: this.range.end }))
      appendTo(file, bytes);
    this.closeFile();
    this.file = file;
    this.base = this.released;
  }
}
