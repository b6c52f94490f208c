// A message as plain data, for when it must outlive its reader or go to another thread.
import type { Filing, FilingFacts, Mailbox, OpenFile, StoredMessage } from './stored-message';

/** All of a stored message but its mailbox and its bytes. */
export interface PackedMessage extends Pick<StoredMessage, 'number' | 'stem' | 'label' | 'path'> {
  facts: FilingFacts;
  notes: Pick<OpenFile, 'isUnsplit' | 'warnings' | 'losses'>;
}

export function pack(message: StoredMessage, { isUnsplit, warnings, losses }: OpenFile): PackedMessage {
  const { number, stem, label, path, filing } = message;
  const facts: Record<string, unknown> = {};
  for (const name in filing) facts[name] = filing[name as keyof Filing]?.();
  return { number, stem, label, path, facts, notes: { isUnsplit, warnings, losses } };
}

export function unpack(
  { number, stem, label, path, facts, notes }: PackedMessage,
  mailbox: Mailbox,
  read: () => Pick<OpenFile, 'range' | 'converted'>,
): StoredMessage {
  return {
    mailbox,
    number,
    stem,
    label,
    path,
    filing: filingOf(facts),
    open: () => Object.assign(read(), notes),
  };
}

/** A fact that is undefined is left out. */
export function filingOf(facts: FilingFacts): Filing {
  const filing: Record<string, () => unknown> = {};
  for (const name in facts) {
    const fact = facts[name as keyof FilingFacts];
    if (fact !== undefined) filing[name] = () => fact;
  }
  return filing;
}
