export interface FilterOptions {
  query: string[];
  from: string[];
  to: string[];
  subject: string[];
  /** Each is NAME:TEXT. */
  field: string[];
  search: string[];
  after: string[];
  before: string[];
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
};

export function asksForFilter(options: FilterOptions): boolean {
  return Object.keys(NO_FILTERS).some((name) => options[name as keyof FilterOptions].length > 0);
}
