import { CHUNK_SIZE } from '../bytes/source';

/** Undoes a transfer encoding, chunk by chunk. */
export interface Decoder {
  /**
   * Decodes the start of `input`. What is not `used` is offered again with more after it; when
   * `isLast`, the calls go on until all is used. The output is valid until any decoder's next call.
   */
  decode(input: Buffer, isLast: boolean): Decoded;
  /** What was wrong with the input, once it has ended. */
  readonly damage?: string;
}

export interface Decoded {
  output: Buffer;
  used: number;
}

export const CUT_SHORT = 'its content is cut short';

let shared: Buffer = Buffer.alloc(0);

/** The one buffer that decoders write to, with room for at least `size` bytes. */
export function outputBuffer(size: number): Buffer {
  if (shared.length < size) shared = Buffer.allocUnsafeSlow(Math.max(size, CHUNK_SIZE + 4096));
  return shared;
}
