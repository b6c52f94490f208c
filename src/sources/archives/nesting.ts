import { Failure } from '../../system/errors';
import type { Input, Reading } from '../input';
import type { StoredMessage } from '../stored-message';
import { ByteStream } from '../streams/byte-stream';
import { withoutCompression } from '../trees/layout';

const MAX_DEPTH = 4;

export type Decompressor = (content: ByteStream) => AsyncGenerator<Buffer>;

/** The depth of what is inside `input`. An archive that holds itself ends here. */
export function depthInside(input: Input): number {
  if (input.depth >= MAX_DEPTH)
    throw new Failure(`archives are nested deeper than the limit of ${MAX_DEPTH} levels, so it was not read`);
  return input.depth + 1;
}

/** Reads a compressed file as the one file that is in it, under the same label. */
export async function* readCompressed(
  input: Input,
  reading: Reading,
  decompress: Decompressor,
): AsyncGenerator<StoredMessage> {
  const depth = depthInside(input);
  const content = await ByteStream.ofChunks(decompress(input.content));
  try {
    yield* reading.read({
      ...input,
      name: withoutCompression(input.name),
      depth,
      isDecompressed: true,
      content,
    });
  } finally {
    await content.close();
  }
}
