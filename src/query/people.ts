// The people in a header, as a search sees them.
import type { Person } from '../mime/header/address-types';
import { addressesIn, peopleIn, readAddresses } from '../mime/header/addresses';
import { fieldValues } from '../mime/header/header';
import { wrappedAddress } from '../mime/header/imcea';
import { MAX_SHOWN_FIELD } from '../mime/limits';
import { type Part, valueAsText } from '../mime/part';
import { foldWords } from './words';

export const WHOLE_ADDRESS = /^[^\s@*]+@[\w-]+(\.[\w-]+)+$/;
/** A whole address, the start of one such as ann.lee, or a full name. */
export const LIKE_ADDRESS = /^[^\s@*]+(@[\w.-]*|[._][^\s@*]+|( [^\s@*]+){1,2})$/;
/** An address on the Internet. Exchange and Lotus Notes have others, which nobody knows. */
const USABLE_ADDRESS = /^[^/].*@.*\./;
const MAX_NAME_WORDS = 5;
/** Follows a name of one word, which fits any address that has that word, as "Lee" does ann.lee. */
const ALONE = '1';

/** The people in all the fields called `name`, however long those are. A group's own name counts too. */
export function everyoneIn(heading: Part, name: string): Person[] {
  return [...fieldValues(heading.header, name)].flatMap((raw) => {
    const text = valueAsText(heading, raw).replaceAll('\n', '');
    const pieces = text.length <= MAX_SHOWN_FIELD ? [text] : text.split(/(?<=>),/);
    const addresses = pieces.flatMap((piece) =>
      piece.length <= MAX_SHOWN_FIELD
        ? readAddresses(piece, heading.context.charset)
        : piece.split(',').map((name) => ({ name, address: '' })),
    );
    return [
      ...peopleIn(addresses),
      ...addresses.flatMap((each) => ('group' in each ? { name: each.name, address: '' } : [])),
    ];
  });
}

/** Where the names have both From and Sender, Sender counts only in place of a missing From, as in a summary. */
export function fieldCounts(heading: Part, name: string, names: readonly string[]): boolean {
  return name !== 'sender' || !names.includes('from') || addressesIn(heading, 'from').length === 0;
}

/** What the part of an address before its @ says of a name, to be compared with `likelyLocalParts`. */
export function localPartsOf(address: string): string[] {
  const words =
    foldWords(address.replace(/[+@].*/, ''))
      .replaceAll("'", '')
      .match(/[a-z]+/g) ?? [];
  return [words.join(''), ...words.map((word) => word + ALONE)];
}

/** For a person who has a name and no address: how an address made of that name would start, as "annlee" or "alee" do. */
export function likelyLocalParts({ name, address }: Person): string[] {
  if (USABLE_ADDRESS.test(address) && wrappedAddress(address) === undefined) return [];
  const words =
    foldWords(name.replace(/\(.*\)|[@/].*/g, ''))
      .replace(/'/g, '')
      .match(/[a-z]+/g) ?? [];
  if (words.length > MAX_NAME_WORDS) return [];
  if (words.length === 1) return words.filter((word) => word.length > 2).map((word) => word + ALONE);
  const pairs = words.flatMap((first, index) =>
    words
      .toSpliced(index, 1)
      .flatMap((second) => [first + second, first.charAt(0) + second, first + second.charAt(0)]),
  );
  const initials = words.slice(0, -1).map((word) => word.charAt(0));
  return [...words, ...pairs, words.join(''), [...initials, words.at(-1)].join('')].filter(
    (each) => each.length > 2,
  );
}
