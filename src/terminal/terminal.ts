import { closeSync, fstatSync, statSync } from 'node:fs';
import { writeAll } from '../system/files/descriptors';
import { tty } from '../system/libraries';
import { once } from '../system/memo';
import { PLATFORM } from '../system/platform/platform';

export const STDIN = 0;
export const STDOUT = 1;
export const STDERR = 2;

const terminals: boolean[] = [];
const nullDevice = once(() => statSync('/dev/null', { throwIfNoEntry: false })?.rdev);

export function isTerminal(fd: number): boolean {
  terminals[fd] ??= mayBeTerminal(fd) && tty().isatty(fd);
  return terminals[fd];
}

/** Writes to standard output or standard error. */
export function writeStandard(fd: typeof STDOUT | typeof STDERR, bytes: Uint8Array): void {
  // A console would read bytes in its own code page. Node's streams hand it characters, and translate colours.
  if (PLATFORM.hasWindowsConsole && isTerminal(fd))
    (fd === STDOUT ? process.stdout : process.stderr).write(bytes);
  else writeAll(fd, bytes);
}

/** The size of the terminal on standard output, or 80 by 24 without one. */
export function terminalSize(): { columns: number; rows: number } {
  const window = isTerminal(STDOUT) ? process.stdout : undefined;
  return { columns: window?.columns || 80, rows: window?.rows || 24 };
}

/**
 * At its exit, Node gives each terminal that is still open the modes that it had at the start. That would take the keyboard
 * from a program such as less or fzf that reads our output.
 */
export function releaseTerminal(): void {
  if (PLATFORM.hasWindowsConsole || isTerminal(STDOUT)) return;
  for (const fd of [STDIN, STDERR].filter(mayBeTerminal)) closeSync(fd);
}

/** Loading node:tty takes milliseconds, so files, pipes and /dev/null are ruled out first. */
function mayBeTerminal(fd: number): boolean {
  if (PLATFORM.hasWindowsConsole) return true;
  const stats = fstatSync(fd);
  return stats.isCharacterDevice() && stats.rdev !== nullDevice();
}
