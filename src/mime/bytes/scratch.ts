import type { BufferPool } from '../../system/buffer-pool';
import { writeAll } from '../../system/files/descriptors';
import { inTemporaryRoot, openAnonymous } from '../../system/files/temporary';
import { WINDOW_SIZE } from '../../system/tuning';
import { FileSource, type Range, SourceClosed, memoryRange } from './source';

/** Bytes on their way into a `Scratch`. Only one draft of a scratch may be unfinished at a time. */
export interface Draft {
  add(chunk: Buffer): void;
  finish(): Range;
}

/** Keeps derived bytes, such as a decoded winmail.dat: a little in memory, the rest in a nameless file. */
export class Scratch {
  private memoryLeft: number = WINDOW_SIZE;
  private file: FileSource | undefined;
  private closers: (() => void)[] | undefined;
  private isClosed: boolean = false;

  constructor(private readonly buffers: BufferPool) {}

  keep(chunks: Iterable<Buffer>): Range {
    const draft = this.begin();
    for (const chunk of chunks) draft.add(chunk);
    return draft.finish();
  }

  begin(): Draft {
    const held: Buffer[] = [];
    let size = 0;
    return {
      add: (chunk) => {
        if (this.isClosed) throw new SourceClosed();
        size += chunk.length;
        if (size <= this.memoryLeft) {
          held.push(Buffer.from(chunk));
          return;
        }
        this.file ??= new FileSource(openAnonymous(), 0, this.buffers);
        for (const bytes of [...held.splice(0), chunk]) appendTo(this.file, bytes);
      },
      finish: () => {
        if (this.file && size > this.memoryLeft)
          return { source: this.file, start: this.file.size - size, end: this.file.size };
        this.memoryLeft -= size;
        return memoryRange(held.length === 1 && held[0] ? held[0] : Buffer.concat(held));
      },
    };
  }

  /** For a file that is needed as long as the bytes kept here are. */
  onClose(close: () => void): void {
    this.closers ??= [];
    this.closers.push(close);
  }

  close(): void {
    this.isClosed = true;
    for (const close of this.closers?.splice(0) ?? []) close();
    this.file?.close();
    this.file = undefined;
  }
}

/** Adds to the end of a temporary file. */
export function appendTo(file: FileSource, bytes: Buffer): void {
  inTemporaryRoot(() => writeAll(file.fd, bytes, file.size));
  file.size += bytes.length;
}
