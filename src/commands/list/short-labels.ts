// On a terminal, a long label would take a line under each row. So its mailbox is named once, and gets a letter.
import { quotedForShell } from '../../format/shell';
import { labelOf } from '../../message/record';
import type { StoredMessage } from '../../sources/stored-message';
import { textWidth } from '../../text/columns';
import { harmlessLine } from '../../text/harmless';

const LETTERS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ';

export interface ShortLabel {
  /** What stands at the start of the row. Undefined for a file of its own, whose label cannot be shortened. */
  text: string | undefined;
  /** For the first row of a mailbox, the line that says what its letter stands for. */
  legend?: string;
}

export class ShortLabels {
  private readonly letters: Map<string, string> = new Map();

  constructor(private readonly maxWidth: number) {}

  isLong(message: StoredMessage): boolean {
    return textWidth(typedLabelOf(message)) > this.maxWidth;
  }

  /** The label, or if that is long a letter and the message's number. A mailbox that has no letter yet gets one. */
  shorten(message: StoredMessage): ShortLabel {
    const { mailbox, number } = message;
    if (!this.letters.has(mailbox.name) && !this.isLong(message)) return { text: typedLabelOf(message) };
    if (number === undefined || mailbox.kind === 'file') return { text: undefined };
    const known = this.letters.get(mailbox.name);
    const letter = known ?? lettersFor(this.letters.size);
    this.letters.set(mailbox.name, letter);
    const legend = known ? undefined : `${letter} = ${quotedForShell(harmlessLine(mailbox.name))}`;
    return { text: `${letter} ${String(number).padStart(5)}`, legend };
  }
}

/** As in an MH folder, a message whose label is only its number keeps that. */
export function shownLabelOf(message: StoredMessage): string {
  return harmlessLine(message.label === String(message.number) ? message.label : labelOf(message));
}

export function typedLabelOf(message: StoredMessage): string {
  return quotedForShell(shownLabelOf(message));
}

/** A to Z, then AA, AB and so on. */
function lettersFor(index: number): string {
  const before = index < LETTERS.length ? '' : lettersFor(Math.floor(index / LETTERS.length) - 1);
  return before + LETTERS.charAt(index % LETTERS.length);
}
