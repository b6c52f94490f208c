import { localeCharset } from '../terminal/locale';
import { print, printBytes } from '../terminal/output';
import { STDOUT, isTerminal } from '../terminal/terminal';
import { harmless } from '../text/harmless';

/** What a terminal would obey, or some readers of JSON take for the end of a line. */
const UNPRINTABLE = /[\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g;

export function printJson(value: object): void {
  printUtf8(jsonLine(value));
}

/** One line of JSON, with nothing in it that a terminal would obey. */
export function jsonLine(value: object): string {
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return `${JSON.stringify(value).replace(UNPRINTABLE, escape)}\n`;
}

export function printSheet(lines: string): void {
  printUtf8(isTerminal(STDOUT) ? harmless(lines.replaceAll('\r\n', '\n')) : lines);
}

/** Data is always UTF-8, whatever the locale. */
export function printUtf8(text: string): void {
  if (localeCharset() === 'UTF-8') print(text);
  else printBytes(Buffer.from(text));
}
