import { fstatSync, statSync } from 'node:fs';
import { tty } from '../system/libraries';
import { once } from '../system/memo';

export const STDIN = 0;
export const STDOUT = 1;
export const STDERR = 2;

const terminals: boolean[] = [];
const nullDevice = once(() => statSync('/dev/null', { throwIfNoEntry: false })?.rdev);

export function isTerminal(fd: number): boolean {
  if (terminals[fd] === undefined) {
    // Loading node:tty takes milliseconds, so files, pipes and /dev/null are ruled out first.
    const stats = fstatSync(fd);
    terminals[fd] = stats.isCharacterDevice() && stats.rdev !== nullDevice() && tty().isatty(fd);
  }
  return terminals[fd];
}

/** The size of the terminal on standard output, or 80 by 24 without one. */
export function terminalSize(): { columns: number; rows: number } {
  const window = isTerminal(STDOUT) ? process.stdout : undefined;
  return { columns: window?.columns || 80, rows: window?.rows || 24 };
}
