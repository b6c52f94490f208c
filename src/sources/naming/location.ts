// What a path on the command line leads to.
import type { CharsetOverride } from '../../mime/charsets/charsets';
import { statOf } from '../../system/files/files';
import { hasMailSuffix } from '../formats';
import { type DiskPath, findOnDisk } from '../streams/disk';

export interface Location {
  /** The file or directory on the disk. */
  path: DiskPath;
  /** That path as the user wrote it. */
  written: string;
  /** The whole label, if it goes on into an archive or a .pst. */
  target?: string;
  /** The messages after a colon, as in "Inbox.mbox:2". */
  messages?: string;
}

const WITH_MESSAGES = /^(.+):(\d+(?:-\d+)?|first|last)$/s;

/** Whether a word is a path by its looks alone. No sequence has a slash or a dot in its name. */
export function looksLikePath(word: string): boolean {
  if (/^[+@]/.test(word)) return false;
  return word === '-' || word.includes('/') || hasMailSuffix(WITH_MESSAGES.exec(word)?.[1] ?? word);
}

/** Takes a path, or any label that has been printed for a message. Undefined if nothing is there. */
export function locate(argument: string, charset?: CharsetOverride): Location | undefined {
  const whole = argument === '-' ? argument : findOnDisk(argument, charset);
  if (whole !== undefined) return { path: whole, written: argument };
  const [, label = argument, messages] = WITH_MESSAGES.exec(argument) ?? [];
  const target = label.replace(/(?<=.)\/+$/, '');
  for (
    let written = target;
    written !== '';
    written = written.slice(0, Math.max(0, written.lastIndexOf('/')))
  ) {
    const path = findOnDisk(written, charset);
    if (path === undefined) continue;
    if (written === target) return { path, written: label, messages };
    return statOf(path)?.isFile() ? { path, written, target, messages } : undefined;
  }
  return undefined;
}
