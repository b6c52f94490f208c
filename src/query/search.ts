import { openContainers } from '../containers/containers';
import { scanForwarded } from '../containers/forwarded';
import { foldCase } from '../format/patterns';
import { Scratch } from '../mime/bytes/scratch';
import type { Range } from '../mime/bytes/source';
import { PartBudget } from '../mime/limits';
import { type Part, isForwarded, isMarkedAttachment, isTextual } from '../mime/part';
import { type ScanContext, scanMessage } from '../mime/scanner';
import { numberParts, selectParts } from '../mime/selection/select-parts';
import { readableOf } from '../render/alternatives';
import { UNWRAPPED, renderText } from '../render/render';

/** The marks of a quotation and the numbers of links, which would stand in the middle of a phrase. */
const MARKS = /(?<=\n)(> ?)+| \[\d+\]/g;

/** Whether any of the phrases, which `foldCase` has made, stands in the text that show would render. */
export function bodyHasAny(message: Range, phrases: string[], prefer: string[]): boolean {
  // The search opens envelopes, so it has a tree of its own and leaves the command's as it is.
  const context: ScanContext = { budget: new PartBudget(), scratch: new Scratch() };
  const hasAny = (root: Part): boolean => {
    openContainers(root, context, 'envelopes');
    numberParts(root, prefer);
    return selectParts(root, { part: [], type: [] }, (branches) => readableOf(branches, prefer)).some(
      (part) => {
        if (isForwarded(part)) return !part.enclosed && hasAny(scanForwarded(part, context));
        return (
          isTextual(part) && !isMarkedAttachment(part) && textHasAny(renderText(part, UNWRAPPED), phrases)
        );
      },
    );
  };
  try {
    return hasAny(scanMessage(message, context));
  } finally {
    context.scratch.close();
  }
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
