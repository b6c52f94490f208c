import type { Scratch } from '../../mime/bytes/scratch';
import { type Range, chunksOf, copiesOf, peek } from '../../mime/bytes/source';
import { Failure, causeOf, rethrowIfInternal } from '../../system/errors';
import { Pacer } from '../../system/pacer';
import { STREAM_CHUNK_SIZE } from '../../system/tuning';

/** How much of a file the formats are recognised by. */
export const HEAD_SIZE = 4096;
/** The limit on one message that has been unpacked. It stops an archive bomb from filling the disk. */
export const MAX_MESSAGE_BYTES = 2 ** 31;

export const CUT_OFF = 'it is cut short, as by a download that broke off';

export class MessageTooLarge extends Failure {
  constructor() {
    super('a message in it unpacks to more than the limit of 2 GB, so it was read no further');
  }
}

/**
 * The bytes of a file, to be read from start to end. If their source breaks off, they simply end early
 * and `damage` says why, so that whatever came before is still handled.
 */
export class ByteStream {
  /** The first bytes, one character for each. */
  head: string = '';
  damage: string | undefined;
  /** How many bytes have been read. */
  position: number = 0;
  /** Bytes that were read from the source and put back, the next ones last. */
  private readonly returned: Buffer[] = [];
  private hasEnded: boolean = false;
  private pacer: Pacer | undefined;

  private constructor(
    private readonly source: AsyncIterator<Buffer> | Iterator<Buffer>,
    /** Present if the bytes can also be read at any offset. */
    readonly range: Range | undefined,
    /** How many bytes there should be, if that is known. */
    readonly size: number | undefined,
  ) {}

  static ofRange(range: Range): ByteStream {
    const content = new ByteStream(
      copiesOf(chunksOf(range, STREAM_CHUNK_SIZE)),
      range,
      range.end - range.start,
    );
    content.head = peek(range, range.start, HEAD_SIZE);
    return content;
  }

  /** The chunks are kept, so their source may not reuse them. */
  static async ofChunks(
    chunks: AsyncIterator<Buffer> | Iterator<Buffer>,
    size?: number,
  ): Promise<ByteStream> {
    const content = new ByteStream(chunks, undefined, size);
    const head = await content.take(HEAD_SIZE);
    content.head = head.toString('latin1');
    content.putBack(head);
    return content;
  }

  /** The next chunk, of at most `limit` bytes, or undefined at the end. */
  async next(limit: number = Infinity): Promise<Buffer | undefined> {
    let chunk = this.returned.pop();
    while (!chunk?.length) {
      if (this.hasEnded) return undefined;
      chunk = await this.pull();
    }
    if (chunk.length > limit) this.returned.push(chunk.subarray(limit));
    this.position += Math.min(chunk.length, limit);
    return chunk.length > limit ? chunk.subarray(0, limit) : chunk;
  }

  /** Exactly `length` bytes, or fewer if the content ends first. */
  async take(length: number): Promise<Buffer> {
    const pieces: Buffer[] = [];
    for await (const piece of this.chunks(length)) pieces.push(piece);
    return pieces.length === 1 && pieces[0] ? pieces[0] : Buffer.concat(pieces);
  }

  async *chunks(length: number = Infinity): AsyncGenerator<Buffer> {
    let left = length;
    while (left > 0) {
      const chunk = await this.next(left);
      if (!chunk) return;
      yield chunk;
      left -= chunk.length;
    }
  }

  /** The next `length` bytes in chunks. It is an error if the content ends first. */
  async *exactly(length: number): AsyncGenerator<Buffer> {
    const end = this.position + length;
    yield* this.chunks(length);
    if (this.position < end) throw new Failure(CUT_OFF);
  }

  /** Reads on to `position`, or to the end. */
  async skipTo(position: number): Promise<void> {
    while (this.position < position && (await this.next(position - this.position)));
  }

  /** Up to `length` of the bytes that are yet to be read, one character for each. */
  async lookAhead(length: number): Promise<string> {
    const bytes = await this.take(length);
    this.putBack(bytes);
    return bytes.toString('latin1');
  }

  putBack(bytes: Buffer): void {
    if (bytes.length > 0) this.returned.push(bytes);
    this.position -= bytes.length;
  }

  /** All of it, where it can be read at any offset. More than `limit` bytes are not copied. */
  async whole(scratch: Scratch, limit: number = MAX_MESSAGE_BYTES): Promise<Range> {
    if (this.range) return this.range;
    if ((this.size ?? 0) > limit) throw new MessageTooLarge();
    const draft = scratch.begin();
    for await (const chunk of this.chunks()) {
      if (this.position > limit) throw new MessageTooLarge();
      draft.add(chunk);
    }
    return draft.finish();
  }

  async close(): Promise<void> {
    if (!this.range) await this.source.return?.();
  }

  private async pull(): Promise<Buffer | undefined> {
    try {
      this.pacer ??= new Pacer();
      if (this.pacer.isDue) await this.pacer.pause();
      const result = await this.source.next();
      if (!result.done) return result.value;
    } catch (error) {
      rethrowIfInternal(error);
      this.damage = causeOf(error);
    }
    this.hasEnded = true;
    return undefined;
  }
}
