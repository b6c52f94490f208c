// The program of the thread that guarded-reader.ts starts. build.mjs makes a bundle of it.
import { parentPort } from 'node:worker_threads';
import { DOCUMENT_FAULTS, DocumentFault, type GuardedFormat } from '../system/documents/document-text';
import type { ThreadAnswer, ThreadRequest } from '../system/documents/guarded-reader';
import { InternalError } from '../system/errors';
import { Collector } from './collector';
import { wordsInPicture } from './ocr';
import { readCompoundDocument } from './office/compound';
import { readFlatDocument, readZippedDocument } from './office/packages';
import { readRtfDocument } from './office/rtf';
import { readXls } from './office/xls';
import { type Spare, readPdf } from './pdf/pdf';

const spare: Spare = {};
const READERS: Record<GuardedFormat, (bytes: Buffer, collector: Collector) => Promise<void> | void> = {
  pdf: (bytes, collector) => readPdf(bytes, collector, spare),
  zip: readZippedDocument,
  compound: readCompoundDocument,
  xls: readXls,
  xml: readFlatDocument,
  rtf: readRtfDocument,
  picture: (bytes, collector) => collector.addMedia(bytes),
};

// The libraries talk, and a thread's console is the user's.
for (const method of ['log', 'warn', 'error'] as const) globalThis.console[method] = () => undefined;

parentPort?.on('message', (request: ThreadRequest) => void answerFor(request).then(send));

async function answerFor({ format, bytes, ocr }: ThreadRequest): Promise<ThreadAnswer> {
  const collector = new Collector(ocr ? recognise : undefined);
  try {
    await READERS[format](Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), collector);
  } catch (error) {
    if (error instanceof InternalError) return { internalError: error.message };
    collector.addFault(error instanceof DocumentFault ? error.message : DOCUMENT_FAULTS.damaged);
  }
  return collector.finish();
}

function recognise(picture: Buffer): string {
  send('ocr begins');
  try {
    return wordsInPicture(picture);
  } finally {
    send('ocr ends');
  }
}

function send(answer: ThreadAnswer): void {
  parentPort?.postMessage(answer);
}
