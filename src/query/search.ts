import { foldCase } from '../format/patterns';
import { readablePartsOf } from '../message/body-text';
import type { OpenMessage } from '../message/open-message';
import { isTextual } from '../mime/part';
import { UNWRAPPED, renderText } from '../render/render';

/** The marks of a quotation and the numbers of links, which would stand in the middle of a phrase. */
const MARKS = /(?<=\n)(> ?)+| \[\d+\]/g;

/** Whether any of the phrases, which `foldCase` has made, stands in the text that show would render. */
export function bodyHasAny(message: OpenMessage, phrases: string[], prefer: string[]): boolean {
  return readablePartsOf(message.readable, prefer).some(
    (part) => isTextual(part) && textHasAny(renderText(part, UNWRAPPED), phrases),
  );
}

function textHasAny(pieces: Iterable<string>, phrases: string[]): boolean {
  const overlap = 4 * Math.max(...phrases.map((phrase) => phrase.length)) + 100;
  let text = '';
  for (const piece of pieces) {
    text = text.slice(-overlap) + piece;
    const forms = [...new Set([text, text.replace(MARKS, '')])].map(foldCase);
    if (forms.some((folded) => phrases.some((phrase) => folded.includes(phrase)))) return true;
  }
  return false;
}
