// The program of the thread that guarded-reader.ts starts. build.mjs makes a bundle of it.
import { parentPort } from 'node:worker_threads';
import { InternalError } from '../system/errors';
import { DOCUMENT_FAULTS, DocumentFault, type GuardedFormat, TextCollector } from './document-text';
import type { ThreadAnswer } from './guarded-reader';
import { readCompoundDocument, readZippedDocument } from './office';
import { PdfReader } from './pdf';

/** Each adds to `collector`, so that the text before a fault is kept. */
type Reader = (bytes: Buffer, collector: TextCollector) => Promise<void>;

const pdfReader = new PdfReader();
const READERS: Record<GuardedFormat, Reader> = {
  pdf: (bytes, collector) => pdfReader.read(bytes, collector),
  zip: readZippedDocument,
  compound: readCompoundDocument,
};

// The libraries talk, and a thread's console is the user's.
for (const method of ['log', 'warn', 'error'] as const) globalThis.console[method] = () => undefined;

parentPort?.on('message', ({ format, bytes }: { format: GuardedFormat; bytes: Uint8Array }) => {
  void answerFor(format, Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length)).then((answer) =>
    parentPort?.postMessage(answer),
  );
});

async function answerFor(format: GuardedFormat, bytes: Buffer): Promise<ThreadAnswer> {
  const collector = new TextCollector();
  try {
    await READERS[format](bytes, collector);
    return { text: collector.text };
  } catch (error) {
    if (error instanceof InternalError) return { internalError: error.message };
    return {
      text: collector.text,
      fault: error instanceof DocumentFault ? error.message : DOCUMENT_FAULTS.damaged,
    };
  }
}
