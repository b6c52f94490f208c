export const SORT_KEYS = ['date', 'from', 'subject', 'size'] as const;
export type SortKey = (typeof SORT_KEYS)[number];

export interface OrderOptions {
  sort: SortKey | undefined;
  reverse: boolean;
  threads: boolean;
  distinct: boolean;
}

/** Whether all the mail must be read before the first message can be handled. */
export function asksForOrder({ sort, reverse, threads }: OrderOptions): boolean {
  return sort !== undefined || reverse || threads;
}
