// Compound files, as [MS-CFB] has them.
import { inPieces, numbers } from '../numbers';

const [LIST_SECTOR, TABLE_SECTOR, END, NONE] = [0xfffffffc, 0xfffffffd, 0xfffffffe, 0xffffffff];

/** Sectors of one size. Every other pair of a chain is swapped, so that a reader has to follow the table. */
class Space {
  sectors = [];
  table = [];

  constructor(size) {
    this.size = size;
  }

  add(bytes) {
    const pieces = inPieces(bytes, this.size);
    const first = this.sectors.length;
    const placeOf = (index) =>
      index >= pieces.length ? END : first + (index & 2 && (index | 1) < pieces.length ? index ^ 1 : index);
    pieces.forEach((piece, index) => {
      this.sectors[placeOf(index)] = Buffer.concat([piece], this.size);
      this.table[placeOf(index)] = placeOf(index + 1);
    });
    return placeOf(0);
  }
}

const padded = (values, count) =>
  Buffer.from(Uint32Array.from({ length: count }, (_, at) => values[at] ?? NONE).buffer);

/** A storage is an object, in which a Buffer is a stream. */
export function compoundFile(root, sectorSize = 512) {
  const [large, small] = [new Space(sectorSize), new Space(64)];
  const entries = [];
  const add = (name, value, kind = Buffer.isBuffer(value) ? 2 : 1) => {
    const entry = { name, kind, left: NONE, right: NONE, child: NONE, start: 0, size: 0 };
    const index = entries.push(entry) - 1;
    const inOrder = ([a], [b]) => a.length - b.length || (a.toUpperCase() < b.toUpperCase() ? -1 : 1);
    if (kind === 2)
      Object.assign(entry, { start: (value.length < 4096 ? small : large).add(value), size: value.length });
    else entry.child = balanced(Object.entries(value).sort(inOrder));
    return index;
  };
  const balanced = (children) => {
    if (children.length === 0) return NONE;
    const middle = children.length >> 1;
    const index = add(...children[middle]);
    Object.assign(entries[index], {
      left: balanced(children.slice(0, middle)),
      right: balanced(children.slice(middle + 1)),
    });
    return index;
  };
  add('Root Entry', root, 5);
  const perSector = sectorSize / 4;
  Object.assign(entries[0], {
    start: large.add(Buffer.concat(small.sectors)),
    size: 64 * small.sectors.length,
  });
  const smallCount = Math.ceil(small.table.length / perSector);
  const smallTable = large.add(padded(small.table, smallCount * perSector));
  const directory = large.add(
    Buffer.concat(
      entries.map(({ name, kind, left, right, child, start, size }) =>
        Buffer.concat([
          Buffer.concat([Buffer.from(name, 'utf16le')], 64),
          numbers('211444', 2 * name.length + 2, kind, 1, left, right, child),
          Buffer.alloc(36),
          numbers('48', start, size),
        ]),
      ),
    ),
  );

  // The table describes its own sectors too, and those that list them beyond the header's 109.
  const used = large.sectors.length;
  const listsFor = (count) => Math.ceil(Math.max(0, count - 109) / (perSector - 1));
  let count = 1;
  while (count * perSector < used + count + listsFor(count)) count++;
  const places = Array.from({ length: count }, (_, index) => used + index);
  const lists = inPieces(places.slice(109), perSector - 1).map((list, index, all) =>
    Buffer.concat([
      padded(list, perSector - 1),
      numbers('4', index + 1 < all.length ? used + count + index + 1 : END),
    ]),
  );
  const table = padded(
    [...large.table, ...places.map(() => TABLE_SECTOR), ...lists.map(() => LIST_SECTOR)],
    count * perSector,
  );
  const isLarge = sectorSize > 512;
  const header = [
    Buffer.concat([Buffer.from('d0cf11e0a1b11ae1', 'hex')], 24),
    numbers('2222224', 0x3e, isLarge ? 4 : 3, 0xfffe, Math.log2(sectorSize), 6, 0, 0),
    numbers('44444', isLarge ? Math.ceil(entries.length / 32) : 0, count, directory, 0, 4096),
    numbers('4444', smallTable, smallCount, lists.length > 0 ? used + count : END, lists.length),
    padded(places, 109),
  ];
  return Buffer.concat([Buffer.concat(header, sectorSize), ...large.sectors, table, ...lists]);
}
