import { resolve } from 'node:path';
import type { Address } from 'postal-mime';
import { formatIsoDate, parseDate } from '../format/dates';
import { eachAddress } from '../format/nmh-addresses';
import { decodeRaw } from '../mime/charsets/charsets';
import { decodeWords } from '../mime/header/encoded-words';
import { fieldValues } from '../mime/header/header';
import { type Part, charsetNear, fieldText } from '../mime/part';
import type { StoredMessage } from '../sources/stored-message';
import { addressParser } from '../system/libraries';
import { printBytes } from '../terminal/output';

type AddressRecord = { name: string; address: string } | { name: string; group: AddressRecord[] };

/** Stands in for `=?` while postal-mime parses, so that our decoder gets the encoded words. */
const HIDDEN_WORD = '\ufdd0';

/** In a longer header, addresses are parsed one by one and printed as they come, without their groups. */
const MAX_HELD_HEADER = 256 * 1024;
const MAX_HELD_PARAMETERS = 10_000;
const BUFFER_SIZE = 65_536;
/** What a terminal would obey, or some readers of JSON take for the end of a line. */
const UNPRINTABLE = /[\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g;
/** Stands for a `LongList` in the text. Inside a string its quotes would be escaped, so no sender can write it. */
const LONG_LIST_MARK = '{"\\u0000":0}';

/** An array or an object that is too long to be held. Its `items` are JSON already. */
class LongList {
  /** The lists that `JSON.stringify` has come upon, in order. */
  static readonly met: LongList[] = [];

  constructor(
    readonly items: Iterable<string>,
    readonly brackets: '[]' | '{}',
  ) {}

  toJSON(): object {
    LongList.met.push(this);
    return { '\0': 0 };
  }
}

/** Prints one line of JSON: always UTF-8, and with nothing in it that a terminal would obey. */
export function printJson(value: object): void {
  const text = JSON.stringify(value);
  const lists = LongList.met.splice(0);
  let pending = '';
  for (const [index, piece] of (lists.length > 0 ? text.split(LONG_LIST_MARK) : [text]).entries()) {
    pending += piece;
    const list = lists[index];
    if (!list) continue;
    let separator = '';
    pending += list.brackets.charAt(0);
    for (const item of list.items) {
      pending += separator + item;
      separator = ',';
      if (pending.length < BUFFER_SIZE) continue;
      printEscaped(pending);
      pending = '';
    }
    pending += list.brackets.charAt(1);
  }
  printEscaped(`${pending}\n`);
}

function printEscaped(json: string): void {
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  printBytes(Buffer.from(json.replace(UNPRINTABLE, escape)));
}

/** The fields that say where a message is. */
export function whereabouts({ path, mailbox, number }: StoredMessage): {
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

function addresses(message: Part, name: string): AddressRecord[] | LongList {
  const all = function* (): Generator<AddressRecord> {
    for (const value of fieldValues(message.header, name)) {
      const text = decodeRaw(value, charsetNear(message, value)).replaceAll('\n', '');
      if (text.length <= MAX_HELD_HEADER) yield* parsed(text);
      else for (const entry of eachAddress(text, false)) yield* parsed(entry.text.slice(0, MAX_HELD_HEADER));
    }
  };
  return message.header.text.length <= MAX_HELD_HEADER
    ? [...all()]
    : new LongList(
        mapped(all(), (each) => JSON.stringify(each)),
        '[]',
      );
}

export function parameterRecord(parameters: Map<string, string>): object {
  if (parameters.size <= MAX_HELD_PARAMETERS) return Object.fromEntries(parameters);
  return new LongList(
    mapped(parameters, (pair) => pair.map((text) => JSON.stringify(text)).join(':')),
    '{}',
  );
}

function* mapped<Item>(items: Iterable<Item>, convert: (item: Item) => string): Generator<string> {
  for (const item of items) yield convert(item);
}

function parsed(text: string): AddressRecord[] {
  return addressParser()(text.replaceAll('=?', HIDDEN_WORD)).map(addressRecord);
}

function addressRecord({ name, address = '', group }: Address): AddressRecord {
  const decoded = (text: string): string => decodeWords(text.replaceAll(HIDDEN_WORD, '=?'));
  return group
    ? { name: decoded(name), group: group.map(addressRecord) }
    : { name: decoded(name), address: decoded(address) };
}
