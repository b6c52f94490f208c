// The one reading of addresses: for JSON, templates, summaries and filters.
import type { Address as ParsedAddress } from 'postal-mime';
import { addressParser } from '../../system/libraries';
import type { CharsetOverride } from '../charsets/charsets';
import { type Part, valueAsText } from '../part';
import type { Address, Person } from './address-types';
import { decodeWords } from './encoded-words';
import { unwrappedAddress } from './imcea';
import { shownValues } from './shown-fields';

/** Stands in for `=?` while postal-mime parses, so that our decoder gets the encoded words. */
const HIDDEN_WORD = '\ufdd0';
/** Stands in for a blank inside an address, at which postal-mime would cut it in two. */
const HIDDEN_BLANK = '\ufdd1';
/** Lotus Notes writes "Ann Lee/Sales/Acme@Acme", in angle brackets or bare. Its domains have no dot. */
const SPACED_ADDRESS =
  /(?<=<\s{0,9})[^\s<>",;@][^<>",;@]{0,200}@[^\s<>",;@]{1,200}(?=\s*>)|(?<=^\s{0,9})[^\s<>"(),;:@][^<>"(),;:@]{0,200}@[\w-]+(?=\s*$)/g;
/** The archives of mailing lists write "ann at example.org (Ann)". */
const DISGUISED_ADDRESS =
  /(?<=(?:^|[,<])\s{0,9})([\w.+=%-]{1,64}) at (?=[\w-]{1,63}(?:\.[\w-]{1,63}){1,9}\s{0,9}(?:$|[,>]|\([^()]{0,200}\)\s{0,9}(?:$|,)))/g;
/** Outlook writes an address that is in no address book so, often as a name without any address. */
const IN_SINGLE_QUOTES = /^'([^\s@<>]+@[\w.-]+)'$/;
const ADDRESS = String.raw`[\w.+=%/#-]+@[\w.-]+`;
const WORDS = String.raw`[\w.'+=?/!&*-]+(?: [\w.'+=?/!&*-]+)*`;
const QUOTED_WORDS = String.raw`[\w.',+=?/!&*()-]+(?: [\w.',+=?/!&*()-]+)*`;
/** One address alone, in one of the forms `Name <a@b>`, `"Name" <a@b>`, `a@b` and `a@b (Name)`. */
const ONE_ADDRESS = new RegExp(
  `^ *(?:(?:(${WORDS})|"(${QUOTED_WORDS})")? *<(${ADDRESS})>|(${ADDRESS})(?: \\((${WORDS})\\))?) *$`,
);

/** The pattern's time grows with the square of a field's leading blanks. */
const MAX_PLAIN_FIELD = 500;

/** The addresses in all the fields called `name`. */
export function addressesIn(message: Part, name: string): Address[] {
  const values = shownValues(message, name);
  const read = (raw: string): Address[] =>
    readAddresses(valueAsText(message, raw).replaceAll('\n', ''), message.context.charset);
  // There is nearly always one field, and flatMap is slow.
  return values.length === 1 ? read(values[0] as string) : values.flatMap(read);
}

/** The addresses in the text of a field. Most fields have one plain address, which spares loading the parser. */
export function readAddresses(text: string, charset: CharsetOverride): Address[] {
  const match = text.length <= MAX_PLAIN_FIELD && ONE_ADDRESS.exec(text);
  if (!match) return readAnyAddresses(text, charset);
  const [, words, quotedWords, bracketed, bare, comment] = match;
  return [
    {
      name: decodeWords(words ?? quotedWords ?? comment ?? '', charset),
      address: unwrappedAddress(bracketed ?? bare ?? ''),
    },
  ];
}

/** The careful way. */
export function readAnyAddresses(text: string, charset: CharsetOverride): Address[] {
  const decoded = (words: string): string =>
    decodeWords(words.replaceAll(HIDDEN_WORD, '=?').replaceAll(HIDDEN_BLANK, ' '), charset);
  const converted = ({ name, address = '', group }: ParsedAddress): Address => {
    const quoted = group?.length ? undefined : IN_SINGLE_QUOTES.exec(decoded(address || name))?.[1];
    if (quoted)
      return { name: address && !IN_SINGLE_QUOTES.test(name) ? decoded(name) : '', address: quoted };
    return group
      ? { name: decoded(name), group: group.map(converted) }
      : { name: decoded(name), address: unwrappedAddress(decoded(address)) };
  };
  const joined = text
    .replace(DISGUISED_ADDRESS, '$1@')
    .replace(SPACED_ADDRESS, (address) =>
      address.includes('=?') ? address : address.replaceAll(' ', HIDDEN_BLANK),
    );
  return addressParser()(joined.replaceAll('=?', HIDDEN_WORD)).map(converted);
}

/** The members of groups stand in their place. A group without members stands as a name without an address. */
export function peopleIn(addresses: Address[]): Person[] {
  const people: Person[] = [];
  for (const each of addresses) {
    if (!('group' in each)) people.push(each);
    else if (each.group.length === 0) people.push({ name: each.name, address: '' });
    else for (const member of peopleIn(each.group)) people.push(member);
  }
  return people;
}

/** Such as "Ann Lee <ann@example.org>". */
export function describePerson({ name, address }: Person): string {
  return name && address ? `${name} <${address}>` : name || address;
}
