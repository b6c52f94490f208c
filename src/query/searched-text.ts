import type { Phrase } from './phrase';
import { foldWords, formsOf } from './words';

/** Longer text is searched in windows of this size, each starting with the end of the one before. */
const WINDOW = 1 << 20;
const OVERLAP = 4096;

/** A body or a document. */
export class SearchedText {
  private folded: string[] | undefined;
  private readonly answers: Map<Phrase, boolean> = new Map();

  /** `file` is the name of the file that the text is in. */
  constructor(
    readonly pieces: () => Iterable<string>,
    readonly file?: string,
  ) {}

  has(phrase: Phrase): boolean {
    const answer = this.answers.get(phrase) ?? this.search(phrase);
    this.answers.set(phrase, answer);
    return answer;
  }

  /** Each form of each window. They are kept only if there is one window. */
  *foldedForms(): Generator<string> {
    if (this.folded) return yield* this.folded;
    let isFirst = true;
    for (const window of windowsOf(this.pieces())) {
      const forms = formsOf(foldWords(window));
      if (isFirst && window.length < WINDOW / 2) this.folded = forms;
      isFirst = false;
      yield* forms;
    }
  }

  private search(phrase: Phrase): boolean {
    for (const form of this.foldedForms()) if (phrase.findIn(form)) return true;
    return false;
  }
}

/** Text in a few large pieces that overlap, and start and end between words wherever there are blanks. */
export function* windowsOf(pieces: Iterable<string>): Generator<string> {
  let text = '';
  for (const piece of pieces) {
    text += piece;
    while (text.length >= WINDOW + OVERLAP) {
      const blankFrom = (position: number): number =>
        position + Math.max(0, text.slice(position, position + OVERLAP).search(/\s/));
      yield text.slice(0, blankFrom(WINDOW));
      text = text.slice(blankFrom(WINDOW - 2 * OVERLAP));
    }
  }
  yield text;
}
