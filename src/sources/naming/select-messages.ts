// Which messages the names on a command line select, in sources that cannot say beforehand what they hold.
import { resolveInEach } from '../../mh/message-names';

/** Which messages of each mailbox are wanted. A mailbox is known by its label. */
export interface Selection {
  /** Whether the user gave message names, which make no sense for a file that is one message. */
  hasNames: boolean;
  /** Whether it may leave any message out. */
  isPartial: boolean;
  wants(mailbox: string, number: number): boolean;
  /** A mailbox need not be read beyond this number. */
  highest(mailbox: string): number;
  /** How many messages of a mailbox are wanted, if that is known. */
  countIn(mailbox: string): number | undefined;
}

const NUMERIC_NAME = /^\d+(-\d+)?$/;

export function everyMessage(hasNames: boolean): Selection {
  return { hasNames, isPartial: false, wants: () => true, highest: () => Infinity, countIn: () => undefined };
}

/** For a first pass, which only counts as far as `names` make it necessary. */
export function countingFor(names: string[]): Selection {
  const ends = names.flatMap((name) => {
    if (NUMERIC_NAME.test(name)) return name.split('-').map(Number);
    return name === 'first' ? 1 : Infinity;
  });
  const limit = Math.max(1, ...ends);
  return {
    hasNames: true,
    isPartial: true,
    wants: () => false,
    highest: () => limit,
    countIn: () => undefined,
  };
}

/** For the second pass. A name must select something in at least one of the mailboxes. */
export function selectionBy(names: string[], mailboxes: { name: string; numbers: Uint32Array }[]): Selection {
  const chosen = new Map<string, { numbers: Set<number>; highest: number }>();
  for (const { mailbox, numbers } of resolveInEach(names, mailboxes))
    chosen.set(mailbox.name, { numbers: new Set(numbers), highest: numbers.at(-1) ?? 0 });
  return {
    hasNames: true,
    isPartial: true,
    wants: (mailbox, number) => chosen.get(mailbox)?.numbers.has(number) ?? false,
    highest: (mailbox) => chosen.get(mailbox)?.highest ?? 0,
    countIn: (mailbox) => chosen.get(mailbox)?.numbers.size,
  };
}
