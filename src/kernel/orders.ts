// What the kernel is asked to do in one run.
import type { Part } from '../mime/part';
import { FIRST_FIELD_PLACE, MAX_FIELD_NAME, MAX_PLACES, MAX_PROBES } from './protocol';

/** A question about a message. The kernel's "no" is certain, and its "yes" means only that it may be so. */
export type Probe =
  /** Whether all the words are in these places. */
  | { kind: 'words'; words: Word[]; places: Places }
  /** Whether these fields lack the text, which is ASCII in lower case. A "no" says that one has it as it stands. */
  | { kind: 'lacksText'; text: string; places: Places }
  /** Whether a person in these fields has a name, but no address. */
  | { kind: 'bareName'; places: Places }
  /** Whether its time is from `least` up to but not including `limit`, or is not. */
  | { kind: 'inside' | 'outside'; least: number; limit: number };

export interface Word {
  text: string;
  /** Whether it counts in the middle of a longer word too. */
  mayBeInner: boolean;
}

export interface Places {
  /** Names in lower case. */
  fields: string[];
  /** Whether Sender counts only if From has no address. */
  senderStandsIn?: boolean;
  text?: boolean;
  /** Files, forwarded mail and descriptions. It needs `text` too. */
  files?: boolean;
}

export interface Search {
  probes: Probe[];
  /** What is left of a character once all that the matcher ignores is gone. Words are compared in this form. */
  baseOf(character: string): string;
}

/** The text that the kernel is to write for each message, with the engine's way to make the cells that are not ordinary. */
export type KernelLayout =
  | { name: 'parts'; bytesPerKilo: number; descriptionOf: Cell }
  | { name: 'summary'; senderOf: Cell; subjectOf: Cell }
  | { name: 'letter'; width: number; headingOf(mailbox: string): string; fieldOf: Cell; bodyOf: Cell };

export type Cell = (heading: Part) => string;

/** Whether the kernel has room for all these probes. */
export function fitsKernel(probes: Probe[]): boolean {
  const names = new Set(probes.flatMap((probe) => ('places' in probe ? probe.places.fields : [])));
  return (
    probes.length <= MAX_PROBES &&
    FIRST_FIELD_PLACE + names.size <= MAX_PLACES &&
    [...names].every((name) => name.length < MAX_FIELD_NAME)
  );
}
