import {
  DOCUMENT_FAULTS,
  DOCUMENT_LIMITS,
  DocumentFault,
  type DocumentText,
  withoutText,
} from '../system/documents/document-text';
import { InternalError } from '../system/errors';
import { ownCopy } from '../system/memo';
import { isReadableByOcr } from './file-starts';

/** Gives the words in a picture. It throws a `DocumentFault` if it cannot. */
export type Recogniser = (picture: Buffer) => string;

/** Short texts are joined into pieces of this length, since each would cost many times its size. */
const PIECE_LENGTH = 1 << 16;

/** Collects what a reader finds in a document, so that the text before a fault is kept. It throws beyond the limits. */
export class Collector {
  /** Whether any text has been added that is not blank. */
  hasText: boolean = false;
  private readonly result: DocumentText = withoutText();
  private readonly pending: Record<'shown' | 'variants', string> = { shown: '', variants: '' };
  private characters: number = 0;
  private fileBytes: number = 0;
  private isAtLineStart: boolean = true;

  /** Without `recogniser`, pictures are only counted. */
  constructor(private readonly recogniser?: Recogniser) {}

  get usesOcr(): boolean {
    return this.recogniser !== undefined;
  }

  /** Whether there has been no fault so far. */
  get isWhole(): boolean {
    return this.result.faults.length === 0;
  }

  add(text: string): void {
    if (text === '') return;
    this.hasText ||= text.trim() !== '';
    this.isAtLineStart = text.endsWith('\n');
    this.append('shown', text);
  }

  /** Adds text on lines of its own. Nothing is added for blank text. */
  addLines(text: string): void {
    if (text.trim() === '') return;
    this.endLine();
    this.add(text);
    this.endLine();
  }

  endLine(): void {
    if (!this.isAtLineStart) this.add('\n');
  }

  addVariant(text: string): void {
    if (text !== '') this.append('variants', `${text}\n`);
  }

  addFile(name: string, bytes: Buffer): void {
    this.fileBytes += bytes.length;
    if (this.fileBytes > DOCUMENT_LIMITS.fileBytes) this.addFault(DOCUMENT_FAULTS.tooLarge);
    // A view would take all of its buffer along to the main thread.
    else this.result.files.push({ name, bytes: new Uint8Array(bytes) });
  }

  /** A picture, sound or film. Its bytes are needed only under OCR. */
  addMedia(bytes?: Buffer): void {
    if (this.usesOcr && bytes && isReadableByOcr(bytes.toString('latin1', 0, 32)))
      this.guarded(() => this.addLines(this.recognise(bytes)));
    else this.result.media++;
  }

  recognise(picture: Buffer): string {
    this.result.usedOcr = true;
    return this.recogniser?.(picture) ?? '';
  }

  addFault(fault: string): void {
    if (!this.result.faults.includes(fault)) this.result.faults.push(fault);
  }

  /** Reads one piece of the document. If that is damaged, the fault is noted and the other pieces can still be read. */
  guarded(read: () => void): void {
    try {
      read();
    } catch (error) {
      this.noteError(error);
    }
  }

  /** Throws the error on, if there is no point in reading further. */
  noteError(error: unknown): void {
    const fault = error instanceof DocumentFault ? error.message : DOCUMENT_FAULTS.damaged;
    if (error instanceof InternalError || fault === DOCUMENT_FAULTS.tooLarge) throw error;
    this.addFault(fault);
  }

  finish(): DocumentText {
    const { result, pending } = this;
    if (!this.isAtLineStart) pending.shown += '\n';
    for (const kind of ['shown', 'variants'] as const) if (pending[kind]) result[kind].push(pending[kind]);
    // A document that is nothing but pictures is no ordinary picture.
    if (!this.hasText && result.media > 0 && result.faults.length + result.files.length === 0)
      return { ...result, media: 0, faults: ['has only pictures'] };
    return result;
  }

  private append(kind: 'shown' | 'variants', text: string): void {
    const room = DOCUMENT_LIMITS.characters - this.characters;
    this.characters += Math.min(text.length, room);
    this.pending[kind] += text.slice(0, room);
    if (text.length > room) throw new DocumentFault(DOCUMENT_FAULTS.tooLarge);
    if (this.pending[kind].length < PIECE_LENGTH) return;
    this.result[kind].push(ownCopy(this.pending[kind]));
    this.pending[kind] = '';
  }
}
