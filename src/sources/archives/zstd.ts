// Zstandard, through the reference library as WebAssembly.
import { Failure } from '../../system/errors';
import { instantiate } from '../../system/libraries';
import { type ByteStream, CUT_OFF } from '../streams/byte-stream';
import { WRONG_CHECKSUM } from './inflate';

interface Library {
  memory: WebAssembly.Memory;
  malloc(size: number): number;
  free(pointer: number): void;
  ZSTD_createDCtx(): number;
  ZSTD_freeDCtx(context: number): void;
  ZSTD_decompressStream(context: number, output: number, input: number): number;
}

const BUFFER_SIZE = 128 * 1024;
/** ZSTD_inBuffer and ZSTD_outBuffer are each a pointer, a size and a position. */
const DESCRIPTOR_SIZE = 12;
/** By the numbers of zstd_errors.h. */
const FAULTS: Partial<Record<number, string>> = {
  16: 'it was packed with a window of more than 128 MB, which cannot be read',
  22: WRONG_CHECKSUM,
  32: 'it needs a zstd dictionary',
};

export async function* unzstd(content: ByteStream): AsyncGenerator<Buffer> {
  const zstd = instantiate('zstd', { env: { emscripten_notify_memory_growth: () => undefined } }) as Library;
  const context = zstd.ZSTD_createDCtx();
  const descriptors = zstd.malloc(2 * DESCRIPTOR_SIZE + 2 * BUFFER_SIZE);
  const input = descriptors + 2 * DESCRIPTOR_SIZE;
  const output = input + BUFFER_SIZE;
  // Views do not survive a call that makes the memory grow.
  const fields = (): Uint32Array => new Uint32Array(zstd.memory.buffer, descriptors, 6);
  let status = 1;
  try {
    // A call that fails gives no output. So each gets just the one block or checksum that `status` asks for.
    while (true) {
      const chunk = await content.next(Math.min(status || 1, BUFFER_SIZE));
      if (!chunk) break;
      new Uint8Array(zstd.memory.buffer).set(chunk, input);
      fields().set([input, chunk.length, 0]);
      for (let hasMore = true; hasMore;) {
        fields().set([output, BUFFER_SIZE, 0], 3);
        status = zstd.ZSTD_decompressStream(context, descriptors + DESCRIPTOR_SIZE, descriptors);
        const [, , used, , , size = 0] = fields();
        if (status < 0) throw new Failure(FAULTS[-status] ?? 'its compressed data is damaged');
        hasMore = used !== chunk.length || (size === BUFFER_SIZE && status !== 0);
        yield Buffer.from(new Uint8Array(zstd.memory.buffer, output, size));
      }
    }
    if (status !== 0) throw new Failure(CUT_OFF);
  } finally {
    zstd.free(descriptors);
    zstd.ZSTD_freeDCtx(context);
  }
}
