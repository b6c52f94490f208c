// Paths as cmd and PowerShell pass them on. A POSIX shell has done all of this by itself.
import { locate, looksLikePath } from '../sources/naming/location';
import { expandTilde } from '../system/files/files';
import { withSlashes } from '../system/platform/paths';
import { PLATFORM } from '../system/platform/platform';
import { pathsMatching } from '../system/platform/windows-arguments';

/** In "C:\My mail\", the last backslash makes the closing quote a part of the argument. */
const STRAY_QUOTE = /^([^"]*)"$/;

export function pathArgument(word: string): string {
  if (!PLATFORM.hasWindowsShells) return word;
  // Node would make a file of that name, which Explorer cannot remove.
  if (/^nul$/i.test(word)) return '//./NUL';
  return expandTilde(withSlashes(word.replace(STRAY_QUOTE, '$1/')));
}

/** For a place where there may be several paths, so that wildcards are expanded. */
export function pathOperands(word: string): string[] {
  const path = pathArgument(word);
  if (!PLATFORM.hasWindowsShells || !/[*?]/.test(path) || locate(path)) return [path];
  // A file called 5 must not pass for the number of a message.
  const matches = pathsMatching(path).map((match) => (looksLikePath(match) ? match : `./${match}`));
  return matches.length > 0 ? matches : [path];
}
