import { NumberList } from '../../system/number-list';
import { withCommas } from '../../system/words';
import type { Outcome } from '../../writers/writer';

/** A message may go to several files. What counts is the last of these that any of them has had. */
const STATES = ['unwanted', 'wanted', 'known', 'stored', 'failed'] as const;

type State = (typeof STATES)[number];

/** What has become of each message of a run. Messages are numbered from 0, in the order in which they come. */
export class Account {
  private readonly states: NumberList = new NumberList(Int32Array);
  /** The messages before this one are on the disk, as far as they have been stored. */
  private firstUnsynced: number = 0;

  get count(): number {
    return this.states.length;
  }

  get current(): number {
    return this.states.length - 1;
  }

  startMessage(): void {
    this.states.push(0);
  }

  /** A message that is wanted, and of which nothing more is heard, has failed. */
  mark(state: Outcome | 'wanted', message: number = this.current): void {
    this.states.set(message, Math.max(this.states.get(message), STATES.indexOf(state)));
  }

  /** Notes whether the files since the last call have reached the disk. */
  noteSync(isDone: boolean): void {
    for (let message = this.firstUnsynced; !isDone && message < this.count; message++)
      if (STATES[this.states.get(message)] === 'stored') this.mark('failed', message);
    this.firstUnsynced = this.count;
  }

  countOf(...states: State[]): number {
    let count = 0;
    for (let message = 0; message < this.count; message++)
      if (states.includes(STATES[this.states.get(message)] as State)) count++;
    return count;
  }

  /** Such as "1,200 stored, 3 already there, 0 failed". */
  describe(isDryRun: boolean): string {
    const unwanted = this.countOf('unwanted');
    return [
      `${withCommas(this.countOf('stored'))} ${isDryRun ? 'to store' : 'stored'}`,
      `${withCommas(this.countOf('known'))} already there`,
      `${withCommas(this.countOf('failed', 'wanted'))} failed`,
      ...(unwanted > 0 ? [`${withCommas(unwanted)} without a chosen part`] : []),
    ].join(', ');
  }
}
