// Dovecot packs a message as blocks of LZ4, each after its length. There is no checksum, so every length is checked.
// lz4js is not used, since it checks no bounds in a block.
import { Failure } from '../../system/errors';
import { type ByteStream, CUT_OFF } from '../streams/byte-stream';

/** The signature, and then the size of the largest block once it is unpacked. */
const HEADER_SIZE = 19;
const MAX_BLOCK = 1 << 20;
const MIN_MATCH = 4;
/** A length of this value goes on in the bytes that follow. */
const LONG = 15;

export async function* unpackDovecotLz4(content: ByteStream): AsyncGenerator<Buffer> {
  const header = await content.take(HEADER_SIZE);
  if (header.length < HEADER_SIZE) throw new Failure(CUT_OFF);
  const room = Math.min(header.readUInt32BE(HEADER_SIZE - 4), MAX_BLOCK);
  while (true) {
    const prefix = await content.take(4);
    if (prefix.length === 0) break;
    if (prefix.length < 4) throw new Failure(CUT_OFF);
    const length = prefix.readUInt32BE();
    if (length === 0 || length > 2 * MAX_BLOCK) throw damaged();
    const block = await content.take(length);
    if (block.length < length) throw new Failure(CUT_OFF);
    yield unpackBlock(block, room);
  }
}

/** A block is a row of sequences: some bytes as they are, and then a copy of earlier ones. The last has no copy. */
function unpackBlock(block: Buffer, room: number): Buffer {
  const output = Buffer.allocUnsafe(room);
  let at = 0;
  let size = 0;
  const next = (): number => {
    if (at >= block.length) throw damaged();
    return block[at++] as number;
  };
  const lengthFrom = (start: number): number => {
    let length = start;
    for (let more = start === LONG ? 255 : 0; more === 255; length += more) more = next();
    return length;
  };
  for (;;) {
    const token = next();
    const literals = lengthFrom(token >> 4);
    if (at + literals > block.length || size + literals > room) throw damaged();
    size += block.copy(output, size, at, at + literals);
    at += literals;
    if (at === block.length) return output.subarray(0, size);
    const distance = next() | (next() << 8);
    const end = size + lengthFrom(token & LONG) + MIN_MATCH;
    if (distance === 0 || distance > size || end > room) throw damaged();
    for (; size < end; size++) output[size] = output[size - distance] as number;
  }
}

function damaged(): Failure {
  return new Failure('its compressed data is damaged');
}
