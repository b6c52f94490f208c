// xz, through XZ Embedded as WebAssembly.
import { Failure } from '../../system/errors';
import { instantiate } from '../../system/libraries';
import { type ByteStream, CUT_OFF } from '../streams/byte-stream';

interface Library {
  memory: WebAssembly.Memory;
  create_context(): number;
  destroy_context(context: number): void;
  supply_input(context: number, size: number): void;
  get_next_output(context: number): number;
}

/** The fields of a context, each of four bytes. */
const FIELD = { bufferSize: 0, input: 1, inputUsed: 2, inputSize: 3, output: 4, outputSize: 5 };
const OK = 0;
const STREAM_END = 1;
/** By the numbers of `enum xz_ret`. */
const FAULTS: Partial<Record<number, string>> = {
  3: 'its xz dictionary is too large',
  4: 'its xz dictionary is too large',
  5: 'other data follows its end, and was not read',
  6: 'it uses an xz filter or a SHA-256 check, which cannot be read; unpack it with xz',
};

/** The library reads several streams in a row as one. */
export async function* unxz(content: ByteStream): AsyncGenerator<Buffer> {
  const xz = instantiate('xz', {}) as Library;
  const context = xz.create_context();
  // Views do not survive a call that makes the memory grow.
  const fields = (): Uint32Array => new Uint32Array(xz.memory.buffer, context, 6);
  const field = (name: keyof typeof FIELD): number => fields()[FIELD[name]] ?? 0;
  try {
    for (;;) {
      // An empty input tells the library that no more will come.
      const chunk = (await content.next(field('bufferSize'))) ?? Buffer.alloc(0);
      new Uint8Array(xz.memory.buffer).set(chunk, field('input'));
      xz.supply_input(context, chunk.length);
      for (let hasMore = true; hasMore;) {
        fields()[FIELD.outputSize] = 0;
        const status = xz.get_next_output(context);
        hasMore = field('inputUsed') < chunk.length || field('outputSize') === field('bufferSize');
        yield Buffer.from(new Uint8Array(xz.memory.buffer, field('output'), field('outputSize')));
        if (status === STREAM_END) return;
        if (chunk.length === 0 && !hasMore) throw new Failure(CUT_OFF);
        if (status !== OK)
          throw new Failure(FAULTS[status] ?? 'its compressed data is damaged, or its checksum is wrong');
      }
    }
  } finally {
    xz.destroy_context(context);
  }
}
