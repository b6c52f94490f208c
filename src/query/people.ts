// The people in a header, as a search sees them.
import type { Person } from '../mime/header/address-types';
import { addressesIn, peopleIn, readAddresses } from '../mime/header/addresses';
import { fieldValues } from '../mime/header/header';
import { wrappedAddress } from '../mime/header/imcea';
import { MAX_SHOWN_FIELD } from '../mime/limits';
import { type Part, decodedValue, valueAsText } from '../mime/part';
import { foldWords } from './words';

export const WHOLE_ADDRESS = /^[^\s@*]+@[\w-]+(\.[\w-]+)+$/;
/** A whole address, the start of one such as ann.lee, or a full name. */
export const LIKE_ADDRESS = /^[^\s@*]+(@[\w.-]*|[._][^\s@*]+|( [^\s@*]+){1,2})$/;
/** An address on the Internet. Exchange and Lotus Notes have others, which nobody knows. */
const USABLE_ADDRESS = /^[^/].*@.*\./;
const MAY_HIDE_PEOPLE = /[(["]/;
const ANY_ADDRESS = /(?<![\w.+=%'/-])[\w.+=%'-]+@[\w-]+(?:\.[\w-]+)+/g;
const COMMENT = /\(([^()]+)\)/g;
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
    const people = [
      ...peopleIn(addresses),
      ...addresses.flatMap((each) => ('group' in each ? { name: each.name, address: '' } : [])),
    ];
    return [...people, ...unparsedIn(decodedValue(heading, raw), people)];
  });
}

/** What a reader sees in the field and parsing has left out: a comment beside a name, or an address in odd brackets. */
function unparsedIn(text: string, people: Person[]): Person[] {
  if (text.length > MAX_SHOWN_FIELD || !MAY_HIDE_PEOPLE.test(text)) return [];
  const known = new Set(people.flatMap(({ name, address }) => [name, address]));
  const addresses = (text.match(ANY_ADDRESS) ?? []).map((address) => address.replace(/^'+/, ''));
  // An address in the name of somebody who has another one is only a name.
  const names = people
    .filter(({ address }) => WHOLE_ADDRESS.test(address) && !/[:[]/.test(address))
    .map(({ name }) => name)
    .join();
  const [{ address: owner } = { address: '' }] = people;
  return [
    ...addresses
      .filter((each) => !known.has(each) && !names.includes(each))
      .map((address) => ({ name: '', address })),
    ...Array.from(text.matchAll(COMMENT), ([, name = '']) => ({ name, address: owner })).filter(
      ({ name }) => owner !== '' && !known.has(name) && !names.includes(name),
    ),
  ];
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
