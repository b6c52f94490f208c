import { resolve } from 'node:path';
import type { Address } from 'postal-mime';
import { formatIsoDate, parseDate } from '../format/dates';
import { decodeRaw } from '../mime/charsets/charsets';
import { decodeWords } from '../mime/header/encoded-words';
import { type Part, charsetNear, fieldText } from '../mime/part';
import type { Message } from '../sources/message';
import { addressParser } from '../system/libraries';
import { printBytes } from '../system/terminal/output';

type AddressRecord = { name: string; address: string } | { name: string; group: AddressRecord[] };

/** Stands in for `=?` while postal-mime parses, so that our decoder gets the encoded words. */
const HIDDEN_WORD = '\ufdd0';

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

/** The fields that say what a message is: the addresses in each of `addressFields`, and then its date and names. */
export function envelopeRecord(
  message: Part,
  addressFields: string[] = ['from', 'to', 'cc'],
): Record<string, unknown> {
  const date = parseDate(fieldText(message, 'date') ?? '');
  return {
    ...Object.fromEntries(addressFields.map((name) => [name, addresses(message, name)])),
    date: date ? formatIsoDate(date) : null,
    subject: fieldText(message, 'subject') ?? null,
    messageId: fieldText(message, 'message-id') ?? null,
  };
}

function addresses(message: Part, name: string): AddressRecord[] {
  return message.header.fields
    .filter((field) => field.name.toLowerCase() === name)
    .map((field) => decodeRaw(field.value, charsetNear(message, field.value)).replaceAll('\n', ''))
    .flatMap((text) => addressParser()(text.replaceAll('=?', HIDDEN_WORD)))
    .map(addressRecord);
}

function addressRecord({ name, address = '', group }: Address): AddressRecord {
  const decoded = (text: string): string => decodeWords(text.replaceAll(HIDDEN_WORD, '=?'));
  return group
    ? { name: decoded(name), group: group.map(addressRecord) }
    : { name: decoded(name), address: decoded(address) };
}
