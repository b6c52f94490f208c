// The ways of choosing and ordering messages. Each is a switch of the commands and an option of the library, by one name.
import { type FilterOptions, NO_FILTERS } from '../query/filter-switches';

export const SORT_KEYS = ['date', 'from', 'subject', 'size'] as const;
export type SortKey = (typeof SORT_KEYS)[number];

export interface OrderOptions {
  /** Order all the mail by this. */
  sort: SortKey | undefined;
  /** Turn the order round. */
  reverse: boolean;
  /** Add the rest of each match's conversation, and give each conversation in order. */
  threads: boolean;
  /** Leave out further copies of a message. */
  distinct: boolean;
}

export interface Choices extends FilterOptions, OrderOptions {
  /** Read all that lies below a directory which is a mailbox itself. */
  recurse: boolean;
  /** Read text in this charset, whatever its label. */
  charset: string | undefined;
  /** Read the words in pictures and scans, with the installed tesseract. */
  ocr: boolean;
  /** Name each thing that could not be searched, and not just the first few. */
  unsearched: boolean;
  /** Use what `mh index` has made. That changes only the time. */
  index: boolean;
}

/** The library knows its options, and what kind of value each takes, from this. */
export const DEFAULT_CHOICES: Choices = {
  ...NO_FILTERS,
  sort: undefined,
  reverse: false,
  threads: false,
  distinct: false,
  recurse: false,
  charset: undefined,
  ocr: false,
  unsearched: false,
  index: true,
};

/** The values of each choice that takes only certain words. */
export const CHOICE_WORDS: Partial<Record<keyof Choices, readonly string[]>> = { sort: SORT_KEYS };

/** Whether all the mail must be read before the first message can be handled. */
export function asksForOrder({ sort, reverse, threads }: OrderOptions): boolean {
  return sort !== undefined || reverse || threads;
}
