// Which words may be in the text of a message, as render/render.ts gives it to the matcher.
import { WESTERN, ASCII_BASED } from '../protocol';
import { ALL_WORDS, Syntax, wordsIn } from './automaton';
import { converted } from './buffer';
import {
  AMPERSAND,
  APOSTROPHE,
  EQUALS,
  LESS,
  QUOTE,
  byteAt,
  findInAnyCase,
  has,
  hasInAnyCase,
  isLetter,
  isOneOf,
  skipWhiteSpace,
} from './bytes';
import { appendWestern, charsetOf, isReadAsUtf8 } from './charsets';
import {
  PGP_MARK,
  isBodyText,
  isSignature,
  mayBeAttachedMessage,
  mayBeEnvelope,
  mayBeStub,
  mayHoldFiles,
  startsLikeEnvelope,
} from './containers';
import { contentEnd, contentStart, decodeContent } from './decoders';
import { textOfPart } from './host';
import { Kind, Part, partAt, partCount } from './part';

/** The words that rendering may add to HTML. */
@unmanaged
export class AddedWords {
  /** The numbers of links. */
  byLinks: u64;
  /** The digits and Roman numerals of list items. */
  byNumberedLists: u64;
  /** The letters of list items. */
  byLetteredLists: u64;
}

export const ADDED_WORDS = changetype<AddedWords>(memory.data(offsetof<AddedWords>(), 8));

/** The bits of the words that may be in any of the texts. */
export function wordsInTexts(): u64 {
  let words: u64 = 0;
  for (let index = 0; index < partCount && words != ALL_WORDS; index++) words |= wordsInPart(partAt(index));
  return words;
}

/** Whether the message has anything to search beside its header and its texts. */
export function hasMoreThanText(): bool {
  for (let index = 0; index < partCount; index++) {
    const part = partAt(index);
    if (part.description || mayBeStub(part)) return true;
    if (part.kind != Kind.Multipart && !isBodyText(part) && !isSignature(part)) return true;
  }
  return false;
}

function wordsInPart(part: Part): u64 {
  if (part.kind == Kind.Multipart) return mayBeEnvelope(part) ? ALL_WORDS : 0;
  if (part.kind == Kind.Binary) return mayBeEnvelope(part) || mayBeAttachedMessage(part) ? ALL_WORDS : 0;
  if ((part.kind != Kind.PlainText && part.kind != Kind.Html) || !decodeContent(part, false))
    return ALL_WORDS;
  if (startsLikeEnvelope(part) || mayBeAttachedMessage(part) || mayHoldFiles(part)) return ALL_WORDS;
  if (has(contentStart, contentEnd, PGP_MARK) || has(part.bodyStart, part.end, PGP_MARK)) return ALL_WORDS;

  // Plain text that starts with a tag may be a page of HTML.
  const first = skipWhiteSpace(contentStart, contentEnd);
  const mayBeHtml = part.kind == Kind.Html || (first < contentEnd && byteAt(first) == LESS);
  if (mayBeHtml && part.mayBreakWords) return ALL_WORDS;

  // HTML without a label may name its charset itself.
  const isUnlabelledHtml = part.kind == Kind.Html && !part.charsetStart;
  const charset = isUnlabelledHtml ? ASCII_BASED : charsetOf(part.charsetStart, part.charsetEnd);
  let start = contentStart;
  let end = contentEnd;
  if (!isReadAsUtf8(start, end, charset)) {
    if (!convert(part, charset)) return ALL_WORDS;
    start = converted.start;
    end = converted.end;
  }
  if (mayBeHtml) return wordsInMarkup(start, end);
  return wordsIn(start, end, part.mayBreakWords ? Syntax.Loose : Syntax.Plain, false);
}

function convert(part: Part, charset: i32): bool {
  converted.clear();
  if (charset == WESTERN && appendWestern(contentStart, contentEnd, converted)) return true;
  converted.clear();
  return converted.accept(textOfPart(part.start, part.end, converted.end, converted.room));
}

function wordsInMarkup(start: usize, end: usize): u64 {
  // The addresses that <base> makes absolute are not in the source.
  if (hasTag(start, end, '<base')) return ALL_WORDS;
  // In that font, some letters are signs.
  const startsAnywhere = hasInAnyCase(start, end, 'wingdings');
  let words = wordsIn(start, end, Syntax.Markup, startsAnywhere) | ADDED_WORDS.byLinks;
  const inLists = ADDED_WORDS.byNumberedLists | ADDED_WORDS.byLetteredLists;
  if ((inLists & ~words) == 0 || !hasTag(start, end, '<li')) return words;
  words |= ADDED_WORDS.byNumberedLists;
  return mayLetterItems(start, end) ? words | ADDED_WORDS.byLetteredLists : words;
}

function hasTag(start: usize, end: usize, tag: string): bool {
  for (let at = findInAnyCase(start, end, tag); at < end; at = findInAnyCase(at + 1, end, tag))
    if (!isLetter(byteAt(at + tag.length))) return true;
  return false;
}

/** Whether it may have a style such as lower-alpha, or type="a". */
function mayLetterItems(start: usize, end: usize): bool {
  if (hasInAnyCase(start, end, '-alpha') || hasInAnyCase(start, end, '-latin')) return true;
  for (let at = findInAnyCase(start, end, 'type'); at < end; at = findInAnyCase(at + 1, end, 'type')) {
    const sign = skipWhiteSpace(at + 4, end);
    if (byteAt(sign) != EQUALS) continue;
    let value = skipWhiteSpace(sign + 1, end);
    if (byteAt(value) == QUOTE || byteAt(value) == APOSTROPHE) value++;
    if (byteAt(value) == AMPERSAND || (isOneOf(byteAt(value), 'aA') && !isLetter(byteAt(value + 1))))
      return true;
  }
  return false;
}
