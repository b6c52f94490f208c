import { encryptionOf } from '../containers/encryption';
import { mayHoldPictures } from '../containers/pasted-pictures';
import type { GuardedReader } from '../documents/guarded-reader';
import { EVERY_FILE, openUntilFileFound, readableCopyOf, readablePartsOf } from '../message/body-text';
import type { OpenMessage } from '../message/open-message';
import type { Person } from '../mime/header/address-types';
import { peopleIn, readAddresses } from '../mime/header/addresses';
import { fieldValues } from '../mime/header/header';
import { MAX_SHOWN_FIELD } from '../mime/limits';
import { type Part, decodedValue, descendants, fileNameOf, isTextual, valueAsText } from '../mime/part';
import { everyBranch, selectParts } from '../mime/selection/select-parts';
import { absenceOf } from '../mime/stubs';
import { BARE, renderText } from '../render/render';
import { placeOf } from '../sources/stored-message';
import type { Phrase } from './phrase';
import { foldWords, formsOf } from './words';

/** The answer is `unknown` while it depends on what has not been read, or cannot be. */
export type Answer = boolean | 'unknown';
export type Test = (message: SearchedMessage) => Answer;

export const SEARCHED_FIELDS = ['subject', 'from', 'to', 'cc', 'bcc'];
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

/** All that can be searched in a message. Each thing is worked out when it is first asked for. */
export class SearchedMessage {
  /** The documents that have been opened. */
  readonly documents: SearchedText[] = [];
  private readonly faults: string[] = [];
  private isGivenUp: boolean = false;
  private cached:
    { parts: Part[]; shown: Part[]; files: Part[]; unopened: Part[]; sealed: string[] } | undefined;
  private cachedBodies: SearchedText[] | undefined;
  private wantsDocuments: boolean = false;

  constructor(
    readonly open: OpenMessage,
    private readonly prefer: string[],
  ) {}

  /** Its own header, and those of the messages forwarded in it. */
  get headings(): Part[] {
    return [this.open.root, ...this.tree.parts.flatMap((part) => part.enclosed ?? [])];
  }

  /** The parts that show would render as text. */
  get shownParts(): Part[] {
    return this.tree.shown;
  }

  get bodies(): SearchedText[] {
    return (this.cachedBodies ??= this.shownParts.map(
      (part) => new SearchedText(() => renderText(part, BARE), fileNameOf(part)),
    ));
  }

  get fileNames(): string[] {
    return this.tree.files.flatMap((part) => fileNameOf(part) ?? []);
  }

  /** As `store -attachments` sees it. */
  get hasFiles(): boolean {
    if (this.tree.files.length > 0) return true;
    return (
      this.tree.parts.some(mayHoldPictures) && openUntilFileFound(readableCopyOf(this.open.root, this.prefer))
    );
  }

  /** What to answer for text that was not found, though some of the message may be encrypted. */
  get unknownIfSealed(): Answer {
    return this.tree.sealed.length > 0 && !this.isGivenUp && 'unknown';
  }

  /** The same for text that may be in a document too. */
  get unknownIfAnyIsUnread(): Answer {
    this.wantsDocuments = true;
    return (
      (this.tree.unopened.length + this.faults.length > 0 && !this.isGivenUp && 'unknown') ||
      this.unknownIfSealed
    );
  }

  /** Returns false if there is none left that has been asked about. */
  async openNextDocument(
    reader: Pick<GuardedReader, 'read'>,
    isAsked: boolean = this.wantsDocuments,
  ): Promise<boolean> {
    const part = isAsked ? this.tree.unopened.shift() : undefined;
    if (!part) return false;
    const name = fileNameOf(part) ?? `part ${part.number || 1}`;
    const { textOfFile } = await import('../documents/documents');
    const text = absenceOf(part) === undefined && !part.referent ? await textOfFile(part, reader) : undefined;
    if (text) this.documents.push(new SearchedText(() => text.pieces(), name));
    const fault = absenceOf(part) === undefined ? text?.fault : 'is absent';
    if (fault) this.faults.push(`${name} in ${placeOf(this.open.message)} ${fault}`);
    return true;
  }

  /** From now on, what cannot be read counts as having no text. Returns a sentence for each such thing. */
  giveUpOnUnreadable(): string[] {
    this.isGivenUp = true;
    return [...this.tree.sealed, ...this.faults];
  }

  private get tree(): NonNullable<typeof this.cached> {
    if (this.cached) return this.cached;
    const root = readableCopyOf(this.open.root, this.prefer, 'deep');
    const parts = descendants(root);
    const shown = readablePartsOf(root, this.prefer).filter(isTextual);
    const files = selectParts(root, EVERY_FILE, everyBranch);
    const isShown = new Set(shown);
    const encryption = parts.map(encryptionOf).find(Boolean);
    return (this.cached = {
      parts,
      shown,
      files,
      unopened: files.filter(
        (part) =>
          !isShown.has(part) &&
          part.children.length === 0 &&
          !encryptionOf(part) &&
          part.parent?.subtype !== 'encrypted',
      ),
      sealed: encryption ? [`${placeOf(this.open.message)} is encrypted with ${encryption}`] : [],
    });
  }
}

/** The people in all the fields called `name`, however long those are. A group's own name counts too. */
export function everyoneIn(heading: Part, name: string): Person[] {
  return [...fieldValues(heading.header, name)].flatMap((raw) => {
    const text = valueAsText(heading, raw).replaceAll('\n', '');
    const pieces = text.length <= MAX_SHOWN_FIELD ? [text] : text.split(/(?<=>),/);
    const addresses = pieces.flatMap((piece) =>
      piece.length <= MAX_SHOWN_FIELD
        ? readAddresses(piece, heading.context.charset)
        : piece.split(',').map((name) => ({ name, address: '' })),
    );
    return [
      ...peopleIn(addresses),
      ...addresses.flatMap((each) => ('group' in each ? { name: each.name, address: '' } : [])),
    ];
  });
}

export function subjectsOf(heading: Part): string[] {
  return Array.from(fieldValues(heading.header, 'subject'), (raw) => decodedValue(heading, raw));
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
