// This file is among the library's published types.

/** Either field may be empty. */
export interface Person {
  name: string;
  address: string;
}

/** Such as "Committee: ann@example.org, bob@example.org;". */
export interface Group {
  name: string;
  group: Address[];
}

export type Address = Person | Group;
