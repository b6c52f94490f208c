// The words around a match, for a summary on a terminal and for JSON.
import { type Part, fieldText } from '../mime/part';
import type { Excerpt } from '../sources/stored-message';
import { OPTIONAL_BREAK } from '../text/patterns';
import { Phrase } from './phrase';
import { type Query, wantedTermsOf } from './query';
import type { SearchedMessage } from './searched-message';
import { type SearchedText, windowsOf } from './searched-text';
import { foldWords, formsOf } from './words';

const CONTEXT = 100;
/** A word, or a short piece of text that has no blanks. */
const PIECE = /\S{1,40}\s*/gu;
const STRETCH = 500;

/** A match in the text or in a document comes first, since the row itself shows the sender and the subject. */
export function excerptOf(message: SearchedMessage, query: Query): Excerpt | undefined {
  const lines = (texts: string[]): Text[] => texts.map((text) => ({ pieces: () => [text] }));
  return firstExcerpt(query, [
    [['anywhere', 'body'], () => message.bodies],
    [['anywhere'], () => message.documents],
    [['anywhere', 'filename'], () => lines(message.fileNames)],
    [['anywhere'], () => lines([...message.headings.flatMap(unseenFieldsOf), ...message.descriptions])],
  ]);
}

export function excerptInFiles(texts: SearchedText[], query: Query): Excerpt | undefined {
  return firstExcerpt(query, [[['anywhere'], () => texts]]);
}

type Text = Pick<SearchedText, 'pieces' | 'file'>;

function firstExcerpt(query: Query, places: [fields: string[], texts: () => Text[]][]): Excerpt | undefined {
  const wanted = wantedTermsOf(query).flatMap((term) => {
    if (term.kind === 'bodyText') return { field: 'body', find: literalFinder(term.text) };
    return term.kind === 'words'
      ? { field: term.field, find: (folded: string) => term.phrase.findIn(folded) }
      : [];
  });
  for (const [fields, texts] of places)
    for (const { find } of wanted.filter(({ field }) => fields.includes(field)))
      for (const { pieces, file } of texts())
        for (const window of windowsOf(pieces())) {
          const excerpt = excerptIn(window, find);
          if (excerpt) return { ...excerpt, file };
        }
  return undefined;
}

type Finder = (folded: string) => { start: number; end: number } | undefined;

function literalFinder(text: string): Finder {
  const phrase = new Phrase(`${text}*`);
  const wanted = foldWords(text).trim();
  return (folded) => {
    const start = folded.indexOf(wanted);
    return start < 0 ? phrase.findIn(folded) : { start, end: start + wanted.length };
  };
}

function unseenFieldsOf(heading: Part, index: number): string[] {
  return ['To', 'Cc', 'Bcc', 'Reply-To', 'Sender', ...(index === 0 ? [] : ['From', 'Subject'])].flatMap(
    (name) => {
      const text = fieldText(heading, name.toLowerCase());
      return text ? `${name}: ${text}` : [];
    },
  );
}

/** Folding changes the length of text, so each piece is folded by itself to find the way back. */
function excerptIn(window: string, find: Finder): Omit<Excerpt, 'file'> | undefined {
  for (const form of formsOf(window.replace(/^[> ]+/gm, ''))) {
    const text = form.replace(/\s+/g, ' ');
    for (let from = 0; from < text.length; from += STRETCH) {
      const start = from === 0 ? 0 : from - 2 * CONTEXT;
      const stretch = text.slice(start, from + STRETCH + 2 * CONTEXT);
      const fold = (piece: string): string => foldWords(piece).replaceAll(OPTIONAL_BREAK, ' ');
      if (!find(fold(stretch))) continue;
      const pieces = stretch.match(PIECE) ?? [];
      const folded = pieces.map(fold);
      const match = find(folded.join(''));
      if (!match) continue;
      const first = originalOffset(pieces, folded, match.start);
      const last = originalOffset(pieces, folded, match.end);
      const whole = pieces.join('');
      return {
        before: whole.slice(Math.max(0, first - CONTEXT), first),
        match: whole.slice(first, last),
        after: whole.slice(last, last + CONTEXT),
      };
    }
  }
  return undefined;
}

function originalOffset(pieces: string[], folded: string[], offset: number): number {
  let left = offset;
  let original = 0;
  for (const [index, piece] of pieces.entries()) {
    const length = folded[index]?.length ?? 0;
    if (left < length) {
      let taken = 0;
      while (taken < piece.length && foldWords(piece.slice(0, taken + 1)).length <= left) taken++;
      return original + taken;
    }
    left -= length;
    original += piece.length;
  }
  return original;
}
