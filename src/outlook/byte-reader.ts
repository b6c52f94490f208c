import { Failure } from '../system/errors';

/** A little-endian cursor over the bytes of a property. It throws where they end too early. */
export class ByteReader {
  constructor(
    private readonly bytes: Buffer,
    private position: number = 0,
  ) {}

  get left(): number {
    return this.bytes.length - this.position;
  }

  take(length: number): Buffer {
    if (length > this.left) throw new Failure('it is damaged: a length in it is false');
    const start = this.position;
    this.position += length;
    return this.bytes.subarray(start, this.position);
  }

  number(size: number): number {
    return this.take(size).readUIntLE(0, size);
  }

  /** Bytes that follow a count of them, or of their characters if those have `unit` bytes. */
  counted(countSize: number, unit: number = 1): Buffer {
    return this.take(this.number(countSize) * unit);
  }

  /** Bytes up to a zero, which is passed over. */
  terminated(): Buffer {
    const end = this.bytes.indexOf(0, this.position);
    return this.take(end < 0 ? Infinity : end + 1 - this.position).subarray(0, -1);
  }
}
