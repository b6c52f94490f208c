import { Failure } from '../../system/errors';
import type { Input, Reading } from '../input';
import type { Message } from '../message';
import { Content } from '../streams/content';
import { withoutCompression } from '../trees/layout';

const MAX_DEPTH = 4;

export type Decompressor = (content: Content) => AsyncGenerator<Buffer>;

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
): AsyncGenerator<Message> {
  const depth = depthInside(input);
  const content = await Content.ofChunks(decompress(input.content));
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
