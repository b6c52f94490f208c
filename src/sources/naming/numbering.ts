import type { Mailbox } from '../stored-message';

/** Gives out the numbers of one mailbox. */
export class Numbering {
  /** Whether a numbered file in it has been mail, so that it is an MH folder. */
  isFolder: boolean = false;
  private readonly numbers: Set<number> = new Set();
  /** All numbers up to this one are taken, which spares most mailboxes the set. */
  private counted: number = 0;
  private highest: number = 0;

  constructor(readonly mailbox: Mailbox) {}

  /** A message keeps the number that it is named by. The others count on from the highest. */
  next(own?: number): number {
    const number = own !== undefined && (own > this.highest || !this.isTaken(own)) ? own : this.highest + 1;
    if (own === undefined && this.numbers.size === 0) this.counted = number;
    else this.numbers.add(number);
    this.highest = Math.max(this.highest, number);
    this.isFolder ||= own !== undefined;
    return number;
  }

  /** For a mailbox that has given out none yet, and whose messages need not be counted one by one. */
  countUpTo(count: number): void {
    this.counted = count;
    this.highest = count;
  }

  *givenOut(): Generator<number> {
    for (let number = 1; number <= this.counted; number++) yield number;
    yield* this.numbers;
  }

  private isTaken(number: number): boolean {
    return number <= this.counted || this.numbers.has(number);
  }
}
