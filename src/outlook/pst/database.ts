// The lowest layer of a .pst or .ost ([MS-PST] 2.2): nodes, made of blocks, which two B-trees index.
import { copyAt, type Range } from '../../mime/bytes/source';
import { Failure } from '../../system/errors';
import { zlib } from '../../system/libraries';
import { outlookChecksum } from '../damage';
import { type Cipher, CIPHERS } from './ciphers';

/** A node's data, and a tree of its own subnodes. Zero stands for none. */
export interface PstNode {
  id: number;
  data: number;
  subnodes: number;
}

/** What differs between the variants of the format. */
interface Variant {
  /** The size of an identifier or an offset. */
  width: 4 | 8;
  pageSize: number;
  /** Where in a page its entries are counted, where their size and its level stand, and its type. */
  page: { count: number; entrySize: number; level: number; type: number };
  header: { size: number; nodeTree: number; blockTree: number; cipher: number };
  block: { alignment: number; trailer: number; checksum: number };
  /** Outlook 2013's .ost has larger pages and blocks, and may compress the blocks. */
  isLarge: boolean;
}

const ANSI: Variant = {
  width: 4,
  pageSize: 512,
  page: { count: 496, entrySize: 498, level: 499, type: 500 },
  header: { size: 168, nodeTree: 188, blockTree: 196, cipher: 461 },
  block: { alignment: 64, trailer: 12, checksum: 8 },
  isLarge: false,
};
const UNICODE: Variant = {
  width: 8,
  pageSize: 512,
  page: { count: 488, entrySize: 490, level: 491, type: 496 },
  header: { size: 184, nodeTree: 224, blockTree: 240, cipher: 513 },
  block: { alignment: 64, trailer: 16, checksum: 4 },
  isLarge: false,
};
const LARGE: Variant = {
  ...UNICODE,
  pageSize: 4096,
  page: { count: 4056, entrySize: 4060, level: 4061, type: 4072 },
  block: { alignment: 512, trailer: 24, checksum: 4 },
  isLarge: true,
};
const VARIANTS: Partial<Record<number, Variant>> = {
  14: ANSI,
  15: ANSI,
  21: UNICODE,
  23: UNICODE,
  36: LARGE,
};
const PAGE_TYPE = { blocks: 0x80, nodes: 0x81 };
/** The bit in a block's identifier that marks a list of other blocks. */
const INTERNAL = 2;
const MAX_CACHED_PAGES = 2048;
const MAX_BLOCK = 65_536;

interface Page {
  level: number;
  entries: Buffer[];
}

export class Database {
  readonly isLarge: boolean;
  /** Whether the file is shorter than its header says. */
  readonly isCutShort: boolean;
  private readonly variant: Variant;
  private readonly cipher: Cipher;
  private readonly nodeTree: number;
  private readonly blockTree: number;
  private readonly pages: Map<number, Page> = new Map();

  constructor(private readonly file: Range) {
    const header = this.read(0, 514);
    const version = header.readUInt16LE(10);
    const variant = VARIANTS[version];
    const cipher = CIPHERS[header[variant?.header.cipher ?? 0] ?? 0];
    if (version === 37 || (variant && !cipher))
      throw new Failure('it is encrypted with Windows Information Protection, and cannot be read');
    if (!variant || !cipher)
      throw new Failure(`it is a .pst or .ost of version ${version}, which cannot be read`);
    [this.variant, this.cipher, this.isLarge] = [variant, cipher, variant.isLarge];
    this.nodeTree = this.wide(header, variant.header.nodeTree);
    this.blockTree = this.wide(header, variant.header.blockTree);
    this.isCutShort = this.wide(header, variant.header.size) > file.end - file.start;
  }

  /** Every node with the folder that it is in. `lose` hears of each part of the index that cannot be read. */
  *nodes(
    lose: (error: unknown) => void,
    offset: number = this.nodeTree,
    above: number = 8,
    seen: Set<number> = new Set(),
  ): Generator<{ id: number; parent: number }> {
    const { width } = this.variant;
    try {
      if (seen.has(offset)) throw new Failure('it is damaged: its index has a loop');
      seen.add(offset);
      const { level, entries } = this.page(offset, PAGE_TYPE.nodes, above);
      for (const entry of entries) {
        if (level > 0) yield* this.nodes(lose, this.wide(entry, 2 * width), level, seen);
        else yield { id: entry.readUInt32LE(0), parent: entry.readUInt32LE(3 * width) };
      }
    } catch (error) {
      lose(error);
    }
  }

  node(id: number): PstNode | undefined {
    const entry = this.lookUp(this.nodeTree, PAGE_TYPE.nodes, id);
    return entry && this.nodeIn(entry);
  }

  /** By their identifiers. */
  subnodesOf({ subnodes }: PstNode): Map<number, PstNode> {
    const { width } = this.variant;
    const found = new Map<number, PstNode>();
    const add = (id: number, above: number): void => {
      const block = this.block(id);
      const level = block.readUInt8(1);
      if (block[0] !== 2 || level >= above)
        throw new Failure('it is damaged: a list of its contents is not one');
      const size = (level === 0 ? 3 : 2) * width;
      for (let index = 0; index < block.readUInt16LE(2); index++) {
        const entry = block.subarray(width + index * size, width + (index + 1) * size);
        if (level > 0) add(this.wide(entry, width), level);
        else found.set(entry.readUInt32LE(0), this.nodeIn(entry));
      }
    };
    if (subnodes !== 0) add(subnodes, 2);
    return found;
  }

  /** The blocks that hold a node's data, in order. Each is used once, so a file cannot unpack without end. */
  blocksOf(id: number, above: number = 3, found: Set<number> = new Set()): Set<number> {
    if (found.has(id)) throw new Failure('it is damaged: a block of it is used twice');
    if (id === 0 || (id & INTERNAL) === 0) return id === 0 ? found : found.add(id);
    const block = this.block(id);
    const level = block.readUInt8(1);
    if (block[0] !== 1 || level >= above) throw new Failure('it is damaged: a list of its blocks is not one');
    for (let index = 0; index < block.readUInt16LE(2); index++)
      this.blocksOf(this.wide(block, 8 + index * this.variant.width), level, found);
    return found;
  }

  sizeOf(id: number): number {
    if (id === 0) return 0;
    return id & INTERNAL ? this.block(id).readUInt32LE(4) : this.locate(id).size;
  }

  /** With `onWrongChecksum`, a damaged block is still given. */
  block(id: number, onWrongChecksum?: () => void): Buffer {
    const { alignment, trailer, checksum } = this.variant.block;
    const { offset, storedSize, size } = this.locate(id);
    const whole = this.read(offset, Math.ceil((storedSize + trailer) / alignment) * alignment);
    const stored = whole.subarray(0, storedSize);
    if (outlookChecksum(stored) !== whole.readUInt32LE(whole.length - trailer + checksum)) {
      if (!onWrongChecksum) throw new Failure('it is damaged: the checksum of a block is wrong');
      onWrongChecksum();
    }
    const block = size === storedSize ? stored : zlib().inflateSync(stored, { maxOutputLength: MAX_BLOCK });
    if ((id & INTERNAL) === 0) this.cipher(block, id);
    return block;
  }

  private locate(id: number): { offset: number; storedSize: number; size: number } {
    const { width, isLarge } = this.variant;
    // The lowest bit of an identifier is reserved.
    const entry = this.lookUp(this.blockTree, PAGE_TYPE.blocks, id - (id % 2));
    if (!entry) throw new Failure('it is damaged: a block of it is missing');
    const storedSize = entry.readUInt16LE(2 * width);
    return {
      offset: this.wide(entry, width),
      storedSize,
      size: isLarge ? entry.readUInt16LE(2 * width + 2) : storedSize,
    };
  }

  private lookUp(root: number, type: number, key: number): Buffer | undefined {
    const keyOf = (entry: Buffer): number =>
      type === PAGE_TYPE.nodes ? entry.readUInt32LE(0) : this.wide(entry, 0);
    for (let page = this.page(root, type, 8); ;) {
      const entry = page.entries.findLast((each) => keyOf(each) <= key);
      if (!entry || page.level === 0) return entry && keyOf(entry) === key ? entry : undefined;
      page = this.page(this.wide(entry, 2 * this.variant.width), type, page.level);
    }
  }

  /** A page's level must be below that of the one `above` it, which rules out loops. */
  private page(offset: number, type: number, above: number): Page {
    let page = this.pages.get(offset);
    if (!page) {
      const { pageSize, page: at, isLarge, block } = this.variant;
      const bytes = this.read(offset, pageSize);
      const count = bytes.readUIntLE(at.count, isLarge ? 2 : 1);
      const size = bytes.readUInt8(at.entrySize);
      const isSound =
        outlookChecksum(bytes.subarray(0, at.type)) === bytes.readUInt32LE(at.type + block.checksum);
      if (bytes[at.type] !== type || count * size > at.count || !isSound)
        throw new Failure('it is damaged: a page of its index is not one');
      const entries = Array.from({ length: count }, (_, index) =>
        bytes.subarray(index * size, (index + 1) * size),
      );
      if (this.pages.size >= MAX_CACHED_PAGES) this.pages.clear();
      page = { level: bytes.readUInt8(at.level), entries };
      this.pages.set(offset, page);
    }
    if (page.level >= above) throw new Failure('it is damaged: its index has a loop');
    return page;
  }

  private nodeIn(entry: Buffer): PstNode {
    const { width } = this.variant;
    return {
      id: entry.readUInt32LE(0),
      data: this.wide(entry, width),
      subnodes: this.wide(entry, 2 * width),
    };
  }

  private wide(bytes: Buffer, offset: number): number {
    return (
      bytes.readUInt32LE(offset) + (this.variant.width === 8 ? bytes.readUInt32LE(offset + 4) * 2 ** 32 : 0)
    );
  }

  private read(offset: number, length: number): Buffer {
    const { start, end } = this.file;
    if (start + offset + length > end) throw new Failure('it is cut short, and this lies beyond its end');
    return copyAt(this.file, offset, length);
  }
}
