// The middle layer of a .pst ([MS-PST] 2.3): a heap in a node's data, and the properties or the table on it.
import { memoryRange } from '../../mime/bytes/source';
import { Failure } from '../../system/errors';
import { once } from '../../system/memo';
import { TYPE, type Value, valueOf } from '../mapi/item';
import type { Database, PstNode } from './database';

const HEAP_SIGNATURE = 0xec;
const CLIENT = { table: 0x7c, properties: 0xbc };
/** These types have their value where others have a reference to it. */
const INLINE_TYPES = [1, 2, 3, 4, 10, 11];

export class Heap {
  readonly subnodes: () => Map<number, PstNode>;
  private readonly blockIds: number[];
  private readonly blocks: Buffer[] = [];

  constructor(
    private readonly database: Database,
    node: PstNode,
    private readonly onWrongChecksum?: () => void,
  ) {
    this.blockIds = [...database.blocksOf(node.data)];
    this.subnodes = once(() => database.subnodesOf(node));
  }

  /** The values of a node that holds properties, each read when it is first asked for. */
  properties(): (id: number) => Value | undefined {
    const records = new Map(
      this.records(this.root(CLIENT.properties)).map((record) => [record.readUInt16LE(0), record]),
    );
    return (id) => {
      const record = records.get(id);
      if (!record) return undefined;
      const type = record.readUInt16LE(2);
      return INLINE_TYPES.includes(type)
        ? valueOf(type, memoryRange(record.subarray(4)))
        : this.value(type, record.readUInt32LE(4));
    };
  }

  /** For a node that holds a table: a function for each row, which gives the value of a property. */
  rows(): ((id: number) => Value | undefined)[] {
    const info = this.root(CLIENT.table);
    const presenceOffset = info.readUInt16LE(6);
    const rowSize = info.readUInt16LE(8);
    const columns = new Map<number, Buffer>();
    for (let index = 0, at = 22; index < info.readUInt8(1); index++, at += 8)
      columns.set(info.readUInt16LE(at + 2), info.subarray(at, at + 8));
    const rows: Buffer[] = [];
    // No row spans two blocks.
    for (const block of this.value(TYPE.binary, info.readUInt32LE(14)).chunks())
      for (let at = 0; rowSize > 0 && at + rowSize <= block.length; at += rowSize)
        rows.push(block.subarray(at, at + rowSize));
    return rows.map((row) => (id) => {
      const column = columns.get(id);
      if (!column) return undefined;
      const type = column.readUInt16LE(0);
      const offset = column.readUInt16LE(4);
      const size = column.readUInt8(6);
      const bit = column.readUInt8(7);
      if (!(row.readUInt8(presenceOffset + (bit >> 3)) & (0x80 >> (bit & 7)))) return undefined;
      const isInline = INLINE_TYPES.includes(type) || size === 8;
      return isInline
        ? valueOf(type, memoryRange(row.subarray(offset, offset + size)))
        : this.value(type, row.readUInt32LE(offset));
    });
  }

  /** A reference leads into the heap if its low five bits are zero, and otherwise to a subnode. */
  value(type: number, reference: number): Value {
    if ((reference & 0x1f) === 0) return valueOf(type, memoryRange(this.allocation(reference)));
    const { database } = this;
    const { data } = this.subnode(reference);
    return {
      type,
      size: database.sizeOf(data),
      *chunks() {
        for (const id of database.blocksOf(data)) yield database.block(id);
      },
    };
  }

  subnode(id: number): PstNode {
    const node = this.subnodes().get(id);
    if (!node) throw new Failure('it is damaged: a piece of it is missing');
    return node;
  }

  private root(client: number): Buffer {
    const first = this.block(0);
    if (first[2] !== HEAP_SIGNATURE || first[3] !== client)
      throw new Failure('it is damaged: it does not start as it should');
    return this.allocation(first.readUInt32LE(4));
  }

  /** The leaves of a B-tree on the heap. */
  private records(header: Buffer): Buffer[] {
    const keySize = header.readUInt8(1);
    let references = [header.readUInt32LE(4)];
    for (let level = header.readUInt8(3); ; level--) {
      const size = keySize + (level > 0 ? 4 : header.readUInt8(2));
      const records = [...new Set(references)].flatMap((reference) => {
        const bytes = this.allocation(reference);
        return Array.from({ length: size && Math.floor(bytes.length / size) }, (_, index) =>
          bytes.subarray(index * size, (index + 1) * size),
        );
      });
      if (level === 0) return records;
      references = records.map((record) => record.readUInt32LE(keySize));
    }
  }

  private allocation(reference: number): Buffer {
    if (reference === 0) return Buffer.alloc(0);
    const shift = this.database.isLarge ? 19 : 16;
    const block = this.block(reference >>> shift);
    const index = (reference & ((1 << shift) - 1)) >> 5;
    const map = block.readUInt16LE(0);
    if (index === 0 || index > block.readUInt16LE(map))
      throw new Failure('it is damaged: a value is missing');
    return block.subarray(block.readUInt16LE(map + 2 + 2 * index), block.readUInt16LE(map + 4 + 2 * index));
  }

  private block(index: number): Buffer {
    return (this.blocks[index] ??= this.database.block(this.blockIds[index] ?? 0, this.onWrongChecksum));
  }
}
