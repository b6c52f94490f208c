// Reads a zip from the front, by the header before each member.
import type { CharsetOverride } from '../../../mime/charsets/charsets';
import { causeOf, Failure } from '../../../system/errors';
import { ByteStream, CUT_OFF } from '../../streams/byte-stream';
import type { Member } from '../../trees/archive';
import { nameDecoder } from './member-names';
import { DEFLATED, DEFLATED_64, methodOf, verified } from './methods';
import {
  endIn,
  entryOf,
  IN_ZIP64,
  isCountRight,
  isDirectoryEntry,
  SPLIT_ZIP,
  ZIP_FLAG,
  ZIP_SIGNATURE,
  ZIP_SIZE,
  ZIP_TAIL,
  type ZipEntry,
} from './records';

/** The signature, the checksum and the packed size. */
const DESCRIPTOR_SIZE = 12;
const MARK_OF_SPLITTING = /^PK(\x07\x08|00)/;
/** The start of any record that may follow a member. */
const NEXT_RECORD = /^PK(\x03\x04|\x01\x02)/;
const SEARCH_SIZE = 256 * 1024;

export async function* streamedMembers(
  content: ByteStream,
  charset: CharsetOverride,
): AsyncGenerator<Member> {
  const isMarkedAsSplit = MARK_OF_SPLITTING.test(content.head);
  if (isMarkedAsSplit) await content.take(4);
  try {
    const count = yield* membersUpToDirectory(content, charset);
    await checkEnd(content, count);
  } catch (error) {
    throw isMarkedAsSplit && causeOf(error) === CUT_OFF ? new Failure(`${CUT_OFF}, or ${SPLIT_ZIP}`) : error;
  }
}

/** Returns how many there were, with the directories. */
async function* membersUpToDirectory(
  content: ByteStream,
  charset: CharsetOverride,
): AsyncGenerator<Member, number> {
  for (let count = 0; ; count++) {
    const header = await content.take(ZIP_SIZE.local);
    const signature = header.length >= 4 ? header.readUInt32LE(0) : undefined;
    if (signature === ZIP_SIGNATURE.central || header.toString('latin1', 0, 4) === 'PK\x05\x06') {
      content.putBack(header);
      return count;
    }
    if (header.length < ZIP_SIZE.local) throw new Failure(CUT_OFF);
    if (signature !== ZIP_SIGNATURE.local) throw new Failure('it is damaged, so the rest of it was not read');
    const entry = entryOf(header, await content.take(header.readUInt16LE(26) + header.readUInt16LE(28)), 0);
    entry.name = nameDecoder([entry.name], charset)(entry.name);
    const hasSize = !(entry.flags & ZIP_FLAG.hasDescriptor);
    const end = content.position + entry.packedSize;
    const body = streamedBody(content, entry);
    // The next member is found by reading this one to its end, so its reader may not close it.
    const open = (): Promise<ByteStream> =>
      ByteStream.ofChunks({ next: () => body.next() }, hasSize ? entry.size : undefined);
    if (!isDirectoryEntry(entry)) yield { name: entry.name, modified: entry.modified, open };
    if (hasSize) {
      await body.return(undefined);
      await content.skipTo(end);
    } else {
      while (!(await body.next()).done);
    }
  }
}

/** Every member has been read by now, unless the directory counts more. */
async function checkEnd(content: ByteStream, count: number): Promise<void> {
  let tail: Buffer = Buffer.alloc(0);
  for await (const chunk of content.chunks()) tail = Buffer.concat([tail.subarray(-ZIP_TAIL), chunk]);
  const end = endIn(tail, content.position - tail.length);
  // A file would have been read by its directory, were it not that macOS lets the offsets of a large one overflow.
  const shouldHaveBeenListed = content.range !== undefined && content.position <= IN_ZIP64;
  if (!end || !isCountRight(end, count) || shouldHaveBeenListed)
    throw new Failure('its directory is cut short or damaged');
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
  const endsByItself = entry.method === DEFLATED || entry.method === DEFLATED_64;
  const packed = endsByItself ? content : await ByteStream.ofChunks(untilDescriptor(content));
  const start = content.position;
  yield* verified(decompress(packed), async ({ size }) => {
    const mayBeWide = entry.isZip64 || Math.max(size, content.position - start) >= IN_ZIP64;
    let first = await content.take(4);
    if (first.length === 4 && first.readUInt32LE() === ZIP_SIGNATURE.descriptor)
      first = await content.take(4);
    const sizes = await content.take(16);
    if (sizes.length < 8) throw new Failure(CUT_OFF);
    // macOS keeps the sizes at four bytes each even where they overflow.
    if (!mayBeWide || NEXT_RECORD.test(sizes.toString('latin1', 8))) content.putBack(sizes.subarray(8));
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
    let length = at;
    if (at < 0) length = isLast ? chunk.length : chunk.length - DESCRIPTOR_SIZE;
    content.putBack(chunk.subarray(length));
    yield chunk.subarray(0, length);
    if (isLast) return;
  }
}
