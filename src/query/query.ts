// The tree that both -query and the other filter switches compile to.
import type { Flag, Kind } from '../mime/message-state';
import { LIKE_ADDRESS } from './people';
import type { Phrase } from './phrase';

export type Query = { kind: 'and' | 'or'; parts: Query[] } | { kind: 'not'; part: Query } | Term;

export type PeopleField = 'from' | 'to' | 'cc' | 'bcc' | 'with';
export type WordField = PeopleField | 'subject' | 'body' | 'filename' | 'anywhere';

export type Term =
  /** Whole words. */
  | { kind: 'words'; field: WordField; phrase: Phrase }
  /** Text anywhere in these header fields, or in the body. */
  | { kind: 'fieldText'; names: string[]; text: string }
  /** Whole words in these header fields. */
  | { kind: 'fieldWords'; names: string[]; text: string }
  | { kind: 'bodyText'; text: string }
  /** From `least` up to but not including `limit`, in seconds since the epoch or in bytes. */
  | { kind: 'time' | 'size'; least: number; limit: number }
  | { kind: 'mailbox'; name: string }
  /** One of Gmail's own labels by its meaning, and how the query has asked for it. */
  | { kind: 'gmail'; label: string; written: string }
  | { kind: 'flag'; flag: Flag }
  | { kind: 'itemKind'; itemKind: Kind }
  | { kind: 'attachment' }
  /** It has a file with these words. `FileChooser` finds out which. */
  | { kind: 'inFile'; words: Query };

export const PEOPLE_FIELDS: Record<PeopleField, string[]> = {
  from: ['from', 'sender'],
  to: ['to', 'cc', 'bcc'],
  cc: ['cc'],
  bcc: ['bcc'],
  with: ['from', 'sender', 'to', 'cc', 'bcc'],
};

export function termsOf(query: Query): Term[] {
  if ('parts' in query) return query.parts.flatMap(termsOf);
  return query.kind === 'not' ? termsOf(query.part) : [query];
}

/** The terms that a match has, as opposed to those that it must not have. */
export function wantedTermsOf(query: Query, isNegated: boolean = false): Term[] {
  if ('parts' in query) return query.parts.flatMap((part) => wantedTermsOf(part, isNegated));
  if (query.kind === 'not') return wantedTermsOf(query.part, !isNegated);
  return isNegated ? [] : [query];
}

/** Whether a term looks at the text or the files of a message. */
export function readsContent(term: Term): boolean {
  return (
    term.kind === 'bodyText' ||
    (term.kind === 'words' && ['body', 'filename', 'anywhere'].includes(term.field))
  );
}

/** For a term that looks for an address or a full name among the people: that, and the fields that it looks in. */
export function addressAskedFor(term: Term): { address: string; names: string[] } | undefined {
  const isOfPeople =
    term.kind === 'fieldText' && term.names.every((name) => PEOPLE_FIELDS.with.includes(name));
  if (isOfPeople && LIKE_ADDRESS.test(term.text)) return { address: term.text, names: term.names };
  if (term.kind !== 'words' || !(term.field in PEOPLE_FIELDS) || !LIKE_ADDRESS.test(term.phrase.written))
    return undefined;
  return { address: term.phrase.written, names: PEOPLE_FIELDS[term.field as PeopleField] };
}
