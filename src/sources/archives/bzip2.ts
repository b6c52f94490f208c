// bzip2, through the block decoder of unbzip2-stream. Its stream wrapper would unpack many blocks at once.
import { Failure, InternalError, causeOf } from '../../system/errors';
import { bzip2 } from '../../system/libraries';
import { type ByteStream, CUT_OFF } from '../streams/byte-stream';
import { skipPadding } from './gzip';
import { WRONG_CHECKSUM } from './inflate';

const BLOCK_UNIT = 100_000;
/** No block is larger than this when packed. The decoder cannot wait for input, so this much is read ahead. */
const READ_AHEAD = 1_200_000;
const OUTPUT_SIZE = 256 * 1024;

/** Several streams in a row are one, as pbzip2 writes them. */
export async function* bunzip2(content: ByteStream): AsyncGenerator<Buffer> {
  const decoder = bzip2();
  const reader = new BitReader(content);
  const bits = (count: number | null): number => reader.bits(count);
  let workspace = new Int32Array();
  do {
    await reader.readAhead();
    const blockSize = BLOCK_UNIT * explained(() => decoder.header(bits));
    if (workspace.length < blockSize) workspace = new Int32Array(blockSize);
    for (let checksum: number | null = 0; checksum !== null;) {
      const before: number = checksum;
      const block = new Block();
      await reader.readAhead();
      try {
        checksum = explained(() => decoder.decompress(bits, block.add, workspace, blockSize, before));
      } finally {
        // What a block with a wrong checksum holds is still handled.
        yield* block.chunks();
      }
    }
    reader.putBackRest();
  } while (await skipPadding(content));
}

function explained<T>(decode: () => T): T {
  try {
    return decode();
  } catch (error) {
    if (error instanceof Failure || error instanceof InternalError) throw error;
    throw new Failure(causeOf(error).includes('crc32') ? WRONG_CHECKSUM : 'its compressed data is damaged');
  }
}

class Block {
  private readonly full: Buffer[] = [];
  private current: Buffer = Buffer.allocUnsafe(OUTPUT_SIZE);
  private size: number = 0;

  readonly add = (byte: number): void => {
    this.current[this.size++] = byte;
    if (this.size < OUTPUT_SIZE) return;
    this.full.push(this.current);
    this.current = Buffer.allocUnsafe(OUTPUT_SIZE);
    this.size = 0;
  };

  chunks(): Buffer[] {
    return [...this.full, this.current.subarray(0, this.size)];
  }
}

class BitReader {
  private bytes: Buffer = Buffer.alloc(0);
  /** Counted in bits. */
  private position: number = 0;

  constructor(private readonly content: ByteStream) {}

  async readAhead(): Promise<void> {
    const rest = this.bytes.subarray(this.position >>> 3);
    if (rest.length >= READ_AHEAD) return;
    this.bytes = Buffer.concat([rest, await this.content.take(READ_AHEAD)]);
    this.position &= 7;
  }

  /** The next `count` bits as a number. Null skips to the start of the next byte. */
  bits(count: number | null): number {
    const end = count === null ? (this.position + 7) & ~7 : this.position + count;
    if (end > this.bytes.length * 8) throw new Failure(CUT_OFF);
    let value = 0;
    for (let at = this.position; at < end; at++)
      value = (value << 1) | (((this.bytes[at >>> 3] as number) >>> (7 - (at & 7))) & 1);
    this.position = end;
    return value;
  }

  putBackRest(): void {
    this.content.putBack(this.bytes.subarray(this.position >>> 3));
    this.bytes = Buffer.alloc(0);
    this.position = 0;
  }
}
