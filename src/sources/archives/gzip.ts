// RFC 1952. The frame is read here because Node's gunzip drops the last output when a checksum is wrong.
import { Failure } from '../../system/errors';
import { type ByteStream, CUT_OFF } from '../streams/byte-stream';
import { Tally, WRONG_CHECKSUM, inflate } from './inflate';

const FLAG = { headerChecksum: 2, extra: 4, name: 8, comment: 16 };
const HEADER_SIZE = 10;
const TRAILER_SIZE = 8;

/** Several members in a row are one stream, as in a log that has been appended to. */
export async function* gunzip(content: ByteStream): AsyncGenerator<Buffer> {
  let isSound = true;
  do {
    await skipHeader(content);
    const tally = new Tally();
    yield* tally.watch(inflate(content));
    const trailer = await content.take(TRAILER_SIZE);
    if (trailer.length < TRAILER_SIZE) throw new Failure(CUT_OFF);
    isSound &&=
      trailer.readUInt32LE(0) === tally.checksum && trailer.readUInt32LE(4) === tally.size % 2 ** 32;
  } while (await skipPadding(content));
  if (!isSound) throw new Failure(WRONG_CHECKSUM);
}

/** Passes the zeros that a tape or an archiver adds. Returns whether anything else follows. */
export async function skipPadding(content: ByteStream): Promise<boolean> {
  for await (const chunk of content.chunks()) {
    const start = chunk.findIndex((byte) => byte !== 0);
    if (start < 0) continue;
    content.putBack(chunk.subarray(start));
    return true;
  }
  return false;
}

async function skipHeader(content: ByteStream): Promise<void> {
  const take = async (length: number): Promise<Buffer> => {
    const bytes = await content.take(length);
    if (bytes.length < length) throw new Failure(CUT_OFF);
    return bytes;
  };
  const header = await take(HEADER_SIZE);
  if (header.readUInt16BE(0) !== 0x1f8b) throw new Failure('other data follows its end, and was not read');
  const flags = header.readUInt8(3);
  if (flags & FLAG.extra) await take((await take(2)).readUInt16LE());
  for (const text of [FLAG.name, FLAG.comment]) while (flags & text && (await take(1))[0] !== 0);
  if (flags & FLAG.headerChecksum) await take(2);
}
