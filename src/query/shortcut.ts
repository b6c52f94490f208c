// Rules a message out from its bytes, without rendering it. It says "may be" whenever there is any doubt.
import { mayHoldParts } from '../containers/containers';
import { encryptionOf } from '../containers/encryption';
import { OPTIONAL_BREAK } from '../format/patterns';
import { fieldValues } from '../mime/header/header';
import { type Part, descendants, fileNameOf, isMarkedAttachment, isMultipart } from '../mime/part';
import { textChunks } from '../mime/part-content';
import { unescaped } from '../render/html/events';
import { isHtmlInDisguise } from '../render/render';
import { once } from '../system/memo';
import { SEARCHED_FIELDS } from './searched-message';
import { foldWords } from './words';

/** What decoding or parsing could make letters of, or take out from between them. */
const CHANGES_IN_HEADER = /=\?|[\x80-\xff\x1b\\]|~\{|imcea|\w["()]+\w|\w\([^()]*\)\w/.source;
/** What makes words that are not in the source: the letters of a list, and an address made absolute. */
const MAKES_WORDS = /<(ol|base)\b|list-style/;
/** Where rendering may take something out of a word: at a tag, or at a line end in a link or in flowed text. */
const BEFORE_CUT = '(?: ?[\\r\\n]|[<\\t\\0])';
const AFTER_CUT = '(?:[>\\r\\n] ?|[\\t\\0])';
const PLAIN_SUBTYPES = ['plain', 'html'];
const MAX_TEXT = 1 << 20;
const MIN_KEY = 2;

/** `key` is folded letters or digits that every match has in one piece. Without one, nothing is ruled out. */
export class Shortcut {
  private readonly isUsable: boolean;
  private readonly inHeader: RegExp;
  /** For each place in the key, how its two halves look where something was taken out between them. */
  private readonly cuts: () => { before: RegExp; after: RegExp }[];
  private lastRoot: Part | undefined;
  private lastAnswer: boolean = true;

  constructor(private readonly key: string) {
    const letters = [...key].slice(0, 24);
    this.isUsable = letters.length >= MIN_KEY;
    this.inHeader = new RegExp(`${CHANGES_IN_HEADER}|${key}`, 'i');
    this.cuts = once(() =>
      letters.slice(1).map((_, index) => {
        const rest = letters
          .slice(index + 1)
          .reduceRight((tail, letter) => (tail ? `${letter}(?:${BEFORE_CUT}|${tail})` : letter), '');
        return {
          before: new RegExp(letters.slice(0, index + 1).join('') + BEFORE_CUT),
          after: new RegExp(AFTER_CUT + rest),
        };
      }),
    );
  }

  mayBeInField({ header, context }: Part, name: string): boolean {
    if (!this.isUsable || context.charset !== undefined) return true;
    for (const value of fieldValues(header, name)) if (this.inHeader.test(value)) return true;
    return false;
  }

  /** Whether it may be in the header, the text or a file. Only a message that is nothing but text is ruled out. */
  mayBeAnywhere(root: Part): boolean {
    if (!this.isUsable || descendants(root).some(mayBeFile) || this.mayBeInText(root)) return true;
    return SEARCHED_FIELDS.some((name) => this.mayBeInField(root, name));
  }

  mayBeInText(root: Part): boolean {
    if (!this.isUsable) return true;
    if (this.lastRoot !== root)
      [this.lastRoot, this.lastAnswer] = [root, descendants(root).some((part) => this.mayBeInPart(part))];
    return this.lastAnswer;
  }

  private mayBeInPart(part: Part): boolean {
    if (encryptionOf(part)) return true;
    if (isMultipart(part)) return false;
    if (part.type !== 'text') return part.type === 'message' || mayHoldParts(part);
    if (!PLAIN_SUBTYPES.includes(part.subtype) || part.end - part.start > MAX_TEXT || mayHoldParts(part))
      return true;
    const source = [...textChunks(part)].join('');
    const isHtml = part.subtype === 'html' || isHtmlInDisguise(part);
    const folded = foldWords(source).replaceAll(OPTIONAL_BREAK, '');
    if (folded.includes(this.key)) return true;
    if (!isHtml) return part.parameters.has('delsp') && this.mayBeCut(folded);
    const decoded = source.includes('&')
      ? foldWords(unescaped(source, false)).replaceAll(OPTIONAL_BREAK, '')
      : folded;
    return decoded.includes(this.key) || MAKES_WORDS.test(decoded) || this.mayBeCut(decoded);
  }

  private mayBeCut(text: string): boolean {
    return this.cuts().some(({ before, after }) => before.test(text) && after.test(text));
  }
}

function mayBeFile(part: Part): boolean {
  return (
    !isMultipart(part) && (part.type !== 'text' || fileNameOf(part) !== undefined || isMarkedAttachment(part))
  );
}
