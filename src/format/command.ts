import { findProgram } from '../system/files/files';
import { PLATFORM } from '../system/platform/platform';

export const POSIX_SHELL = '/bin/sh';

const SHELL_SYNTAX = /[$&*(){}[\]'";\\|?<>~`\n]|^\w+=/;
/** Where there is no shell, double quotes still hold a word together, and a path may have backslashes and brackets. */
const SHELL_OPERATOR = /[&|<>;`$\n]/;
const WORD = /"([^"]*)"|\S+/g;

/** A program and its arguments. */
export interface Command {
  argv: string[];
  /** How messages name it. */
  display: string;
  variables?: Record<string, string>;
}

/**
 * A profile entry such as `moreproc` as a command. As in mh-profile(5), it is split at blanks unless it
 * holds shell syntax. Either way `args` arrive as arguments, which no shell reads.
 */
export function procCommand(entry: string, args: string[] = []): Command {
  const needsShell = (PLATFORM.hasPosixShell ? SHELL_SYNTAX : SHELL_OPERATOR).test(entry);
  const program = needsShell
    ? [POSIX_SHELL, '-c', args.length ? `${entry} "$@"` : entry, 'sh']
    : wordsOf(entry);
  return { argv: [...program, ...args], display: entry };
}

/** The program that an entry starts with. */
export function programOf(entry: string): string {
  return wordsOf(entry)[0] ?? '';
}

function wordsOf(entry: string): string[] {
  // On Windows, people name a program such as C:\Program Files\less.exe without quotes.
  if (!PLATFORM.hasPosixShell && findProgram(entry)) return [entry];
  return Array.from(entry.matchAll(WORD), ([word, quoted]) => quoted ?? word);
}
