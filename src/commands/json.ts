import { printBytes } from '../terminal/output';

/** What a terminal would obey, or some readers of JSON take for the end of a line. */
const UNPRINTABLE = /[\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g;

/** Prints one line of JSON: always UTF-8, and with nothing in it that a terminal would obey. */
export function printJson(value: object): void {
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  printBytes(Buffer.from(`${JSON.stringify(value).replace(UNPRINTABLE, escape)}\n`));
}
