import type { Worker } from 'node:worker_threads';
import { InternalError, errorCode } from '../system/errors';
import { crypto, threads } from '../system/libraries';
import { DOCUMENT_FAULTS, DOCUMENT_LIMITS, type DocumentText, type GuardedFormat } from './document-text';

/** What the thread answers. An `internalError` is a fault in our installation. */
export type ThreadAnswer = DocumentText | { internalError: string };

/** Reads documents in a thread, which is ended if one of them takes too much time or memory. It starts when first needed. */
export class GuardedReader {
  private worker: Worker | undefined;
  private readonly hasKnownFaults: boolean;

  /** `knownFaults` are those that an index has met, by the digests of their documents. */
  constructor(private readonly knownFaults: Partial<Record<string, string>> = {}) {
    this.hasKnownFaults = Object.keys(knownFaults).length > 0;
  }

  /** One document at a time. */
  async read(format: GuardedFormat, bytes: Buffer): Promise<DocumentText> {
    const fault = this.hasKnownFaults ? this.knownFaults[digestOfDocument(bytes)] : undefined;
    if (fault) return { text: '', fault };
    const worker = (this.worker ??= startThread());
    const stop = (answer: ThreadAnswer): ThreadAnswer => {
      this.close();
      return answer;
    };
    let timer: NodeJS.Timeout | undefined;
    const answer = await new Promise<ThreadAnswer>((settle) => {
      timer = setTimeout(
        () => settle(stop({ text: '', fault: DOCUMENT_FAULTS.tooSlow })),
        1000 * secondsAllowed(),
      );
      worker.removeAllListeners('message').removeAllListeners('error');
      worker.on('message', settle).on('error', (error) => settle(stop(answerForCrash(error))));
      worker.postMessage({ format, bytes });
    });
    clearTimeout(timer);
    // An idle thread must not keep the process alive.
    worker.unref();
    if ('internalError' in answer) throw new InternalError(answer.internalError);
    return answer;
  }

  close(): void {
    void this.worker?.terminate();
    this.worker = undefined;
  }
}

/** A document that took too long under one limit may not under another, so the limit is part of it. */
export function digestOfDocument(bytes: Buffer): string {
  return crypto().createHash('sha256').update(`${secondsAllowed()}:`).update(bytes).digest('base64');
}

function secondsAllowed(): number {
  return Number(process.env.MH_DOCUMENT_SECONDS) || DOCUMENT_LIMITS.seconds;
}

function startThread(): Worker {
  const resourceLimits = { maxOldGenerationSizeMb: DOCUMENT_LIMITS.memoryMegabytes };
  return new (threads().Worker)(`${__dirname}/documents.js`, { resourceLimits, execArgv: [] });
}

function answerForCrash(error: Error): ThreadAnswer {
  if (errorCode(error) === 'MODULE_NOT_FOUND')
    return { internalError: 'its installation lacks documents.js; install it again' };
  return {
    text: '',
    fault:
      errorCode(error) === 'ERR_WORKER_OUT_OF_MEMORY' ? DOCUMENT_FAULTS.tooHungry : DOCUMENT_FAULTS.damaged,
  };
}
