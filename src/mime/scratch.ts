import { writeAll } from '../system/descriptors';
import { inTemporaryRoot, openAnonymous } from '../system/temporary';
import { FileSource, type Range, memoryRange } from './source';

const MEMORY_BUDGET = 1 << 20;

/** Keeps derived bytes, such as a decoded winmail.dat: a little in memory, the rest in a nameless file. */
export class Scratch {
  private memoryLeft: number = MEMORY_BUDGET;
  private file: FileSource | undefined;

  keep(chunks: Iterable<Buffer>): Range {
    const held: Buffer[] = [];
    let size = 0;
    for (const chunk of chunks) {
      size += chunk.length;
      if (size <= this.memoryLeft) {
        held.push(Buffer.from(chunk));
      } else {
        for (const bytes of [...held.splice(0), chunk]) this.append(bytes);
      }
    }
    if (this.file && size > this.memoryLeft)
      return { source: this.file, start: this.file.size - size, end: this.file.size };
    this.memoryLeft -= size;
    return memoryRange(Buffer.concat(held));
  }

  close(): void {
    this.file?.close();
    this.file = undefined;
  }

  private append(bytes: Buffer): void {
    const file = (this.file ??= new FileSource(openAnonymous(), 0));
    inTemporaryRoot(() => writeAll(file.fd, bytes, file.size));
    file.size += bytes.length;
  }
}
