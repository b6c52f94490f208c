import type { Address } from 'postal-mime';
import { formatIsoDate, parseDate } from '../../format/dates';
import { decodeRaw } from '../../mime/charsets/charsets';
import { decodedSize } from '../../mime/content';
import { decodeWords } from '../../mime/header/encoded-words';
import { type Part, fieldText, fileNameOf, mediaType, nearbyCharset } from '../../mime/part';
import { absenceOf } from '../../mime/stubs';
import { addressParser } from '../../system/libraries';
import { whereabouts } from '../json';
import type { OpenMessage } from '../open-message';

type AddressRecord = { name: string; address: string } | { name: string; group: AddressRecord[] };

/** Stands in for `=?` while postal-mime parses, so that our decoder gets the encoded words. */
const HIDDEN_WORD = '\ufdd0';

/** What `-json` prints for a message. mhlist(1) documents the fields. */
export function messageRecord(open: OpenMessage, listed: Set<Part>, bodies: Map<Part, Part>): object {
  const describe = (part: Part): object => ({
    ...partRecord(part, decodedSize(part, 'exact')),
    ...(part.enclosed && { message: envelope(part.enclosed) }),
    ...(part.referent && { external: externalRecord(part.referent, bodies.get(part)) }),
    parts: part.children.filter((child) => listed.has(child)).map(describe),
  });
  return {
    ...whereabouts(open.message),
    ...envelope(open.root),
    parts: listed.has(open.root) ? [describe(open.root)] : [],
  };
}

function envelope(message: Part): object {
  const date = parseDate(fieldText(message, 'date') ?? '');
  return {
    from: addresses(message, 'from'),
    to: addresses(message, 'to'),
    cc: addresses(message, 'cc'),
    date: date ? formatIsoDate(date) : null,
    subject: fieldText(message, 'subject') ?? null,
    messageId: fieldText(message, 'message-id') ?? null,
  };
}

function partRecord(part: Part, size: number | null): object {
  return {
    number: part.number,
    type: mediaType(part),
    parameters: Object.fromEntries(part.parameters),
    filename: fileNameOf(part) ?? null,
    disposition: part.disposition?.value.toLowerCase() || null,
    description: fieldText(part, 'content-description') ?? null,
    contentId: fieldText(part, 'content-id') ?? null,
    encoding: part.encoding,
    size,
    absent: absenceOf(part) ?? null,
  };
}

function externalRecord(referent: Part, body: Part | undefined): object {
  return partRecord(referent, body ? decodedSize(body, 'exact') : null);
}

function addresses(message: Part, name: string): AddressRecord[] {
  return message.header.fields
    .filter((field) => field.name.toLowerCase() === name)
    .map((field) => decodeRaw(field.value, nearbyCharset(message)).replaceAll('\n', ''))
    .flatMap((text) => addressParser()(text.replaceAll('=?', HIDDEN_WORD)))
    .map(addressRecord);
}

function addressRecord({ name, address = '', group }: Address): AddressRecord {
  const decoded = (text: string): string => decodeWords(text.replaceAll(HIDDEN_WORD, '=?'));
  return group
    ? { name: decoded(name), group: group.map(addressRecord) }
    : { name: decoded(name), address: decoded(address) };
}
