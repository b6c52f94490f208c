// Writes a storage as a compound file of its own. That is the form of an object, such as a Word document,
// which was pasted into a message: a .msg holds it unpacked.
import { Failure } from '../../system/errors';
import { bytesOf } from '../mapi/item';
import { COMPOUND_FILE_SIGNATURE } from '../signatures';
import {
  END_OF_CHAIN,
  ENTRY_SIZE,
  HEADER_LIST,
  KIND,
  MINI_CUTOFF,
  MINI_SECTOR,
  type Storage,
} from './compound-file';

const SECTOR = 4096;
const TABLE_SECTOR = 0xfffffffd;
const MAX_SIZE = 256 << 20;

/** Sectors of one size, with the table that chains them. */
class Space {
  readonly pieces: Buffer[] = [];
  readonly table: number[] = [];

  constructor(private readonly unit: number) {}

  /** Returns the first sector. */
  add(bytes: Buffer): number {
    const first = this.table.length;
    const count = Math.ceil(bytes.length / this.unit);
    for (let index = 1; index <= count; index++)
      this.table.push(index < count ? first + index : END_OF_CHAIN);
    this.pieces.push(bytes, Buffer.alloc(count * this.unit - bytes.length));
    if (this.table.length * this.unit > MAX_SIZE) throw new Failure('it is an object of more than 256 MB');
    return count > 0 ? first : END_OF_CHAIN;
  }
}

export function writeCompoundFile(root: Storage): Buffer {
  const large = new Space(SECTOR);
  const small = new Space(MINI_SECTOR);
  const rootEntry = newEntry('Root Entry', KIND.root, root.classId);
  const entries = [rootEntry];
  const queue: [Storage, Buffer][] = [[root, rootEntry]];
  for (const [storage, own] of queue) {
    // Each child is the right neighbour of the one before, in the order that the format prescribes.
    const names = [...storage.streams.keys(), ...storage.storages.keys()].sort(inDirectoryOrder);
    let link = { entry: own, offset: 76 };
    for (const name of names) {
      const inner = storage.storages.get(name);
      const entry = newEntry(name, inner ? KIND.storage : KIND.stream, inner?.classId);
      link.entry.writeUInt32LE(entries.push(entry) - 1, link.offset);
      link = { entry, offset: 72 };
      const bytes = bytesOf(storage.streams.get(name));
      if (inner) queue.push([inner, entry]);
      else place(entry, bytes, bytes.length < MINI_CUTOFF ? small : large);
    }
  }
  place(rootEntry, Buffer.concat(small.pieces), large);
  const miniTable = large.add(tableOf(small.table));
  const directory = large.add(Buffer.concat(entries));
  const firstOfTable = large.table.length;
  const tableCount = Math.ceil(firstOfTable / (SECTOR / 4 - 1));

  const header = Buffer.alloc(SECTOR).fill(0xff, HEADER_LIST.offset, 512);
  header.write(COMPOUND_FILE_SIGNATURE, 'latin1');
  // The minor and major version, the byte order, and the sizes of a sector and a mini sector as powers of two.
  [0x3e, 4, 0xfffe, 12, 6].forEach((value, index) => header.writeUInt16LE(value, 24 + 2 * index));
  const counts = [
    firstOfTable - directory,
    tableCount,
    directory,
    0,
    MINI_CUTOFF,
    miniTable,
    Math.ceil(small.table.length / (SECTOR / 4)),
    END_OF_CHAIN,
  ];
  counts.forEach((value, index) => header.writeUInt32LE(value, 40 + 4 * index));
  for (let index = 0; index < tableCount; index++) {
    header.writeUInt32LE(firstOfTable + index, HEADER_LIST.offset + 4 * index);
    large.table.push(TABLE_SECTOR);
  }
  return Buffer.concat([header, ...large.pieces, tableOf(large.table)]);
}

function newEntry(name: string, kind: number, classId: Buffer | undefined): Buffer {
  const entry = Buffer.alloc(ENTRY_SIZE).fill(0xff, 68, 80);
  entry.writeUInt16LE(entry.write(name.slice(0, 31), 'utf16le') + 2, 64);
  entry.set([kind, 1], 66);
  classId?.copy(entry, 80);
  return entry;
}

function place(entry: Buffer, bytes: Buffer, space: Space): void {
  entry.writeUInt32LE(space.add(bytes), 116);
  entry.writeUInt32LE(bytes.length, 120);
}

function tableOf(next: number[]): Buffer {
  const bytes = Buffer.alloc(Math.ceil((4 * next.length) / SECTOR) * SECTOR, 0xff);
  next.forEach((value, index) => bytes.writeUInt32LE(value, 4 * index));
  return bytes;
}

function inDirectoryOrder(a: string, b: string): number {
  return a.length - b.length || (a.toUpperCase() < b.toUpperCase() ? -1 : 1);
}
