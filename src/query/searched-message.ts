import { PGP_ARMOUR, PGP_MARK, encryptionOf } from '../containers/encryption';
import { hasContentLines, valuesIn } from '../documents/content-lines';
import type { DocumentReader } from '../documents/file-texts';
import { EVERY_FILE, EVERY_PART, readableCopyOf } from '../message/body-text';
import type { OpenMessage } from '../message/open-message';
import { contains } from '../mime/bytes/source';
import { fieldValues } from '../mime/header/header';
import {
  type Part,
  decodedValue,
  descendants,
  fieldText,
  fileNameOf,
  isMarkedAttachment,
  isTextual,
} from '../mime/part';
import { decodedChunks } from '../mime/part-content';
import { everyBranch, selectParts } from '../mime/selection/select-parts';
import { BARE, renderText } from '../render/render';
import { type Gap, placeOf } from '../sources/stored-message';
import { SearchedFiles } from './searched-files';
import { SearchedText } from './searched-text';

/** The answer is `unknown` while it depends on what has not been read, or cannot be. */
export type Answer = boolean | 'unknown';
export type Test = (message: SearchedMessage) => Answer;

export const PEOPLE_SHOWN = ['from', 'sender', 'reply-to', 'to', 'cc', 'bcc'];
const REMARKS = ['keywords', 'comments', 'organization'];
export const SEARCHED_FIELDS = ['subject', ...PEOPLE_SHOWN, ...REMARKS];

interface Tree {
  parts: Part[];
  shown: Part[];
  files: Part[];
  unopened: SearchedFiles;
  sealed: Gap[];
}

/** All that can be searched in a message. Each thing is worked out when it is first asked for. */
export class SearchedMessage {
  private readonly doubts: Map<string, Gap> = new Map();
  private isGivenUp: boolean = false;
  private cached: Tree | undefined;
  private cachedBodies: SearchedText[] | undefined;
  /** What the query has asked about the files so far. */
  private wanted: 'nothing' | 'body' | 'names' | 'text' = 'nothing';

  constructor(
    readonly open: OpenMessage,
    private readonly prefer: string[],
  ) {}

  /** A bit for each of the filter's probes that the kernel has answered with no. */
  get failedProbes(): number {
    return this.open.message.failedProbes ?? 0;
  }

  /** Its own header, and those of the messages forwarded in it. */
  get headings(): Part[] {
    return [this.open.root, ...this.tree.parts.flatMap((part) => part.enclosed ?? [])];
  }

  /** The parts that a mail program may render as text: those of all alternatives. */
  get shownParts(): Part[] {
    return this.tree.shown;
  }

  get bodies(): SearchedText[] {
    return (this.cachedBodies ??= this.shownParts.flatMap((part) => [
      new SearchedText(() => renderText(part, BARE), fileNameOf(part)),
      ...(hasContentLines(part) ? [new SearchedText(() => [valuesIn(part).text], fileNameOf(part))] : []),
    ]));
  }

  /** The documents that have been opened. */
  get documents(): SearchedText[] {
    return this.tree.unopened.texts;
  }

  /** The names of its files, and of the files in the archives that have been opened. */
  get fileNames(): string[] {
    return [...this.tree.files.flatMap((part) => fileNameOf(part) ?? []), ...this.tree.unopened.names];
  }

  /** What its sender has said of it and of each part, which show prints above them. */
  get descriptions(): string[] {
    return [
      ...this.headings.flatMap((heading) => REMARKS.flatMap((name) => fieldText(heading, name) ?? [])),
      ...this.tree.parts.flatMap((part) => fieldText(part, 'content-description') ?? []),
    ];
  }

  /** Whether `store -attachments` would save anything of it. */
  get hasFiles(): boolean {
    return this.tree.files.length > 0;
  }

  /** What to answer for words that were not found in the body, though some of the message may be encrypted. */
  askOfBody(): Answer {
    if (this.wanted === 'nothing') this.wanted = 'body';
    return this.tree.sealed.length > 0 && !this.isGivenUp && 'unknown';
  }

  /** What to answer for a name that was not found, though it may be in an archive. */
  askOfNames(): Answer {
    if (this.wanted !== 'text') this.wanted = 'names';
    return (this.tree.unopened.mayHaveOtherNames && !this.isGivenUp && 'unknown') || this.askOfBody();
  }

  /** What to answer for words that were not found, though they may be in a file. */
  askOfFiles(): Answer {
    this.wanted = 'text';
    return (this.tree.unopened.mayHaveOtherText && !this.isGivenUp && 'unknown') || this.askOfBody();
  }

  /** What to answer where the message does not tell. `text` follows its name in a sentence. */
  doubt(kind: Gap['kind'], text: string, name?: string): Answer {
    if (this.isGivenUp) return false;
    this.doubts.set(text, { kind, count: 1, name, sentence: `${placeOf(this.open.message)} ${text}` });
    return 'unknown';
  }

  /** Returns false if there is none left that has been asked about. */
  async openNextDocument(reader: DocumentReader = this.open.documents): Promise<boolean> {
    if (this.wanted !== 'names' && this.wanted !== 'text') return false;
    return this.tree.unopened.openNext(this.wanted === 'text' ? reader : undefined);
  }

  /** From now on, what cannot be read counts as having no text. Returns each such thing that was asked about. */
  giveUpOnUnreadable(): Gap[] {
    this.isGivenUp = true;
    const inContent = this.wanted === 'nothing' ? [] : [...this.tree.sealed, ...this.tree.unopened.gaps];
    return [...inContent, ...this.doubts.values()];
  }

  /** Lets go of an archive that is only half read. */
  async close(): Promise<void> {
    await this.cached?.unopened.close();
  }

  private get tree(): Tree {
    if (this.cached) return this.cached;
    const { open } = this;
    const root = readableCopyOf(open.root, this.prefer, 'files');
    const parts = descendants(root);
    const files = selectParts(root, EVERY_FILE, everyBranch);
    const encryption = parts.map(encryptionOf).find(Boolean) ?? (parts.some(hasPgpBlock) && 'PGP');
    const sentence = (): string => `${placeOf(open.message)} is encrypted with ${encryption}`;
    return (this.cached = {
      parts,
      // Plain text is quicker to search than HTML.
      shown: selectParts(root, EVERY_PART, everyBranch)
        .filter((part) => isTextual(part) && !isMarkedAttachment(part))
        .sort((a, b) => Number(a.subtype === 'html') - Number(b.subtype === 'html')),
      files,
      unopened: new SearchedFiles(files.filter(hasOwnContent), open.message),
      sealed: encryption ? [{ kind: 'file', count: 1, sentence: sentence() }] : [],
    });
  }
}

export function subjectsOf(heading: Part): string[] {
  return Array.from(fieldValues(heading.header, 'subject'), (raw) => decodedValue(heading, raw));
}

/** Such a block may stand below a greeting, or in HTML. */
function hasPgpBlock(part: Part): boolean {
  if (!isTextual(part) || isMarkedAttachment(part) || !contains(decodedChunks(part, 'exact'), PGP_MARK))
    return false;
  return PGP_ARMOUR.test([...renderText(part, BARE)].join(''));
}

/** What is in an opened container is among the message's own parts. Only one that is damaged, or is a text too, has more. */
function hasOwnContent(part: Part): boolean {
  if (encryptionOf(part) || part.parent?.subtype === 'encrypted') return false;
  const isDamaged = part.wrapping !== undefined && (part.damage ?? part.caveat) !== undefined;
  const isText = part.subtype === 'rtf' || (isTextual(part) && isMarkedAttachment(part));
  return part.children.length === 0 || isDamaged || isText;
}
