import { write } from 'node:fs';
import type { BufferPool } from '../buffer-pool';
import { Pacer } from '../pacer';
import { writeAll } from './descriptors';

/** Handing a block to another thread is dear, and pays only for large ones. */
const BLOCK_SIZE = 1 << 22;

/**
 * Writes chunks to a descriptor while staying open to signals, and returns the number of bytes. Past the
 * first block, another thread writes each block while the next is decoded.
 */
export async function writeChunks(
  fd: number,
  chunks: Iterable<Uint8Array>,
  buffers: BufferPool,
): Promise<number> {
  const pacer = new Pacer();
  let size = 0;
  let background: BackgroundWriter | undefined;
  try {
    for (const chunk of chunks) {
      size += chunk.length;
      if (size <= BLOCK_SIZE) {
        writeAll(fd, chunk);
        if (pacer.isDue) await pacer.pause();
        continue;
      }
      background ??= new BackgroundWriter(fd, buffers);
      for (let rest = background.fill(chunk); rest.length > 0; rest = background.fill(rest))
        await background.send();
    }
    await background?.send();
  } finally {
    // The caller closes the descriptor next, so no write may be under way.
    if (background) await background.finish();
  }
  return size;
}

class BackgroundWriter {
  private blocks: [filling: Buffer, writing: Buffer];
  private filled: number = 0;
  private pending: Promise<Error | undefined> | undefined;

  constructor(
    private readonly fd: number,
    private readonly buffers: BufferPool,
  ) {
    this.blocks = [buffers.take(BLOCK_SIZE), buffers.take(BLOCK_SIZE)];
  }

  /** Returns what did not fit in the block. */
  fill(bytes: Uint8Array): Uint8Array {
    const room = BLOCK_SIZE - this.filled;
    this.blocks[0].set(bytes.subarray(0, room), this.filled);
    this.filled += Math.min(room, bytes.length);
    return bytes.subarray(room);
  }

  /** Starts writing the block, once the one before it is written. */
  async send(): Promise<void> {
    await this.settle();
    const [full, empty] = this.blocks;
    this.pending = new Promise((resolve) => this.writeOut(full.subarray(0, this.filled), resolve));
    this.blocks = [empty, full];
    this.filled = 0;
  }

  async finish(): Promise<void> {
    await this.settle();
    for (const block of this.blocks) this.buffers.giveBack(block);
  }

  private async settle(): Promise<void> {
    const error = await this.pending;
    if (error) throw error;
  }

  private writeOut(bytes: Buffer, done: (error?: Error) => void): void {
    write(this.fd, bytes, (error, written) => {
      if (error || written === bytes.length) done(error ?? undefined);
      else this.writeOut(bytes.subarray(written), done);
    });
  }
}
