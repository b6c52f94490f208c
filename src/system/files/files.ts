import { isUtf8 } from 'node:buffer';
import { type Stats, accessSync, constants, mkdirSync, readFileSync, statSync } from 'node:fs';
import { attempt, errorCode } from '../errors';
import { os } from '../libraries';
import { delimiter, dirname, join, withSlashes } from '../platform/paths';
import { PLATFORM } from '../platform/platform';

export function homeDirectory(): string {
  return withSlashes(process.env.HOME || os().homedir());
}

/** Expands a leading `~` or `~user`. An unknown user leaves the path as it is. */
export function expandTilde(path: string): string {
  return path.replace(/^~([^/]*)/, (whole, user: string) => {
    if (user === '') return homeDirectory();
    return passwordEntry(user)?.[5] ?? whole;
  });
}

/** The fields of a user's line in /etc/passwd. */
export function passwordEntry(user: string): string[] | undefined {
  const lines = statOf('/etc/passwd') ? readText('/etc/passwd').split('\n') : [];
  return lines.find((line) => line.startsWith(`${user}:`))?.split(':');
}

/** What is at `path`, following links, or undefined if nothing can be found there. */
export function statOf(path: string | Buffer): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/**
 * Makes a directory and any that are missing above it, and returns their paths. Node's recursive mkdir hides some
 * causes of failure, and never returns where a file system refuses a name as "not found", as exFAT does.
 */
export function makeDirectories(path: string, mode?: number): string[] {
  if (statOf(path)?.isDirectory()) return [];
  const parent = dirname(path);
  const above = parent === path || statOf(parent) ? [] : makeDirectories(parent, mode);
  try {
    mkdirSync(path, { mode });
  } catch (error) {
    // Another run may have made it just now.
    if (errorCode(error) !== 'EEXIST' || !statOf(path)?.isDirectory()) throw error;
  }
  return [...above, path];
}

export function isWritable(path: string): boolean {
  try {
    accessSync(path, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

/** The path of a program, which is looked for on the PATH unless its name is a path. */
export function findProgram(name: string, otherPlaces: string[] = []): string | undefined {
  const directories = [...(process.env.PATH ?? '').split(delimiter), ...otherPlaces];
  // On Windows an empty entry is a slip, and the working directory may hold a sender's programs.
  const searched = PLATFORM.hasWindowsPaths ? directories.filter(Boolean) : directories;
  const paths = withSlashes(name).includes('/') ? [name] : searched.map((directory) => join(directory, name));
  return paths
    .flatMap((path) => PLATFORM.programSuffixes.map((suffix) => path + suffix))
    .find((path) => statOf(path)?.isFile());
}

/** Reads a file however an editor saved it: with a byte-order mark, as UTF-16 or Latin-1, with CRs. */
export function readText(path: string): string {
  const bytes = attempt(`read ${path}`, () => readFileSync(path));
  const utf16 = utf16Form(bytes);
  const text = utf16
    ? new TextDecoder(utf16).decode(bytes)
    : bytes.toString(isUtf8(bytes) ? 'utf8' : 'latin1');
  return text.replace(/^\ufeff/, '').replace(/\r+\n|\r/g, '\n');
}

/** Recognises UTF-16 by its byte-order mark, or by the zeros in text that begins with ASCII. */
export function utf16Form(bytes: Buffer): 'utf-16le' | 'utf-16be' | undefined {
  const start = bytes.toString('latin1', 0, 6);
  if (/^(\xff\xfe|([\t-~]\0){3})/.test(start)) return 'utf-16le';
  return /^(\xfe\xff|(\0[\t-~]){3})/.test(start) ? 'utf-16be' : undefined;
}
