import { fstatSync } from 'node:fs';
import { Abandoned, causeOf, errorCode, isInternal } from '../system/errors';
import { once } from '../system/memo';
import type { Problem } from '../system/problems';
import { harmlessLine } from '../text/harmless';
import { encodeForLocale, localeCharset } from './locale';
import { hideProgress, holdProgress } from './progress';
import { onCleanUp } from './signals';
import { describeInternal } from './stack';
import { STDERR, STDOUT, isTerminal, writeStandard } from './terminal';
import { WarningGroups } from './warning-groups';

const BUFFER_SIZE = 32768;
/** Fewer bytes are saved up with other text. */
const WORTH_A_WRITE = 4096;
const NOTES_SIZE = 2048;
/** What stands before the cause in a warning about one file, message or part. */
const PLACE_OF_WARNING = /^.*?: warning: /s;
const READER_IS_GONE = ['EPIPE', 'ECONNRESET', 'EOF'];

let pending = '';
let heading = '';
let diversion: ((text: string) => boolean) | undefined;
let notes = '';
let programName = 'mh';
let failed = false;
let outlivesReader = false;
let isReaderGone = false;
let withheld: string[] | undefined;
let warningGroups: WarningGroups | undefined;

onCleanUp(() => {
  sumUpWarnings();
  flushNotes();
});

/** Whatever reads a pipe may be drawing on the terminal too. */
const yieldToPipe = once(() => {
  if (isTerminal(STDOUT)) return;
  const stats = fstatSync(STDOUT);
  if (stats.isFIFO() || stats.isSocket()) holdProgress();
});

/** Writes text to standard output, in the locale's charset. */
export function print(text: string): void {
  const whole = heading + text;
  heading = '';
  if (diversion?.(whole)) return;
  pending += whole;
  if (pending.length >= BUFFER_SIZE || isTerminal(STDOUT)) flush();
}

/** Prints what a job or the kernel has written: text, the same in UTF-8, or nothing. */
export function printResult(result: string | Uint8Array | undefined): void {
  if (result === undefined) return;
  if (typeof result === 'string') return print(result);
  if (result.length < WORTH_A_WRITE || diversion || localeCharset() !== 'UTF-8')
    return print(Buffer.from(result.buffer, result.byteOffset, result.length).toString());
  print('');
  printBytes(result);
}

/** Offers all that is printed to `take`, which returns whether it has taken it. */
export function divertOutput(take: typeof diversion): void {
  diversion = take;
}

/** Has `text` written only if something is printed after it, and before the next call of this. */
export function printAboveNext(text: string): void {
  heading = text;
}

/** Writes bytes to standard output as they are. */
export function printBytes(bytes: Uint8Array): void {
  flush();
  if (isReaderGone) return;
  yieldToPipe();
  if (isTerminal(STDOUT)) hideProgress();
  try {
    writeStandard(STDOUT, bytes);
  } catch (error) {
    if (!READER_IS_GONE.includes(errorCode(error) ?? '')) {
      failed = true;
      report(`unable to write to standard output: ${causeOf(error)}`);
    }
    if (!outlivesReader) throw new Abandoned();
    isReaderGone = true;
  }
}

/** Has the run go on if standard output is closed. What is printed from then on is dropped. */
export function outliveReader(): void {
  outlivesReader = true;
}

export function flush(): void {
  flushNotes();
  if (pending === '') return;
  const bytes = encodeForLocale(pending);
  pending = '';
  printBytes(bytes);
}

/** Writes lines to standard error. They may quote a sender, so controls are always made visible. */
export function inform(...lines: string[]): void {
  for (const line of lines) note(line);
  flushNotes();
}

/** Writes a routine line to standard error. Off a terminal, several are saved up for one write. */
export function note(line: string): void {
  if (withheld) {
    withheld.push(line);
    return;
  }
  if (pending !== '') flush();
  notes += `${harmlessLine(line)}\n`;
  if (notes.length >= NOTES_SIZE || isTerminal(STDERR)) flushNotes();
}

function flushNotes(): void {
  if (notes === '') return;
  const bytes = Buffer.from(notes);
  notes = '';
  hideProgress();
  try {
    writeStandard(STDERR, bytes);
  } catch {
    // There is nowhere left to complain, and the work itself can go on.
  }
}

/** Keeps lines for a terminal's standard error back, where a pager would hide them, until the result is called. */
export function withholdReports(): () => void {
  if (isTerminal(STDERR)) withheld = [];
  return () => {
    const lines = withheld ?? [];
    withheld = undefined;
    for (const line of lines) inform(line);
  };
}

/** Writes a warning under the program's name. */
export function report(message: string, ...details: string[]): void {
  inform(`${programName}: ${message}`, ...details);
}

/** Writes an error under the program's name, and makes the run exit with a failure. */
export function reportFailure(message: string, ...details: string[]): void {
  failed = true;
  report(message, ...details);
}

/** Writes what the engine has met. With `MH_DEBUG` set, a fault of our own comes with its stack. */
export function reportProblem({ severity, message, details = [], error }: Problem): void {
  const more = isInternal(error) ? describeInternal(error as Error) : [];
  if (severity === 'error') reportFailure(message, ...details, ...more);
  else if (PLACE_OF_WARNING.test(message) && details.length + more.length === 0)
    reportOneOfMany(message, message.replace(PLACE_OF_WARNING, ''));
  else report(message, ...details, ...more);
}

/** Writes a warning that may come for many messages. `cause` says what they have in common. */
export function reportOneOfMany(message: string, cause: string): void {
  if (!warningGroups || warningGroups.admit(message, cause)) report(message);
}

/** From now on, a terminal gets only the first few warnings of each kind, until `sumUpWarnings` counts the rest. */
export function groupWarnings(): void {
  if (isTerminal(STDERR)) warningGroups = new WarningGroups();
}

export function sumUpWarnings(): void {
  for (const summary of warningGroups?.takeSummaries() ?? []) report(summary);
}

export function hasFailed(): boolean {
  return failed;
}

export function setProgramName(name: string): void {
  programName = name;
}
