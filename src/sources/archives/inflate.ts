import { Failure, errorCode } from '../../system/errors';
import { zlib } from '../../system/libraries';
import { STREAM_CHUNK_SIZE } from '../../system/tuning';
import { type ByteStream, CUT_OFF } from '../streams/byte-stream';

export const WRONG_CHECKSUM = 'its checksum is wrong, so what was read from it may be damaged';

const SMALL_CHUNK = Math.min(32 * 1024, STREAM_CHUNK_SIZE);

/**
 * Unpacks one deflate stream, and leaves `content` at the byte after it. Node inflates on another thread,
 * so the next piece is always started before this one is handed out.
 */
export async function* inflate(content: ByteStream): AsyncGenerator<Buffer> {
  const chunkSize = (content.size ?? Infinity) < SMALL_CHUNK ? SMALL_CHUNK : STREAM_CHUNK_SIZE;
  const engine = zlib().createInflateRaw({ chunkSize, ...{ readableHighWaterMark: 2 * chunkSize } });
  const state: { isBusy: boolean; hasEnded: boolean; error?: Error } = { isBusy: false, hasEnded: false };
  let wake = (): void => undefined;
  const settle = (change: Partial<typeof state>): void => {
    Object.assign(state, change);
    wake();
  };
  engine.on('readable', () => wake());
  engine.on('error', (error) => settle({ error }));
  engine.on('end', () => settle({ hasEnded: true }));

  let offered = 0;
  let last: Buffer | undefined;
  try {
    for (;;) {
      const output = engine.read() as Buffer | null;
      // Input that the engine has left unused lies beyond the end of the stream.
      if (!state.isBusy && !state.error && engine.bytesWritten === offered) {
        state.isBusy = true;
        last = await content.next(STREAM_CHUNK_SIZE / 2);
        offered += last?.length ?? 0;
        if (last) engine.write(last, () => settle({ isBusy: false }));
        else engine.end();
        if (!output) continue;
      }
      if (output) yield output;
      else if (state.error) throw new Failure(describeFault(state.error));
      else if (state.hasEnded) break;
      else await new Promise<void>((resume) => (wake = resume));
    }
    if (last) content.putBack(last.subarray(last.length - (offered - engine.bytesWritten)));
  } finally {
    engine.destroy();
  }
}

/** The size and CRC-32 of what has passed through `watch`. */
export class Tally {
  size: number = 0;
  checksum: number = 0;

  async *watch(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    for await (const chunk of chunks) {
      this.size += chunk.length;
      this.checksum = zlib().crc32(chunk, this.checksum);
      yield chunk;
    }
  }
}

function describeFault(error: Error): string {
  return errorCode(error) === 'Z_BUF_ERROR' ? CUT_OFF : `its compressed data is damaged (${error.message})`;
}
