import { crypto } from './libraries';
import { NumberList } from './number-list';

const WORDS_PER_KEY = 3;

/** Gives each different text a number, counting from 0. It keeps 12 bytes of each one's digest, and so holds millions. */
export class KeyNumbers {
  private readonly words: NumberList = new NumberList(Int32Array);
  /** A hash table of numbers, each plus one. */
  private slots: Int32Array = new Int32Array(1024);

  /** A key is often asked about twice in a row. */
  private latest: { key?: string; words: number[] } = { words: [] };

  get size(): number {
    return this.words.length / WORDS_PER_KEY;
  }

  has(key: string): boolean {
    return this.slots[this.find(key).slot] !== 0;
  }

  numberOf(key: string): number {
    const { own, slot } = this.find(key);
    const known = this.slots[slot] ?? 0;
    if (known > 0) return known - 1;
    for (const word of own) this.words.push(word);
    this.slots[slot] = this.size;
    if (this.size > 0.7 * this.slots.length) this.grow();
    return this.size - 1;
  }

  private find(key: string): { own: number[]; slot: number } {
    if (key !== this.latest.key) {
      const digest = crypto().hash('sha256', key, 'binary');
      this.latest = { key, words: [wordAt(digest, 0), wordAt(digest, 4), wordAt(digest, 8)] };
    }
    const own = this.latest.words;
    const slot = this.slotFor(own[0] ?? 0, (number) =>
      own.every((word, index) => word === this.words.get(WORDS_PER_KEY * number + index)),
    );
    return { own, slot };
  }

  /** The slot of the number that `isSame` accepts, or else the free one where it would be. */
  private slotFor(word: number, isSame: (number: number) => boolean): number {
    const mask = this.slots.length - 1;
    let slot = word & mask;
    while (this.slots[slot] && !isSame((this.slots[slot] ?? 0) - 1)) slot = (slot + 1) & mask;
    return slot;
  }

  private grow(): void {
    this.slots = new Int32Array(2 * this.slots.length);
    for (let number = 0; number < this.size; number++)
      this.slots[this.slotFor(this.words.get(WORDS_PER_KEY * number), () => false)] = number + 1;
  }
}

/** Four bytes of a text that has one character for each. Such a digest is made more quickly than a buffer. */
function wordAt(bytes: string, offset: number): number {
  let word = 0;
  for (let at = offset; at < offset + 4; at++) word = (word << 8) | bytes.charCodeAt(at);
  return word;
}
