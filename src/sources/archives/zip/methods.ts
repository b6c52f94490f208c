// How the bytes of a member are unpacked and checked.
import { Failure } from '../../../system/errors';
import type { Decompressor } from '../../input';
import { bunzip2 } from '../bzip2';
import { inflate, Tally, WRONG_CHECKSUM } from '../inflate';
import { unxz } from '../xz';
import { unzstd } from '../zstd';
import { inflate64 } from './deflate64';
import { ZIP_FLAG, type ZipEntry } from './records';

export const STORED = 0;
export const DEFLATED = 8;
export const DEFLATED_64 = 9;

const METHODS: Partial<Record<number, Decompressor>> = {
  [STORED]: (content) => content.chunks(),
  [DEFLATED]: inflate,
  [DEFLATED_64]: inflate64,
  12: bunzip2,
  93: unzstd,
  95: unxz,
};
const OTHER_METHODS: Partial<Record<number, string>> = { 14: 'LZMA', 98: 'PPMd' };

export async function* verified(
  chunks: AsyncIterable<Buffer>,
  expected: (tally: Tally) => Promise<{ checksum: number }> | { checksum: number },
): AsyncGenerator<Buffer> {
  const tally = new Tally();
  yield* tally.watch(chunks);
  if ((await expected(tally)).checksum !== tally.checksum) throw new Failure(WRONG_CHECKSUM);
}

export function methodOf({ flags, method }: ZipEntry): Decompressor {
  if (flags & ZIP_FLAG.encrypted) throw new Failure('it is protected by a password; unpack it with unzip');
  const decompress = METHODS[method];
  if (decompress) return decompress;
  throw new Failure(
    `its compression method, ${OTHER_METHODS[method] ?? method}, is unknown; unpack it with 7z`,
  );
}
