import type { Worker } from 'node:worker_threads';
import { InternalError, errorCode } from '../errors';
import { crypto, threads } from '../libraries';
import {
  DOCUMENT_FAULTS,
  DOCUMENT_LIMITS,
  type DocumentText,
  type GuardedFormat,
  withoutText,
} from './document-text';

export type ThreadRequest = { format: GuardedFormat; bytes: Uint8Array; ocr: boolean };
/** An `internalError` is a fault in our installation. While OCR runs, the document's clock stands still. */
export type ThreadAnswer = LastAnswer | 'ocr begins' | 'ocr ends';
type LastAnswer = DocumentText | { internalError: string };

/** What reading has given before, by the digests of the documents. */
export type KnownDocuments = Record<string, DocumentText>;

export interface ReaderSettings {
  ocr: boolean;
  /** What an index has kept. */
  known?: KnownDocuments;
}

/** The time for a document is counted in so many ticks. A process that is suspended misses its ticks, and so loses no time. */
const TICKS = 20;
/** A logo comes again and again, and a match is read once more to be printed. So this many results of OCR are remembered. */
const MAX_REMEMBERED = 1000;

/** Reads documents in a thread, which is ended if one of them takes too much time or memory. It starts when first needed. */
export class GuardedReader {
  /** They may be set until the first document is read. */
  settings: ReaderSettings = { ocr: false };
  private worker: Worker | undefined;
  private readonly recent: Map<string, DocumentText> = new Map();
  /** The document before must be done first. */
  private turn: Promise<unknown> = Promise.resolve();

  /** `onOcr` is called for each picture or page that OCR starts on. */
  constructor(private readonly onOcr: () => void) {}

  async read(format: GuardedFormat, bytes: Buffer): Promise<DocumentText> {
    const digest = this.settings.ocr || this.settings.known ? digestOfDocument(bytes) : '';
    const known = this.settings.known?.[digest] ?? this.recent.get(digest);
    if (known) return known;
    const asking = this.turn.then(() => this.ask({ format, bytes, ocr: this.settings.ocr }));
    this.turn = asking.catch(() => undefined);
    const answer = await asking;
    if ('internalError' in answer) throw new InternalError(answer.internalError);
    if (this.recent.size >= MAX_REMEMBERED) this.recent.clear();
    if (answer.usedOcr && answer.files.length === 0) this.recent.set(digest, answer);
    return answer;
  }

  close(): void {
    void this.worker?.terminate();
    this.worker = undefined;
  }

  private async ask(request: ThreadRequest): Promise<LastAnswer> {
    this.worker ??= startThread();
    const { worker } = this;
    let clock: NodeJS.Timeout | undefined;
    let ticks = 0;
    let isInOcr = false;
    const answer = await new Promise<LastAnswer>((settle) => {
      const giveUp = (last: LastAnswer): void => {
        this.close();
        settle(last);
      };
      const tick = (): void => {
        if (!isInOcr && ++ticks === TICKS) giveUp(withoutText(DOCUMENT_FAULTS.tooSlow));
      };
      const hear = (news: ThreadAnswer): void => {
        isInOcr = news === 'ocr begins';
        if (isInOcr) this.onOcr();
        if (typeof news !== 'string') settle(news);
      };
      clock = setInterval(tick, (1000 * secondsAllowed()) / TICKS);
      worker.removeAllListeners('message').removeAllListeners('error');
      worker.on('message', hear).on('error', (error) => giveUp(answerForCrash(error)));
      worker.postMessage(request);
    });
    clearInterval(clock);
    // An idle thread must not keep the process alive.
    worker.unref();
    return answer;
  }
}

export function digestOfDocument(bytes: Buffer): string {
  return crypto().createHash('sha256').update(bytes).digest('base64');
}

function secondsAllowed(): number {
  return Number(process.env.MH_DOCUMENT_SECONDS) || DOCUMENT_LIMITS.seconds;
}

function startThread(): Worker {
  const resourceLimits = {
    maxOldGenerationSizeMb: DOCUMENT_LIMITS.memoryMegabytes,
    maxYoungGenerationSizeMb: 12,
  };
  return new (threads().Worker)(`${__dirname}/documents.js`, { resourceLimits, execArgv: [] });
}

function answerForCrash(error: Error): LastAnswer {
  if (errorCode(error) === 'MODULE_NOT_FOUND')
    return { internalError: 'its installation lacks documents.js; install it again' };
  const isOutOfMemory = errorCode(error) === 'ERR_WORKER_OUT_OF_MEMORY';
  return withoutText(isOutOfMemory ? DOCUMENT_FAULTS.tooHungry : DOCUMENT_FAULTS.damaged);
}
