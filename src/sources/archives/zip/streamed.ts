// Reads a zip from the front, by the header before each member.
import type { CharsetOverride } from '../../../mime/charsets/charsets';
import { Failure } from '../../../system/errors';
import { ByteStream, CUT_OFF } from '../../streams/byte-stream';
import type { Member } from '../../trees/archive';
import { DEFLATED, methodOf, verified } from './methods';
import {
  IN_ZIP64,
  ZIP_FLAG,
  ZIP_SIGNATURE,
  ZIP_SIZE,
  type ZipEntry,
  entryOf,
  isDirectoryName,
} from './records';

/** The signature, the checksum and the packed size. */
const DESCRIPTOR_SIZE = 12;
const SEARCH_SIZE = 256 * 1024;

export async function* streamedMembers(
  content: ByteStream,
  charset: CharsetOverride,
): AsyncGenerator<Member> {
  for (;;) {
    const header = await content.take(ZIP_SIZE.local);
    const signature = header.length >= 4 ? header.readUInt32LE(0) : undefined;
    if (signature === ZIP_SIGNATURE.central || header.toString('latin1', 0, 4) === 'PK\x05\x06') break;
    if (header.length < ZIP_SIZE.local) throw new Failure(CUT_OFF);
    if (signature !== ZIP_SIGNATURE.local) throw new Failure('it is damaged, so the rest of it was not read');
    const entry = entryOf(
      header,
      await content.take(header.readUInt16LE(26) + header.readUInt16LE(28)),
      0,
      charset,
    );
    const hasSize = !(entry.flags & ZIP_FLAG.hasDescriptor);
    const end = content.position + entry.packedSize;
    const body = streamedBody(content, entry);
    // The next member is found by reading this one to its end, so its reader may not close it.
    const open = (): Promise<ByteStream> =>
      ByteStream.ofChunks({ next: () => body.next() }, hasSize ? entry.size : undefined);
    if (!isDirectoryName(entry.name)) yield { name: entry.name, modified: entry.modified, open };
    if (hasSize) {
      await body.return(undefined);
      await content.skipTo(end);
    } else {
      while (!(await body.next()).done);
    }
  }
  await content.skipTo(Infinity);
  // Every member has been read by now, but a file should have been readable by its directory.
  if (content.range) throw new Failure('its directory is cut short or damaged');
}

async function* streamedBody(
  content: ByteStream,
  entry: ZipEntry & { isZip64: boolean },
): AsyncGenerator<Buffer> {
  const decompress = methodOf(entry);
  if (!(entry.flags & ZIP_FLAG.hasDescriptor)) {
    const packed = await ByteStream.ofChunks(content.exactly(entry.packedSize));
    yield* verified(decompress(packed), () => {
      if (packed.damage) throw new Failure(packed.damage);
      return entry;
    });
    return;
  }
  const packed = entry.method === DEFLATED ? content : await ByteStream.ofChunks(untilDescriptor(content));
  const start = content.position;
  yield* verified(decompress(packed), async ({ size }) => {
    const isWide = entry.isZip64 || Math.max(size, content.position - start) >= IN_ZIP64;
    let first = await content.take(4);
    if (first.length === 4 && first.readUInt32LE() === ZIP_SIGNATURE.descriptor)
      first = await content.take(4);
    if ((await content.take(isWide ? 16 : 8)).length < 8) throw new Failure(CUT_OFF);
    return { checksum: first.readUInt32LE() };
  });
}

/** Bytes of unknown length end at a descriptor that gives the very length that has been read. */
async function* untilDescriptor(content: ByteStream): AsyncGenerator<Buffer> {
  const start = content.position;
  for (;;) {
    const before = content.position - start;
    const chunk = await content.take(SEARCH_SIZE);
    const searched = chunk.subarray(0, 4 - DESCRIPTOR_SIZE);
    let at = searched.indexOf('PK\x07\x08', 0, 'latin1');
    while (at >= 0 && chunk.readUInt32LE(at + 8) !== (before + at) % 2 ** 32)
      at = searched.indexOf('PK\x07\x08', at + 1, 'latin1');
    const isLast = at >= 0 || chunk.length < SEARCH_SIZE;
    const length = at >= 0 ? at : isLast ? chunk.length : chunk.length - DESCRIPTOR_SIZE;
    content.putBack(chunk.subarray(length));
    yield chunk.subarray(0, length);
    if (isLast) return;
  }
}
