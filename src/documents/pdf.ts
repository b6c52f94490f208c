import type { PDFiumDocument, PDFiumLibrary } from '@hyzyla/pdfium';
import { OPTIONAL_BREAK } from '../format/patterns';
import { InternalError } from '../system/errors';
import { compiledModule, instantiate, pdfium } from '../system/libraries';
import { counted } from '../system/words';
import { DOCUMENT_FAULTS, DOCUMENT_LIMITS, DocumentFault, type TextCollector } from './document-text';

/** PDFium's mark for a hyphen at the end of a line, which may belong to the word or not. */
const LINE_END_HYPHEN = /[\x02\ufffe]/g;
const WASM_PAGE = 65_536;
/** The library never closes a page that it has not drawn, so it is replaced once it has grown by this much. */
const MAX_GROWTH = 48 << 20;

export class PdfReader {
  private library: PDFiumLibrary | undefined;
  private memory: WebAssembly.Memory | undefined;
  private isOverLimit: boolean = false;

  async read(bytes: Buffer, collector: TextCollector): Promise<void> {
    this.isOverLimit = false;
    try {
      await this.readPages(bytes, collector);
    } catch (error) {
      if (error instanceof DocumentFault || error instanceof InternalError) throw error;
      this.library = undefined;
      if (this.isOverLimit) throw new DocumentFault(DOCUMENT_FAULTS.tooHungry);
      throw /password|security/i.test(String(error)) ? new DocumentFault(DOCUMENT_FAULTS.locked) : error;
    }
  }

  private async readPages(bytes: Buffer, collector: TextCollector): Promise<void> {
    let document = await this.open(bytes);
    const count = document.getPageCount();
    let scanned = 0;
    for (let number = 0; number < count; number++) {
      if (this.hasGrown(bytes) && number > 0) document = await this.open(bytes);
      const page = document.getPage(number);
      const text = page.getText();
      if (text.trim() === '' && page.getObjectCount() > 0) scanned++;
      collector.add(`${text.replace(LINE_END_HYPHEN, OPTIONAL_BREAK)}\n`);
    }
    document.destroy();
    if (count === 0) throw new DocumentFault(DOCUMENT_FAULTS.damaged);
    if (scanned > 0)
      throw new DocumentFault(
        collector.text.trim() === ''
          ? 'is only scanned'
          : `has ${counted(scanned, 'page')} with only pictures`,
      );
  }

  private hasGrown(bytes: Buffer): boolean {
    return (this.memory?.buffer.byteLength ?? 0) > MAX_GROWTH + 2 * bytes.length;
  }

  private async open(bytes: Buffer): Promise<PDFiumDocument> {
    if (!this.library || this.hasGrown(bytes)) this.library = await this.load();
    return this.library.loadDocument(bytes);
  }

  private load(): Promise<PDFiumLibrary> {
    // A missing file is our fault, which the library would hide.
    compiledModule('pdfium');
    const instantiateWasm = (imports: object, receive: (instance: object) => void): unknown => {
      const exports = instantiate('pdfium', imports) as { memory: WebAssembly.Memory };
      this.limit((this.memory = exports.memory));
      receive({ exports });
      return exports;
    };
    return pdfium().init({ instantiateWasm });
  }

  /** A thread's own limit does not count the memory of WebAssembly. */
  private limit(memory: WebAssembly.Memory): void {
    const grow = memory.grow.bind(memory);
    memory.grow = (pages) => {
      const isTooMuch = memory.buffer.byteLength + pages * WASM_PAGE > DOCUMENT_LIMITS.memoryMegabytes << 20;
      this.isOverLimit ||= isTooMuch;
      if (isTooMuch) throw new RangeError('over the limit');
      return grow(pages);
    };
  }
}
