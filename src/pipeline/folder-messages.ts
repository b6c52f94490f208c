import type { FolderRun } from '../sources/mh-folder';
import type { StoredMessage } from '../sources/stored-message';

/** The messages of MH folders, one by one or, for a batch, in runs of bare numbers. */
export class FolderMessages implements Iterator<StoredMessage> {
  private index: number = 0;
  private position: number = 0;

  constructor(private readonly items: (FolderRun | StoredMessage)[]) {}

  next(): IteratorResult<StoredMessage, undefined> {
    const run = this.currentRun();
    if (run) return { value: run.mailbox.folder.message(run.numbers[this.position++] as number) };
    const value = this.items[this.index++] as StoredMessage | undefined;
    return value ? { value } : { done: true, value };
  }

  /** Up to `count` messages. Undefined at the end, and before a message that is not in a run. */
  takeRun(count: number): FolderRun | undefined {
    const run = this.currentRun();
    if (!run) return undefined;
    const numbers = run.numbers.slice(this.position, this.position + count);
    this.position += numbers.length;
    return { mailbox: run.mailbox, numbers };
  }

  /** Moves past the runs that have been used up. */
  private currentRun(): FolderRun | undefined {
    for (; ; this.index++) {
      const item = this.items[this.index];
      if (!item || !('numbers' in item)) return undefined;
      if (this.position < item.numbers.length) return item;
      this.position = 0;
    }
  }
}
