// Does for arguments what a POSIX shell would have done, and cmd and PowerShell do not.
import { readdirSync } from 'node:fs';
import { Failure } from '../errors';
import { statOf } from '../files/files';

/** In double quotes, cmd or PowerShell still reads these. PowerShell also drops the quotes on the way to mh.cmd. */
const SHELL_SYNTAX = /[$`"%!&|<>^\u2018-\u201e]|\?(?=u[\da-f]{4})/g;
const ESCAPED_CHARACTER = /\?u([\da-f]{4})/g;
/** PowerShell reads a comma as a list, and a leading @ as a variable. */
const NEEDS_NO_QUOTES = /^[\w.][\w+=:./-]*$/;
/** An argument that opens single quotes, alone or after a switch and its =. */
const OPENS_QUOTES = /^(-[\w-]+=)?'/;
/** A piece of a query: its signs and field, then words with a blank among them, and then its closing brackets. */
const PHRASE = /^((?:[-({]|[a-z_\d]+:)*)(.*? .*?)([)}]*)$/is;
/** What Windows makes of "C:\out\" -dryrun, where the backslash escapes the quote. */
const RUNS_ON = /^([^"]*\\[^"]*(?=" )|[^"]*(?=" +-\w[^"]*$))/;
const WILDCARD = /[*?]/;

/** A word that means the same in cmd and in PowerShell, whoever wrote it. */
export function quotedForWindows(word: string): string {
  return NEEDS_NO_QUOTES.test(word) ? word : `"${withoutShellSyntax(word)}"`;
}

/** No quoting is safe in both shells, so a character such as & is written ?u0026. No file name has a question mark. */
export function withoutShellSyntax(word: string): string {
  return word.replace(SHELL_SYNTAX, (sign) => `?u${sign.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** The arguments as they were meant: cmd splits 'a b' into two, and leaves the quotes on. */
export function windowsArguments(given: string[]): string[] {
  const args: string[] = [];
  for (let index = 0; index < given.length; index++) {
    const argument = given[index] ?? '';
    const directory = RUNS_ON.exec(argument)?.[0];
    if (directory !== undefined)
      throw new Failure(
        `the backslash at the end of "${directory}\\" joins it to what follows; leave it out`,
      );
    const last = endOfQuotation(given, index);
    if (last === undefined) {
      args.push(argument);
      continue;
    }
    args.push(rejoined(given.slice(index, last + 1)));
    index = last;
  }
  return args.map((argument) =>
    argument.replace(ESCAPED_CHARACTER, (_, code: string) => String.fromCharCode(parseInt(code, 16))),
  );
}

/** The paths that a pattern with * and ? stands for, in order and in any letter case. None if it has no wildcard. */
export function pathsMatching(pattern: string): string[] {
  const names = pattern.split('/');
  const first = names.findIndex((name) => WILDCARD.test(name));
  if (first < 0) return [];
  const directory = names.slice(0, first).map((name) => `${name}/`);
  const matches = namesMatching(directory.join('') || '.', names[first] ?? '');
  const rest = names.slice(first + 1).map((name) => `/${name}`);
  return matches
    .map((name) => [...directory, name, ...rest].join(''))
    .flatMap((path) => (statOf(path) ? path : pathsMatching(path)));
}

/** One argument from the pieces of a single quotation. A piece with a blank had double quotes, which Windows has removed. */
function rejoined(pieces: string[]): string {
  const [opening = '', switchName = ''] = OPENS_QUOTES.exec(pieces[0] ?? '') ?? [];
  const inner = pieces.join('\0').slice(opening.length, -1).split('\0');
  return switchName + inner.map((piece) => piece.replace(PHRASE, '$1"$2"$3')).join(' ');
}

/** The index of the argument that closes the single quotes which the one at `start` opens. */
function endOfQuotation(args: string[], start: number): number | undefined {
  if (!OPENS_QUOTES.test(args[start] ?? '')) return undefined;
  const pieces = [(args[start] ?? '').replace(OPENS_QUOTES, ''), ...args.slice(start + 1)];
  const offset = pieces.findIndex((piece) => piece.endsWith("'"));
  return offset < 0 ? undefined : start + offset;
}

function namesMatching(directory: string, glob: string): string[] {
  const source = glob
    .replace(/[\\^$.+()[\]{}|]/g, '\\$&')
    .replaceAll('?', '.')
    .replace(/\*+/g, '.*');
  const pattern = new RegExp(`^${source}$`, 'isu');
  try {
    return readdirSync(directory)
      .filter((name) => pattern.test(name) && !WILDCARD.test(name))
      .sort();
  } catch {
    // The pattern then stays as it is, and is reported as a path that is not there.
    return [];
  }
}
