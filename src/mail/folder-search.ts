import { OpenMessage } from '../message/open-message';
import type { FolderSelection } from '../sources/mh-folder';
import type { ReadContext } from '../sources/read-context';
import type { StoredMessage } from '../sources/stored-message';
import type { Choice } from './read-messages';

/**
 * A filter's way through an MH folder. The last match becomes the current message before any is handled, so it
 * is looked for first, from the end, and is kept open until its turn. No message is scanned twice.
 */
export class FolderSearch {
  /** The number of the last match. */
  readonly last: number | undefined;
  private readonly matches: number[] = [];
  private held: OpenMessage | undefined;
  /** The index of the last match among the folder's numbers, and that of the next one to be looked at. */
  private readonly end: number;
  private next: number = 0;

  constructor(
    private readonly selection: FolderSelection,
    private readonly choice: Choice,
    private readonly context: ReadContext,
  ) {
    const { numbers } = selection;
    this.end = numbers.findLastIndex((number) => this.test(number, (open) => (this.held = open)));
    this.last = numbers[this.end];
  }

  /** The messages that may match. */
  *candidates(): Generator<StoredMessage | OpenMessage> {
    while (this.next <= this.end) {
      const number = this.selection.numbers[this.next++] as number;
      yield (number === this.last && this.held) || this.selection.message(number);
    }
  }

  /** Hears of each message that has turned out to match. */
  note({ mailbox, number = 0 }: StoredMessage): void {
    if (mailbox !== this.selection.mailbox) return;
    if (this.matches.push(number) === 1) mailbox.selected = number === this.last ? 1 : undefined;
  }

  /** If the run was left early, this searches the rest. */
  allMatches(): Uint32Array {
    const rest = this.selection.numbers.subarray(this.next, this.end + 1);
    return Uint32Array.from([
      ...this.matches,
      ...rest.filter((number) => this.test(number, (open) => open.close())),
    ]);
  }

  close(): void {
    this.held?.close();
  }

  /** A message that cannot be read counts as a match, to be named when its turn comes. */
  private test(number: number, take: (match: OpenMessage) => void): boolean {
    const open = new OpenMessage(this.selection.message(number), this.context, this.choice.tree);
    try {
      if (this.choice.filter?.(open)) {
        take(open);
        return true;
      }
    } catch {
      open.close();
      return true;
    }
    open.close();
    this.context.totals.seen++;
    this.context.advance();
    return false;
  }
}
