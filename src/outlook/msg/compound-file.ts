// Reads a compound file ([MS-CFB]): a small file system of storages and streams, in chains of sectors.
import { type Range, bytesAt } from '../../mime/bytes/source';
import { Failure } from '../../system/errors';
import { once } from '../../system/memo';
import { untilNul } from '../../system/words';

export const MINI_SECTOR = 64;
/** Streams below this size lie in mini sectors, inside the root's own stream. */
export const MINI_CUTOFF = 4096;
export const ENTRY_SIZE = 128;
const NO_ENTRY = 0xffffffff;
export const END_OF_CHAIN = 0xfffffffe;
/** How many sectors of the allocation table the header itself lists, and where. */
export const HEADER_LIST = { offset: 76, count: 109 };
export const KIND = { storage: 1, stream: 2, root: 5 };

export interface Stream {
  size: number;
  chunks(): Iterable<Buffer>;
}

export interface Storage {
  classId: Buffer;
  streams: Map<string, Stream>;
  storages: Map<string, Storage>;
}

const MAX_RUN = 64 * 1024;

export class CompoundFile {
  private readonly sectorSize: number;
  private readonly sectorCount: number;
  /** For each sector, the next of its chain. */
  private readonly table: Buffer;
  private readonly miniTable: () => Buffer;
  private readonly miniSectors: () => number[];
  private readonly directory: Buffer;

  constructor(private readonly file: Range) {
    const header = Buffer.from(bytesAt(file, 0, 512));
    if (header.length < 512) throw cutShort();
    const shift = header.readUInt16LE(30);
    if (shift !== 9 && shift !== 12) throw damaged('its sector size is false');
    this.sectorSize = 1 << shift;
    this.sectorCount = Math.ceil((file.end - file.start) / this.sectorSize) - 1;
    this.table = this.readSectors(this.tableSectors(header));
    this.directory = this.readSectors(this.chain(header.readUInt32LE(48), this.table));
    this.miniTable = once(() => this.readSectors(this.chain(header.readUInt32LE(60), this.table)));
    this.miniSectors = once(() => this.chain(this.directory.readUInt32LE(116), this.table));
  }

  /** Reads the whole directory, and none of the streams. */
  root(): Storage {
    const root = this.storageAt(0);
    const seen = new Set([0]);
    let claimed = 0;
    // An entry has a left and a right neighbour in the same storage, and a storage has one child.
    const queue: [number, Storage][] = [[this.entry(0).readUInt32LE(76), root]];
    for (const [index, parent] of queue) {
      if (index === NO_ENTRY) continue;
      if (seen.has(index)) throw damaged('its directory has a loop');
      seen.add(index);
      const entry = this.entry(index);
      const name = untilNul(entry.toString('utf16le', 0, 64));
      queue.push([entry.readUInt32LE(68), parent], [entry.readUInt32LE(72), parent]);
      if (entry[66] === KIND.storage) {
        const storage = this.storageAt(index);
        parent.storages.set(name, storage);
        queue.push([entry.readUInt32LE(76), storage]);
      } else if (entry[66] === KIND.stream) {
        const size = entry.readUInt32LE(120);
        // Streams that share their sectors are how a small file unpacks without end.
        const isCredible = claimed + size <= this.file.end - this.file.start;
        if (isCredible) claimed += size;
        parent.streams.set(name, {
          size,
          chunks: () => (isCredible ? this.chunks(entry.readUInt32LE(116), size) : fail(cutShort())),
        });
      }
    }
    return root;
  }

  private storageAt(index: number): Storage {
    return { classId: this.entry(index).subarray(80, 96), streams: new Map(), storages: new Map() };
  }

  private entry(index: number): Buffer {
    if ((index + 1) * ENTRY_SIZE > this.directory.length) throw damaged('its directory is incomplete');
    return this.directory.subarray(index * ENTRY_SIZE, (index + 1) * ENTRY_SIZE);
  }

  /** Sectors that follow each other in the file come as one chunk. */
  private *chunks(first: number, size: number): Generator<Buffer> {
    if (size === 0) return;
    const unit = size < MINI_CUTOFF ? MINI_SECTOR : this.sectorSize;
    const sectors = this.chain(
      first,
      unit === MINI_SECTOR ? this.miniTable() : this.table,
      Math.ceil(size / unit),
    );
    if (sectors.length * unit < size) throw damaged('a stream is shorter than it claims');
    const offsets = sectors.map((sector) =>
      unit === MINI_SECTOR ? this.miniOffset(sector) : this.offsetOf(sector),
    );
    for (let index = 0, left = size; left > 0;) {
      const start = offsets[index] ?? 0;
      let length = unit;
      while (offsets[++index] === start + length && length < MAX_RUN) length += unit;
      yield this.exactly(start, Math.min(length, left));
      left -= length;
    }
  }

  private chain(first: number, table: Buffer, atMost: number = Infinity): number[] {
    const sectors = new Set<number>();
    for (
      let sector = first;
      sector < END_OF_CHAIN && sectors.size < atMost;
      sector = table.readUInt32LE(4 * sector)
    ) {
      if (sectors.has(sector)) throw damaged('its sectors form a loop');
      if (4 * sector >= table.length) throw damaged('a chain of sectors leads outside the file');
      sectors.add(sector);
    }
    return [...sectors];
  }

  /** The list starts in the header, and goes on in sectors that each end with the number of the next. */
  private tableSectors(header: Buffer): number[] {
    const count = Math.min(header.readUInt32LE(44), this.sectorCount);
    const sectors: number[] = [];
    let list = header.subarray(HEADER_LIST.offset);
    for (let next = header.readUInt32LE(68); ;) {
      for (let at = 0; at < list.length && sectors.length < count; at += 4)
        sectors.push(list.readUInt32LE(at));
      if (sectors.length >= count || next >= END_OF_CHAIN)
        return sectors.filter((sector) => sector < END_OF_CHAIN);
      const sector = this.readSectors([next]);
      list = sector.subarray(0, -4);
      next = sector.readUInt32LE(list.length);
    }
  }

  private readSectors(sectors: number[]): Buffer {
    if (sectors.length > this.sectorCount) throw cutShort();
    const bytes = Buffer.allocUnsafe(sectors.length * this.sectorSize);
    sectors.forEach((sector, index) =>
      this.exactly(this.offsetOf(sector), this.sectorSize).copy(bytes, index * this.sectorSize),
    );
    return bytes;
  }

  private offsetOf(sector: number): number {
    return (sector + 1) * this.sectorSize;
  }

  private miniOffset(sector: number): number {
    const position = sector * MINI_SECTOR;
    const holder = this.miniSectors()[Math.floor(position / this.sectorSize)];
    if (holder === undefined) throw damaged('a chain of sectors leads outside the file');
    return this.offsetOf(holder) + (position % this.sectorSize);
  }

  private exactly(offset: number, length: number): Buffer {
    const bytes = bytesAt(this.file, offset, length);
    if (bytes.length < length) throw cutShort();
    return bytes;
  }
}

function damaged(cause: string): Failure {
  return new Failure(`it is damaged: ${cause}`);
}

function cutShort(): Failure {
  return new Failure('it is cut short, or a length in it is false');
}

function fail(error: Failure): never {
  throw error;
}
