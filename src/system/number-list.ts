const BLOCK = 16_384;

/** A long list of numbers, outside the JavaScript heap. It grows without being copied. */
export class NumberList {
  length: number = 0;
  private readonly blocks: (Float64Array | Int32Array)[] = [];

  constructor(private readonly Block: typeof Float64Array | typeof Int32Array = Float64Array) {}

  /** Returns the index of the new number. */
  push(value: number): number {
    if (this.length % BLOCK === 0) this.blocks.push(new this.Block(BLOCK));
    this.set(this.length, value);
    return this.length++;
  }

  get(index: number): number {
    return this.blocks[Math.floor(index / BLOCK)]?.[index % BLOCK] ?? NaN;
  }

  set(index: number, value: number): void {
    (this.blocks[Math.floor(index / BLOCK)] as Float64Array)[index % BLOCK] = value;
  }
}
