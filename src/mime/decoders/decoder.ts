import type { BufferPool } from '../../system/buffer-pool';
import { CHUNK_SIZE } from '../../system/tuning';

/** Undoes a transfer encoding, chunk by chunk. */
export interface Decoder {
  /**
   * Decodes the start of `input`. What is not `used` is offered again with more after it; when
   * `isLast`, the calls go on until all is used. The output is a piece of `space`.
   */
  decode(input: Buffer, isLast: boolean, space: OutputSpace): Decoded;
  /** What was wrong with the input, once it has ended. */
  readonly damage?: string;
}

export interface Decoded {
  output: Buffer;
  used: number;
}

export const CUT_SHORT = 'its content is cut short';

/** Longer than any run in text of two or four bytes to a character. */
export const ZERO_RUN = '\0'.repeat(16);
/** Unlike other damage this is an error, since whole parts may have stood there. */
export const ZEROED = 'it is damaged: it has a run of zero bytes, so some of it is missing';
const USUAL_SIZE = CHUNK_SIZE + 4096;

/** The buffer that one decoding writes each of its chunks to. */
export class OutputSpace {
  private buffer: Buffer;

  constructor(private readonly buffers: BufferPool) {
    this.buffer = buffers.take(USUAL_SIZE);
  }

  withRoomFor(size: number): Buffer {
    if (this.buffer.length < size) this.buffer = Buffer.allocUnsafeSlow(size);
    return this.buffer;
  }

  release(): void {
    if (this.buffer.length === USUAL_SIZE) this.buffers.giveBack(this.buffer);
  }
}
