/** Buffers to be used again, since fresh memory is slow. A buffer belongs to whoever took it, until it is given back. */
export class BufferPool {
  private readonly spare: Map<number, Buffer[]> = new Map();

  take(size: number): Buffer {
    return this.spare.get(size)?.pop() ?? Buffer.allocUnsafeSlow(size);
  }

  giveBack(buffer: Buffer): void {
    const others = this.spare.get(buffer.length);
    if (others) others.push(buffer);
    else this.spare.set(buffer.length, [buffer]);
  }
}
