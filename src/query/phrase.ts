import { OPTIONAL_BREAK } from '../text/patterns';
import { type CharacterKind, foldWords, formsOf, kindOfCode, wordPatternFor } from './words';

interface Word {
  text: string;
  isSpaced: boolean;
  /** Whether it was typed right after the word before, so that only a line end may come between them. */
  isJoined: boolean;
}

const LINE_END = /^[\s>]*$/;

/** Whole words in a row, with anything but words between them. One word is a phrase too. */
export class Phrase {
  readonly words: Word[] = [];
  /** Whether its last word may go on, as in `garden*`. */
  readonly isPrefix: boolean;
  /** What is looked for if it has no words, such as a currency sign. */
  private readonly literal: string;

  constructor(readonly written: string) {
    this.isPrefix = written.endsWith('*');
    this.literal = foldWords(written).replaceAll(OPTIONAL_BREAK, '').trim();
    let end = -1;
    for (const { 0: text, index } of this.literal.matchAll(wordPatternFor(this.literal))) {
      this.words.push({
        text,
        isSpaced: kindOfCode(text.codePointAt(0)) === 'spaced',
        isJoined: index === end,
      });
      end = index + text.length;
    }
  }

  isIn(text: string): boolean {
    return formsOf(foldWords(text)).some((form) => this.findIn(form));
  }

  /** Where it first stands in a form of folded text. */
  findIn(folded: string): { start: number; end: number } | undefined {
    const first = this.words[0]?.text ?? this.literal;
    for (let start = folded.indexOf(first); start >= 0; start = folded.indexOf(first, start + 1)) {
      const end = this.words.length === 0 ? start + first.length : this.endFrom(folded, start);
      if (end >= 0) return { start, end };
    }
    return undefined;
  }

  private endFrom(text: string, start: number): number {
    if (this.words[0]?.isSpaced && kindBefore(text, start) === 'spaced') return -1;
    let at = start;
    for (const [index, word] of this.words.entries()) {
      const gap = at;
      while (index > 0 && at < text.length && kindOfCode(text.codePointAt(at)) === 'separator') at++;
      if (!text.startsWith(word.text, at) || (word.isJoined && !LINE_END.test(text.slice(gap, at))))
        return -1;
      at += word.text.length;
      const mayGoOn = !word.isSpaced || (this.isPrefix && index === this.words.length - 1);
      if (!mayGoOn && kindOfCode(text.codePointAt(at)) === 'spaced') return -1;
    }
    return at;
  }
}

function kindBefore(text: string, position: number): CharacterKind {
  const pair = text.codePointAt(position - 2) ?? 0;
  return kindOfCode(pair > 0xffff ? pair : text.codePointAt(position - 1));
}
