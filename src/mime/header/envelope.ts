// Who sent a message, and when.
import { clockOf, parseDate } from '../../format/dates';
import { bareAddress, parseAddresses } from '../../format/nmh-addresses';
import { decodeRaw } from '../charsets/charsets';
import { type Part, charsetNear } from '../part';
import { decodeWords } from './encoded-words';
import { fieldValue } from './header';

const MAX_SENDER_FIELD = 4096;

/** Either may be empty. */
export function senderOf(message: Part): { name: string; address: string } {
  const raw = fieldValue(message.header, 'from') ?? fieldValue(message.header, 'sender') ?? '';
  const text = decodeRaw(raw.slice(0, MAX_SENDER_FIELD), charsetNear(message, raw)).replaceAll('\n', '');
  const plain = (words: string): string =>
    decodeWords(words.replace(/\\([^])|"/g, '$1'))
      .replace(/\s+/g, ' ')
      .trim();
  // The usual form is read directly, which also keeps a name whole that has an unquoted comma.
  const [, name, address] = /^([^<>@]*)<([^<>\s]+)>\s*$/.exec(text) ?? [];
  if (name !== undefined && address) return { name: plain(name), address };
  const [first] = parseAddresses(text);
  if (first?.mailbox)
    return {
      name: plain(first.mailbox.name || first.mailbox.note.slice(1, -1)),
      address: plain(bareAddress(first.mailbox)),
    };
  return {
    name: plain(first?.group?.name ?? text.replace(/<[^<>]*>\s*$/, '')),
    address: /<([^<>\s]+)>\s*$/.exec(text)?.[1] ?? '',
  };
}

/** The Date, or else the time of delivery: from the last server to handle it, or as its mailbox has it. */
export function timeOf(message: Part, deliveredAt?: () => number | undefined): number | undefined {
  const usable = (text: string | undefined): number | undefined => {
    const date = text === undefined ? undefined : parseDate(text);
    // A mailer with no date to give writes the start of 1970, or of 1601.
    return date && clockOf(date) > 86_400 ? clockOf(date) : undefined;
  };
  const { header } = message;
  return (
    usable(fieldValue(header, 'date')) ??
    usable(fieldValue(header, 'delivery-date')) ??
    usable(fieldValue(header, 'received')?.split(';').slice(1).at(-1)) ??
    deliveredAt?.()
  );
}
