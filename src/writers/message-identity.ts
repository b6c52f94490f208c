// What makes a message the same as one that a mailbox has, whatever its flags, labels and line ends there.
import { CR, LF, type Range, chunksOf, peek } from '../mime/bytes/source';
import { readHeader } from '../mime/header/header';
import { KeyNumbers } from '../system/key-numbers';
import { crypto } from '../system/libraries';
import { NumberList } from '../system/number-list';
import { withoutLabels, withoutNotes } from './mailbox-notes';

/** The header has one character for each byte, and includes the blank line. */
export interface SplitMessage {
  header: string;
  body: Range;
}

const LAST_LINE_ENDS = /(?<![\r\n])[\r\n]*$/;

export function splitMessage(whole: Range): SplitMessage {
  const { end } = readHeader(whole, whole.start, () => false);
  return { header: peek(whole, whole.start, end - whole.start), body: { ...whole, start: end } };
}

export function identityOf({ header, body }: SplitMessage): string {
  return digestOf({ header: lastingHeader(header), body });
}

/** What no mailbox and no later export changes. An mbox adds the blank line, if that is missing. */
export function lastingHeader(header: string): string {
  const fields = withoutLabels(withoutNotes(header));
  return fields.endsWith('\n\n') ? fields : fields.replace(LAST_LINE_ENDS, '\n\n');
}

/** It leaves out every CR, and adds a last newline. */
export function digestOf({ header, body }: SplitMessage): string {
  const hash = crypto().createHash('sha256').update(header.replaceAll('\r', ''), 'latin1');
  let last = header.charCodeAt(header.length - 1);
  for (const chunk of chunksOf(body)) {
    if (chunk.includes(CR)) hash.update(chunk.toString('latin1').replaceAll('\r', ''), 'latin1');
    else hash.update(chunk);
    last = chunk[chunk.length - 1] ?? last;
  }
  return (last === LF ? hash : hash.update('\n')).digest('hex').slice(0, 32);
}

/**
 * Decides which messages the mailboxes of a run lack. A message that two sources have is one. Two equal messages in
 * one source stay two, so a mailbox needs as many copies as any one source has.
 */
export class MailboxContents {
  private readonly keys: KeyNumbers = new KeyNumbers();
  private readonly counts: NumberList = new NumberList(Int32Array);

  /** Notes one more copy of a message in a mailbox. */
  add(mailbox: string, identity: string): void {
    this.increase(this.slotOf(identity + mailbox));
  }

  /** Takes back an `add`, for a copy that could not be written. */
  remove(mailbox: string, identity: string): void {
    const slot = this.slotOf(identity + mailbox);
    this.counts.set(slot, this.counts.get(slot) - 1);
  }

  countIn(mailbox: string, identity: string): number {
    return this.counts.get(this.slotOf(identity + mailbox));
  }

  /** Notes that a source has the message for a mailbox. Returns how many copies of it that source has had so far. */
  offer(mailbox: string, identity: string, source: string): number {
    return this.increase(this.slotOf(`${identity}${mailbox}\0${source}`));
  }

  private slotOf(key: string): number {
    const number = this.keys.numberOf(key);
    return number < this.counts.length ? number : this.counts.push(0);
  }

  private increase(slot: number): number {
    this.counts.set(slot, this.counts.get(slot) + 1);
    return this.counts.get(slot);
  }
}
