// The identifiers by which an item points to people ([MS-OXCDATA] 2.2.5).
import { decodeText } from '../../mime/charsets/charsets';
import type { Person } from '../../mime/header/address-types';
import { untilNul } from '../../system/words';
import { ByteReader } from '../byte-reader';
import type { Surroundings } from './fields';

/** The providers, which follow four bytes of flags. A one-off entry holds its person; one of the address book names them. */
const ONE_OFF = Buffer.from('812b1fa4bea310199d6e00dd010f5402', 'hex');
const ADDRESS_BOOK = Buffer.from('dca740c8c042101ab4b908002b2fe182', 'hex');

/** The address may be Exchange's own. */
export function personInEntry(entry: Buffer, surroundings: Surroundings): Person | undefined {
  const provider = entry.subarray(4, 20);
  if (provider.equals(ONE_OFF)) return oneOffPerson(entry.subarray(20), surroundings);
  return provider.equals(ADDRESS_BOOK)
    ? { name: '', address: untilNul(entry.toString('latin1', 28)) }
    : undefined;
}

/** The people of all the one-off entries that stand anywhere in `bytes`. */
export function oneOffPeopleIn(bytes: Buffer, surroundings: Surroundings): Person[] {
  const entries = bytes.toString('latin1').split(ONE_OFF.toString('latin1')).slice(1);
  return entries.map((entry) => oneOffPerson(Buffer.from(entry, 'latin1'), surroundings));
}

/** 2.3.3: a count and a size, and then each entry with its own size, padded to a multiple of four. */
export function entriesInList(list: Buffer): Buffer[] {
  const reader = new ByteReader(list, 8);
  const entries: Buffer[] = [];
  while (reader.left >= 4) {
    const entry = reader.counted(4);
    entries.push(entry);
    reader.take(Math.min(-entry.length & 3, reader.left));
  }
  return entries;
}

/** Four bytes of flags, and then the name, the kind of address and the address. */
function oneOffPerson(bytes: Buffer, { charset, override }: Surroundings): Person {
  const isUnicode = (bytes[3] ?? 0) >= 0x80;
  const strings = bytes.subarray(4);
  const [name = '', , address = ''] = (
    isUnicode ? strings.toString('utf16le') : decodeText(strings, charset, override)
  ).split('\0');
  return { name, address };
}
