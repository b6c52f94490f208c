import { OpenMessage } from '../message/open-message';
import type { Filter } from '../query/filter';
import type { FolderSelection } from '../sources/mh-folder';
import type { ReadContext } from '../sources/read-context';
import type { StoredMessage } from '../sources/stored-message';
import type { FolderRun } from './folder-messages';
import { type Choice, passes } from './read-messages';

/**
 * A filter's way through an MH folder. The last match becomes the current message before any is handled, so it
 * is looked for first, from the end, and is kept open until its turn. No message is scanned twice.
 */
export class FolderSearch {
  /** The number of the last match, once it has been looked for. */
  last: number | undefined;
  private readonly matches: number[] = [];
  private held: OpenMessage | undefined;
  /** The index of the last number that may match. */
  private end: number;

  constructor(
    private readonly selection: FolderSelection,
    private readonly choice: Choice & { filter: Filter },
    private readonly context: ReadContext,
  ) {
    this.end = selection.numbers.length - 1;
  }

  async findLast(): Promise<void> {
    const { numbers } = this.selection;
    while (this.end >= 0 && !(await this.test(numbers[this.end] as number, (open) => (this.held = open))))
      this.end--;
    this.last = numbers[this.end];
  }

  /** The messages that may match. */
  candidates(): FolderRun {
    return {
      selection: this.selection,
      numbers: this.selection.numbers.subarray(0, this.end + 1),
      held: this.held,
    };
  }

  /** Hears of each message that has turned out to match. */
  note({ mailbox, number = 0 }: StoredMessage): void {
    if (mailbox !== this.selection.mailbox) return;
    if (this.matches.push(number) === 1) mailbox.selected = number === this.last ? 1 : undefined;
  }

  /** If the run was left early, this searches the rest. */
  async allMatches(isComplete: boolean): Promise<Uint32Array> {
    const reached = this.matches.at(-1) ?? 0;
    for (const number of isComplete ? [] : this.selection.numbers.subarray(0, this.end + 1))
      if (number > reached && (await this.test(number, (open) => open.close()))) this.matches.push(number);
    return Uint32Array.from(this.matches).sort();
  }

  close(): void {
    this.held?.close();
  }

  /** A message that cannot be read counts as a match, to be named when its turn comes. */
  private async test(number: number, take: (match: OpenMessage) => void): Promise<boolean> {
    const open = new OpenMessage(this.selection.message(number), this.context, this.choice.tree);
    try {
      if (await passes(open, this.choice.filter, this.context)) {
        take(open);
        return true;
      }
    } catch {
      open.close();
      return true;
    }
    open.close();
    this.context.countSeen();
    return false;
  }
}
