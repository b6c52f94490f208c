// What a mail program has noted about a message, apart from the message's own text.
import { parseEntries } from '../../mh/entries';
import { membershipTest } from '../../mh/sequences';
import type { Flag } from '../../mime/message-state';

/** In the order in which a record gives them. */
export const FLAGS: readonly Flag[] = ['seen', 'answered', 'flagged', 'draft', 'deleted'];

/** IMAP's keyword for a message that has been forwarded (RFC 5788). */
export const FORWARDED = '$Forwarded';

/** Such as "1700000000.M1P1.host:2,FS". Where a colon is not allowed, programs write another sign. */
const MAILDIR_INFO = /[:;!_\uf022\uf03a]2,([A-Za-z]*)$/;
/** lowntfs-3g lists names in lower case. As keywords, these letters would be a folder's 16th to 20th, which few have. */
const LOWERED_FLAGS = /(?<=;2,)d?f?(?=[prst])p?r?s?t?(?=[a-z]*$)/;
/** The property list that follows the message in an .emlx. */
const EMLX_FLAGS = /<key>flags<\/key>\s*<integer>(\d{1,19})<\/integer>/;

/** The flags whose letters stand in `text`. */
export function flagsByLetter(text: string, letters: Partial<Record<Flag, string>>): Flag[] {
  return FLAGS.filter((flag) => letters[flag] !== undefined && text.includes(letters[flag]));
}

export function flagsByBit(number: number, bits: Partial<Record<Flag, number>>): Flag[] {
  return FLAGS.filter((flag) => (number & (bits[flag] ?? 0)) !== 0);
}

/** Undefined for a name that has no place for flags. */
export function flagsInMaildirName(name: string): Flag[] | undefined {
  const letters = lettersInName(name);
  if (letters === undefined) return undefined;
  return flagsByLetter(letters, { seen: 'S', answered: 'R', flagged: 'F', draft: 'D', deleted: 'T' });
}

/** P is for forwarded mail, and each small letter stands for one of the folder's `keywords`. */
export function keywordsInMaildirName(name: string, keywords: readonly string[] = []): string[] | undefined {
  const letters = lettersInName(name);
  if (letters === undefined) return undefined;
  return [...letters].flatMap((letter) =>
    letter === 'P' ? FORWARDED : (keywords[letter.charCodeAt(0) - 'a'.charCodeAt(0)] ?? []),
  );
}

function lettersInName(name: string): string | undefined {
  const spelt = name.includes(';') ? name.replace(LOWERED_FLAGS, (flags) => flags.toUpperCase()) : name;
  return MAILDIR_INFO.exec(spelt)?.[1];
}

/** Dovecot's file of keywords has lines such as "0 Lawyer", in which 0 is the letter a. */
export function keywordsInDovecotFile(text: string): string[] {
  const keywords: string[] = [];
  for (const [, number, name = ''] of text.matchAll(/^(\d\d?) (\S+)\r?$/gm)) keywords[Number(number)] = name;
  return keywords;
}

/** IMAP's flags and keywords, with or without the backslash before its own (RFC 3501, 2.3.2). */
export function imapMarks(names: string[]): { flags: Flag[]; keywords: string[] } {
  const plain = names.map((name) => name.replace(/^\\/, '').toLowerCase());
  const isKeyword = (name: string, index: number): boolean =>
    /^[^\s\\]+$/.test(name) && ![...FLAGS, 'recent'].includes(plain[index] ?? '');
  return { flags: FLAGS.filter((flag) => plain.includes(flag)), keywords: names.filter(isKeyword) };
}

export function flagsInEmlx(propertyList: string): Flag[] | undefined {
  const number = EMLX_FLAGS.exec(propertyList)?.[1];
  if (number === undefined) return undefined;
  return flagsByBit(Number(BigInt(number) & 0xffn), {
    seen: 1,
    deleted: 2,
    answered: 4,
    flagged: 16,
    draft: 64,
  });
}

/** mutt and others keep two more flags in an MH folder, as the sequences replied and flagged. */
export function flagsBySequences(isIn: (sequence: string) => boolean, unseenSequences: string[]): Flag[] {
  const holds: Partial<Record<Flag, boolean>> = {
    seen: !unseenSequences.some(isIn),
    answered: isIn('replied'),
    flagged: isIn('flagged'),
  };
  return FLAGS.filter((flag) => holds[flag]);
}

/** For an MH folder that is read by its path, so that no profile names its Unseen-Sequence. mmh calls that u. */
export function flagsInSequenceFile(text: string): (number: number) => Flag[] {
  const sequences = new Map(parseEntries(text).map(({ name, value }) => [name, membershipTest(value)]));
  return (number) => flagsBySequences((name) => sequences.get(name)?.(number) ?? false, ['unseen', 'u']);
}
