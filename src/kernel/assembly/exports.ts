// What the loader calls. It puts messages into the input, and gives each a row of the table.
import {
  FULL_INPUT,
  HAS_TEXT,
  IS_CUT,
  IS_FILE,
  LETTER,
  MAX_MESSAGE,
  MAX_ROWS,
  MAY_WARN,
  SUMMARY,
  WANTS_TEXT,
} from '../protocol';
import { prepareAutomaton } from './automaton';
import { MAX_FIELD, SLACK, output } from './buffer';
import { appendLetter } from './letter';
import { Part } from './part';
import { appendRows } from './part-listing';
import { failedProbes } from './probes';
import { messageStartIn, scanHeader, scanParts } from './scanner';
import { appendSummary } from './summary';
import { ADDED_WORDS } from './text-search';
import { messageMayWarn } from './warnings';

export { LETTERS } from './automaton';
export { HEADING } from './letter';
export { FIELD_NAMES, PROBE_TEXTS, addProbe } from './probes';

/** ../kernel.ts has the same fields in the same order. */
@unmanaged
class Row {
  start: u32;
  end: u32;
  number: u32;
  flags: u32;
  /** A bit for each probe whose answer is no. */
  failedProbes: u32;
  /** How long the output is with this message's text. */
  textEnd: u32;
}

/** More than a summary, the first row of a listing or the main fields of a letter take. */
const ROOM_FOR_LINE: usize = 24 * MAX_FIELD;

export const INPUT = memory.data(FULL_INPUT + MAX_MESSAGE + SLACK, 16);
export const TABLE = memory.data(MAX_ROWS * offsetof<Row>(), 4);

export function outputStart(): usize {
  return output.start;
}

/** Each argument has a bit for each of some words. In `first` and `inner` that is the word's first bit, and else its last. */
export function setWords(
  first: u64,
  inner: u64,
  last: u64,
  byLinks: u64,
  byNumberedLists: u64,
  byLetteredLists: u64,
): void {
  prepareAutomaton(first, inner, last);
  ADDED_WORDS.byLinks = byLinks;
  ADDED_WORDS.byNumberedLists = byNumberedLists;
  ADDED_WORDS.byLetteredLists = byLetteredLists;
}

/** Fills in `failedProbes`. */
export function probe(count: i32): void {
  for (let index = 0; index < count; index++) {
    const row = rowAt(index);
    const root = headerOf(row);
    row.failedProbes = root ? failedProbes(root, (row.flags & IS_CUT) != 0) : 0;
  }
}

/**
 * Writes the text of each row that wants it, where the kernel is sure of it and of there being no warning.
 * `setting` is the bytes per kilo of a part listing, or the width of a letter.
 */
export function describe(count: i32, layout: i32, setting: i32): void {
  output.clear();
  for (let index = 0; index < count; index++) {
    const row = rowAt(index);
    const start = output.end;
    row.flags |= appendText(row, layout, setting);
    if (!(row.flags & HAS_TEXT)) output.end = start;
    row.textEnd = output.length as u32;
  }
}

/** Returns the flag that the row gets, if any. */
function appendText(row: Row, layout: i32, setting: i32): u32 {
  if ((row.flags & (WANTS_TEXT | IS_CUT)) != WANTS_TEXT || output.room < ROOM_FOR_LINE) return 0;
  const root = headerOf(row);
  if (!root || !scanParts()) return 0;
  if (messageMayWarn(root)) return MAY_WARN;
  return appendInLayout(root, row.number, layout, setting) ? HAS_TEXT : 0;
}

function appendInLayout(root: Part, number: u32, layout: i32, setting: i32): bool {
  if (layout == SUMMARY) return appendSummary(root, number);
  return layout == LETTER ? appendLetter(root, number, setting) : appendRows(root, number, setting);
}

function headerOf(row: Row): Part | null {
  const start = row.flags & IS_FILE ? messageStartIn(row.start, row.end) : row.start;
  return start == 0 ? null : scanHeader(start, row.end);
}

function rowAt(index: i32): Row {
  return changetype<Row>(TABLE + index * offsetof<Row>());
}
