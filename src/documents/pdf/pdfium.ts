// PDFium's own interface (its public/*.h). The package's wrapper has no forms, annotations or embedded files.
import { DOCUMENT_LIMITS } from '../../system/documents/document-text';
import { compiledModule, instantiate, pdfium } from '../../system/libraries';

interface Module {
  HEAPU8: Uint8Array;
  wasmExports: { malloc(size: number): number; free(pointer: number): void };
  [name: `_FPDF${string}`]: (...values: number[]) => number;
}

const DOUBLE = 8;
const WASM_PAGE = 65_536;
/** Room for the values that a function gives back through pointers, and for the names of keys. */
const WORKSPACE = 1024;
/** Where in the workspace a key stands. */
const KEY = 512;

/** One instance of the library. Handles and pointers are numbers, and 0 means that there is none. */
export class Pdfium {
  /** Whether it has asked for more memory than a document may have. It is of no use after that. */
  isOverLimit: boolean = false;
  private module!: Module;
  private workspace: number = 0;

  static async load(): Promise<Pdfium> {
    const library = new Pdfium();
    // A missing file is our fault, which the package would hide.
    compiledModule('pdfium');
    const instantiateWasm = (imports: object, receive: (instance: object) => void): unknown => {
      const exports = instantiate('pdfium', imports) as { memory: WebAssembly.Memory };
      library.limit(exports.memory);
      receive({ exports });
      return exports;
    };
    library.module = (await pdfium()({ instantiateWasm })) as unknown as Module;
    library.call('FPDF_InitLibrary');
    library.workspace = library.keep(Buffer.alloc(WORKSPACE));
    return library;
  }

  /** Its memory never shrinks. */
  get size(): number {
    return this.module.HEAPU8.length;
  }

  call(name: `FPDF${string}`, ...values: number[]): number {
    return (this.module[`_${name}`] as Module['_FPDF'])(...values);
  }

  /** Copies bytes into the library's memory, where they stay until `free`. */
  keep(bytes: Buffer): number {
    const pointer = this.allocate(bytes.length);
    this.module.HEAPU8.set(bytes, pointer);
    return pointer;
  }

  free(pointer: number): void {
    this.module.wasmExports.free(pointer);
  }

  /** Valid until the next call. */
  view(pointer: number, length: number): Buffer {
    return Buffer.from(this.module.HEAPU8.buffer, pointer, length);
  }

  /** A key of a dictionary as a C string, valid until the next. */
  key(name: string): number {
    this.view(this.workspace + KEY, WORKSPACE - KEY).write(`${name}\0`, 'latin1');
    return this.workspace + KEY;
  }

  /** What `fill` writes to a buffer of `length` bytes. */
  filled(length: number, fill: (buffer: number) => unknown): Buffer {
    const buffer = this.allocate(length);
    fill(buffer);
    const bytes = Buffer.from(this.view(buffer, length));
    this.free(buffer);
    return bytes;
  }

  /** For a function that ends in a buffer and its length, and returns how long its UTF-16 text is with the closing zero. */
  text(name: `FPDF${string}`, ...values: number[]): string {
    const length = this.call(name, ...values, 0, 0);
    if (length <= 2) return '';
    return this.filled(length, (buffer) => this.call(name, ...values, buffer, length)).toString(
      'utf16le',
      0,
      length - 2,
    );
  }

  /** For a function that ends in a buffer, its length and a pointer to the length that it needs. */
  bytes(name: `FPDF${string}`, ...values: number[]): Buffer | undefined {
    if (!this.call(name, ...values, 0, 0, this.workspace)) return undefined;
    const length = this.view(this.workspace, 4).readUInt32LE();
    return this.filled(length, (buffer) => this.call(name, ...values, buffer, length, this.workspace));
  }

  /** For a function that ends in `count` pointers to numbers, such as the sides of a box. */
  numbers(name: `FPDF${string}`, count: number, type: 'float' | 'double', ...values: number[]): number[] {
    const pointers = Array.from({ length: count }, (_, index) => this.workspace + DOUBLE * index);
    this.view(this.workspace, DOUBLE * count).fill(0);
    this.call(name, ...values, ...pointers);
    return pointers.map((pointer) =>
      this.view(pointer, DOUBLE)[type === 'float' ? 'readFloatLE' : 'readDoubleLE'](),
    );
  }

  private allocate(length: number): number {
    const pointer = this.module.wasmExports.malloc(length + 1);
    if (!pointer) throw new RangeError('out of memory');
    return pointer;
  }

  /** A thread's own limit does not count the memory of WebAssembly. */
  private limit(memory: WebAssembly.Memory): void {
    const grow = memory.grow.bind(memory);
    memory.grow = (pages) => {
      const isTooMuch = memory.buffer.byteLength + pages * WASM_PAGE > DOCUMENT_LIMITS.pdfMegabytes << 20;
      this.isOverLimit ||= isTooMuch;
      if (isTooMuch) throw new RangeError('over the limit');
      return grow(pages);
    };
  }
}
