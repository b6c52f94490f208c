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

/** Makes the control characters of running text visible, except tab and newline. */
export function harmless(text: string): string {
  return text.replace(/[\0-\x08\x0b-\x1f\x7f-\x9f]/g, visible);
}

/** The same for a name or label, which may neither break its line nor reorder it. */
export function harmlessLine(text: string): string {
  return text.replace(/[\0-\x08\x0a-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]/g, visible);
}

function visible(character: string): string {
  const code = character.charCodeAt(0);
  if (code < 0x80) return `^${String.fromCharCode(code ^ 0x40)}`;
  return `<U+${code.toString(16).toUpperCase().padStart(4, '0')}>`;
}
