import { isUtf8 } from 'node:buffer';
import { type Stats, accessSync, constants, readFileSync, statSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { attempt } from '../errors';
import { os } from '../libraries';

export function homeDirectory(): string {
  return process.env.HOME || os().homedir();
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

/** The same for every name of one file. */
export function identityOf(stats: Stats): string {
  return `${stats.dev}:${stats.ino}`;
}

export function isWritable(path: string): boolean {
  try {
    accessSync(path, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

export function findProgram(name: string, otherPlaces: string[] = []): string | undefined {
  const directories = [...(process.env.PATH ?? '').split(delimiter), ...otherPlaces];
  return directories.map((directory) => join(directory, name)).find((path) => statOf(path)?.isFile());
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
