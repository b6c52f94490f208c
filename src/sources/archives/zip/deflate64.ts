// Deflate64, through the build of zlib's inflate9 that zip.js publishes as WebAssembly.
import { Failure } from '../../../system/errors';
import { instantiate } from '../../../system/libraries';
import { type ByteStream, CUT_OFF } from '../../streams/byte-stream';

interface Library {
  memory: WebAssembly.Memory;
  malloc(size: number): number;
  inflate9_new(): number;
  inflate9_init_raw(stream: number): number;
  /** Returns zlib's status in the highest byte, and below it the size of the output. */
  inflate9_process(
    stream: number,
    input: number,
    size: number,
    output: number,
    room: number,
    flush: 0,
  ): number;
  inflate9_last_consumed(stream: number): number;
}

const BUFFER_SIZE = 128 * 1024;
const STATUS = { ok: 0, end: 1, needsInput: -5 };

/** Unpacks one stream, and leaves `content` at the byte after it. */
export async function* inflate64(content: ByteStream): AsyncGenerator<Buffer> {
  const library = instantiate('zip', {}) as Library;
  const input = library.malloc(BUFFER_SIZE);
  const output = library.malloc(BUFFER_SIZE);
  const stream = library.inflate9_new();
  library.inflate9_init_raw(stream);
  for (;;) {
    const chunk = (await content.next(BUFFER_SIZE / 4)) ?? Buffer.alloc(0);
    new Uint8Array(library.memory.buffer).set(chunk, input);
    const result = library.inflate9_process(stream, input, chunk.length, output, BUFFER_SIZE, 0);
    const status = result >> 24;
    const size = result & 0xffffff;
    if (!Object.values(STATUS).includes(status)) throw new Failure('its compressed data is damaged');
    if (status === STATUS.needsInput || (status === STATUS.ok && chunk.length + size === 0))
      throw new Failure(CUT_OFF);
    content.putBack(chunk.subarray(library.inflate9_last_consumed(stream)));
    yield Buffer.from(new Uint8Array(library.memory.buffer, output, size));
    if (status === STATUS.end) return;
  }
}
