/** A message must pass all of these. Where one has several values, it must pass any of those. */
export interface FilterOptions {
  /** In the syntax of `-query`. */
  query: string[];
  /** Text in From. */
  from: string[];
  /** Text in To or Cc. */
  to: string[];
  /** Text in Subject. */
  subject: string[];
  /** NAME:TEXT, for text in any field of the header. */
  field: string[];
  /** Text in the body. */
  search: string[];
  /** A date such as 2025, 2025-06 or 2025-06-15, or an age such as 30d. */
  after: string[];
  /** A date or an age, as for `after`. */
  before: string[];
  /** Words in the text of an attached file. It chooses those files too. */
  containing: string[];
  /** A file that names the messages: as labels, or as JSON lines or CSV from `mh list`. */
  only: string[];
  /** Mail at another path, which must lack the message or some of its content. */
  missingfrom: string[];
}

export const NO_FILTERS: FilterOptions = {
  query: [],
  from: [],
  to: [],
  subject: [],
  field: [],
  search: [],
  after: [],
  before: [],
  containing: [],
  only: [],
  missingfrom: [],
};

export function asksForFilter(options: FilterOptions): boolean {
  return Object.keys(NO_FILTERS).some((name) => options[name as keyof FilterOptions].length > 0);
}
