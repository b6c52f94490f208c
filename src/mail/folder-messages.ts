import type { OpenMessage } from '../message/open-message';
import type { FolderSelection } from '../sources/mh-folder';
import type { StoredMessage } from '../sources/stored-message';

/** Some messages of one MH folder. */
export interface FolderRun {
  selection: FolderSelection;
  numbers: Uint32Array;
  /** The last of them, if it is open already. */
  held?: OpenMessage;
}

/** The messages of MH folders, one by one or, for a job, in runs of bare numbers. */
export class FolderMessages implements IterableIterator<StoredMessage | OpenMessage> {
  private index: number = 0;
  private position: number = 0;

  constructor(private readonly runs: FolderRun[]) {}

  [Symbol.iterator](): this {
    return this;
  }

  next(): IteratorResult<StoredMessage | OpenMessage, undefined> {
    const run = this.current();
    if (!run) return { done: true, value: undefined };
    const number = run.numbers[this.position++] as number;
    return {
      done: false,
      value: (this.position === run.numbers.length && run.held) || run.selection.message(number),
    };
  }

  /** Up to `count` messages. Undefined at the end, and before a message that is open. */
  takeRun(count: number): FolderRun | undefined {
    const run = this.current();
    const numbers = run?.numbers.subarray(
      this.position,
      Math.min(this.position + count, run.numbers.length - (run.held ? 1 : 0)),
    );
    if (!run || !numbers?.length) return undefined;
    this.position += numbers.length;
    return { selection: run.selection, numbers };
  }

  private current(): FolderRun | undefined {
    for (; this.position === this.runs[this.index]?.numbers.length; this.index++) this.position = 0;
    return this.runs[this.index];
  }
}
