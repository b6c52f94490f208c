import { resolve } from 'node:path';
import type { Message } from '../sources/message';
import { printBytes } from '../system/terminal/output';

/** Prints one line of JSON: always UTF-8, and with nothing in it that a terminal would obey. */
export function printJson(value: object): void {
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  printBytes(
    Buffer.from(`${JSON.stringify(value).replace(/[\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g, escape)}\n`),
  );
}

/** The fields that say where a message is. */
export function whereabouts({ path, mailbox, number }: Message): {
  source: string;
  folder: string | null;
  message: number | null;
} {
  return {
    source: path === '-' || path.startsWith('-/') ? path : resolve(path),
    folder: mailbox.folder?.name ?? null,
    message: number ?? null,
  };
}
