// The tree that both -query and the other filter switches compile to.
import type { Flag, Kind } from '../mime/message-state';
import type { Phrase } from './phrase';

export type Query = { kind: 'and' | 'or'; parts: Query[] } | { kind: 'not'; part: Query } | Term;

export type PeopleField = 'from' | 'to' | 'cc' | 'bcc' | 'with';
export type WordField = PeopleField | 'subject' | 'body' | 'filename' | 'anywhere';

export type Term =
  /** Whole words. */
  | { kind: 'words'; field: WordField; phrase: Phrase }
  /** Text anywhere in these header fields, or in the body. */
  | { kind: 'fieldText'; names: string[]; text: string }
  | { kind: 'bodyText'; text: string }
  /** From `least` up to but not including `limit`, in seconds since the epoch or in bytes. */
  | { kind: 'time' | 'size'; least: number; limit: number }
  | { kind: 'mailbox'; name: string }
  | { kind: 'flag'; flag: Flag }
  | { kind: 'itemKind'; itemKind: Kind }
  | { kind: 'attachment' };

export function termsOf(query: Query): Term[] {
  if ('parts' in query) return query.parts.flatMap(termsOf);
  return query.kind === 'not' ? termsOf(query.part) : [query];
}

/** The terms that a match has, as opposed to those that it must not have. */
export function wantedTermsOf(query: Query, isNegated: boolean = false): Term[] {
  if ('parts' in query) return query.parts.flatMap((part) => wantedTermsOf(part, isNegated));
  return query.kind === 'not' ? wantedTermsOf(query.part, !isNegated) : isNegated ? [] : [query];
}

/** Whether a term looks at the text or the files of a message. */
export function readsContent(term: Term): boolean {
  return (
    term.kind === 'bodyText' ||
    (term.kind === 'words' && ['body', 'filename', 'anywhere'].includes(term.field))
  );
}
