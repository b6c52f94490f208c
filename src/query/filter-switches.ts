export interface FilterOptions {
  from: string[];
  to: string[];
  subject: string[];
  /** Each is NAME:TEXT. */
  field: string[];
  search: string[];
  after: string[];
  before: string[];
}

export function asksForFilter({ from, to, subject, field, search, after, before }: FilterOptions): boolean {
  return [from, to, subject, field, search, after, before].some((values) => values.length > 0);
}
