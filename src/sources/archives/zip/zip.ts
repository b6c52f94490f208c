// A zip as a tree of files. yauzl is not used, since it refuses a cut download.
import { copyAt, memoryRange, type Range } from '../../../mime/bytes/source';
import { decodeRaw } from '../../../mime/charsets/charsets';
import { Failure } from '../../../system/errors';
import { zlib } from '../../../system/libraries';
import { once } from '../../../system/memo';
import type { Input, TreeFile } from '../../input';
import type { ReadContext } from '../../read-context';
import { ByteStream, HEAD_SIZE } from '../../streams/byte-stream';
import { brokenLink, inTreeOrder, type Member, memberPath, targetOfLink } from '../../trees/archive';
import { filesOfArchive } from '../../trees/archive-files';
import { DEFLATED, methodOf, STORED, verified } from './methods';
import { centralDirectory, ZIP_SIGNATURE, ZIP_SIZE, type ZipEntry } from './records';
import { streamedMembers } from './streamed';

/** Up to this size a member is unpacked in one call, which is several times faster than a stream. */
const SMALL_MEMBER = 256 * 1024;

/** Reads by the directory at the end of the file. A pipe or a cut download is read from the front instead. */
export async function* readZip(input: Input, context: ReadContext): AsyncGenerator<TreeFile> {
  const { range } = input.content;
  const entries = range && centralDirectory(range, context.charset);
  if (!entries) {
    yield* filesOfArchive(input, context, streamedMembers(input.content, context.charset));
    return;
  }
  const ordered = inTreeOrder(entries);
  const members = (): AsyncGenerator<Member> => listedMembers(range, ordered);
  yield* filesOfArchive(input, context, members(), { members, isCheap: true });
}

async function* listedMembers(zip: Range, entries: ZipEntry[]): AsyncGenerator<Member> {
  refuseOverlap(zip, entries);
  const byName = once(() => new Map(entries.map((entry) => [memberPath(entry.name), entry])));
  for (const entry of entries) {
    const { name, modified } = entry;
    // The content of a symbolic link is its target.
    const isLink = entry.isLink && entry.size < HEAD_SIZE;
    const target = isLink
      ? targetOfLink(name, decodeRaw((await openListed(zip, entry)).head, undefined, undefined))
      : undefined;
    const file = target === undefined ? entry : byName().get(target);
    yield file
      ? { name, modified, isRepeatable: true, open: () => openListed(zip, file) }
      : brokenLink(entry, target ?? '');
  }
}

export function openListed(zip: Range, entry: ZipEntry): Promise<ByteStream> | ByteStream {
  const packed = packedBytes(zip, entry);
  const decompress = methodOf(entry);
  const small = unpackAtOnce(packed, entry, SMALL_MEMBER);
  if (small) return ByteStream.ofRange(memoryRange(small));
  return ByteStream.ofChunks(
    verified(decompress(ByteStream.ofRange(packed)), () => entry),
    entry.size,
  );
}

/** Members that share their bytes are how a small zip unpacks to terabytes. */
export function refuseOverlap(zip: Range, entries: ZipEntry[]): void {
  if (entries.reduce((sum, entry) => sum + entry.packedSize, 0) > zip.end - zip.start)
    throw new Failure('its members overlap, as in an archive bomb, so it was not read');
}

export function canUnpackAtOnce({ method, size, packedSize }: ZipEntry, limit: number): boolean {
  return Math.max(size, packedSize) <= limit && (method === STORED || method === DEFLATED);
}

export function packedBytes(zip: Range, entry: ZipEntry): Range {
  const header = copyAt(zip, entry.offset, ZIP_SIZE.local);
  if (header.length < ZIP_SIZE.local || header.readUInt32LE(0) !== ZIP_SIGNATURE.local)
    throw new Failure('its header in the zip archive is damaged');
  const start = zip.start + entry.offset + ZIP_SIZE.local + header.readUInt16LE(26) + header.readUInt16LE(28);
  return { source: zip.source, start, end: Math.min(start + entry.packedSize, zip.end) };
}

/** Gives up on anything irregular, which the stream then reads as far as it can and explains. */
export function unpackAtOnce(packed: Range, entry: ZipEntry, limit: number): Buffer | undefined {
  const { method, size, checksum } = entry;
  if (!canUnpackAtOnce(entry, limit)) return undefined;
  try {
    const bytes = copyAt(packed, 0, packed.end - packed.start);
    const options = { maxOutputLength: limit, chunkSize: size + 64 };
    const unpacked = method === STORED ? bytes : zlib().inflateRawSync(bytes, options);
    return zlib().crc32(unpacked) === checksum ? unpacked : undefined;
  } catch {
    return undefined;
  }
}
