// .pst and .ost files, as [MS-PST] has them.
import { crc32, deflateSync } from 'node:zlib';
import { inPieces, numbers } from '../numbers';
import { compoundFile } from './compound';
import { NameMap, rows } from './items';

const VARIANTS = {
  ansi: {
    version: 14,
    W: '4',
    pageSize: 512,
    counts: 496,
    alignment: 64,
    header: [168, 188, 196, 461],
    heapShift: 16,
  },
  unicode: {
    version: 23,
    W: '8',
    pageSize: 512,
    counts: 488,
    alignment: 64,
    header: [184, 224, 240, 513],
    heapShift: 16,
  },
  ost: {
    version: 36,
    W: '8',
    pageSize: 4096,
    counts: 4056,
    alignment: 512,
    header: [184, 224, 240, 513],
    heapShift: 19,
  },
};
const checksum = (bytes) => ~crc32(bytes, 0xffffffff) >>> 0;

/** Blocks, and the two trees of pages that index them and the nodes (2.2). */
class Database {
  pieces = [Buffer.alloc(4096)];
  size = 4096;
  blocks = [];
  nodes = [];

  constructor(variant, scramble) {
    Object.assign(this, VARIANTS[variant], { variant, scramble });
  }

  place(bytes) {
    this.pieces.push(bytes);
    return (this.size += bytes.length) - bytes.length;
  }

  trailer(start, id, bytes) {
    if (this.variant === 'ansi') return numbers('2244', start, 0, id, checksum(bytes));
    return Buffer.concat([numbers('2248', start, 0, checksum(bytes), id)], this.variant === 'ost' ? 24 : 16);
  }

  block(bytes, isInternal = false) {
    const id = 4 * (this.blocks.length + 1) + (isInternal ? 2 : 0);
    const plain = isInternal ? bytes : this.scramble(bytes, id);
    const packed = this.variant === 'ost' ? deflateSync(plain) : plain;
    const data = packed.length < plain.length ? packed : plain;
    const end = this.trailer(data.length, id, data);
    const offset = this.place(
      Buffer.concat([data, Buffer.alloc(-(data.length + end.length) & (this.alignment - 1)), end]),
    );
    this.blocks.push(
      numbers(`${this.W}${this.W}22`, id, offset, data.length, this.variant === 'ost' ? plain.length : 2),
    );
    return id;
  }

  /** More than three blocks get a list of lists. */
  data(pieces) {
    const list = (level, ids, own) =>
      this.block(
        numbers(`1124${this.W.repeat(ids.length)}`, 1, level, ids.length, Buffer.concat(own).length, ...ids),
        true,
      );
    const lowest = (own) =>
      list(
        1,
        own.map((piece) => this.block(piece)),
        own,
      );
    if (pieces.length === 1) return this.block(pieces[0]);
    return pieces.length <= 3 ? lowest(pieces) : list(2, inPieces(pieces, 3).map(lowest), pieces);
  }

  /** More than 20 get a list of lists, which readpst does not know. */
  subnodes(entries) {
    const list = (level, own) =>
      this.block(
        Buffer.concat([
          Buffer.concat([numbers('112', 2, level, own.length)], Number(this.W)),
          ...own.map((entry) => numbers(this.W.repeat(3), ...entry)),
        ]),
        true,
      );
    entries.sort((a, b) => a[0] - b[0]);
    if (entries.length <= 20) return entries.length > 0 ? list(0, entries) : 0;
    return list(
      1,
      inPieces(entries, 20).map((own) => [own[0][0], list(0, own)]),
    );
  }

  tree(entries, type, level = 0) {
    const size = (level > 0 || type === 0x80 ? 3 : 4) * this.W;
    const trailerSize = this.trailer(0, 0, Buffer.of()).length;
    const pages = inPieces(entries, 10).map((own) => {
      const counts = numbers(this.variant === 'ost' ? '2211' : '1111', own.length, 10, size, level);
      const page = Buffer.concat(
        [
          Buffer.concat(
            own.map((entry) => Buffer.concat([entry], size)),
            this.counts,
          ),
          counts,
        ],
        this.pageSize - trailerSize,
      );
      return [
        own[0].readUInt32LE(),
        0,
        this.place(Buffer.concat([page, this.trailer(type * 0x101, 0, page)])),
      ];
    });
    return pages.length === 1
      ? pages[0][2]
      : this.tree(
          pages.map((page) => numbers(this.W.repeat(3), ...page)),
          type,
          level + 1,
        );
  }

  finish(cipher) {
    const nodeTree = this.tree(
      this.nodes.sort((a, b) => a[0] - b[0]).map((entry) => numbers(`${this.W.repeat(3)}4`, ...entry)),
      0x81,
    );
    const blockTree = this.tree(this.blocks, 0x80);
    const whole = Buffer.concat(this.pieces);
    whole.write(`!BDN\0\0\0\0SM${String.fromCharCode(this.version)}`, 'latin1');
    [whole.length, nodeTree, blockTree].forEach((value, index) =>
      whole.writeUInt32LE(value, this.header[index]),
    );
    whole[this.header[3]] = cipher;
    whole.writeUInt32LE(checksum(whole.subarray(8, 479)), 4);
    return whole;
  }
}

/** A node's heap, with eight allocations to a block, and its subnodes (2.3.1). */
class Heap {
  allocations = [];
  subnodes = [];

  constructor(database) {
    this.database = database;
  }

  add(bytes) {
    const index = this.allocations.push(bytes) - 1;
    return ((index >> 3) << this.database.heapShift) | (((index & 7) + 1) << 5);
  }

  /** What stands for a value in a record or a row. */
  cell(type, value) {
    if (type === 3 || type === 11) return value;
    const offsets = () =>
      value.reduce((all, each) => [...all, all.at(-1) + each.length], [4 + 4 * value.length]).slice(0, -1);
    const bytes = Array.isArray(value)
      ? Buffer.concat([numbers('4'.repeat(value.length + 1), value.length, ...offsets()), ...value])
      : value;
    if (bytes.length < 500) return numbers('4', bytes.length > 0 ? this.add(bytes) : 0);
    return numbers('4', this.subnode(bytes));
  }

  subnode(bytes) {
    const id = ((this.subnodes.length + 0x500) << 5) + 0x1f;
    this.subnodes.push([id, this.database.data(inPieces(bytes, 8000)), 0]);
    return id;
  }

  finish(client, root) {
    const blocks = inPieces(this.allocations, 8).map((own, index) => {
      const offsets = own.reduce((all, each) => [...all, all.at(-1) + each.length], [index === 0 ? 12 : 2]);
      const header = numbers('21144', offsets.at(-1), 0xec, client, root, 0).subarray(0, offsets[0]);
      return Buffer.concat([
        header,
        ...own,
        numbers('2'.repeat(offsets.length + 2), own.length, 0, ...offsets),
      ]);
    });
    return [this.database.data(blocks), this.database.subnodes(this.subnodes)];
  }
}

/** A table context (2.3.4). Each row's identifier comes first. */
function table(database, entries) {
  const heap = new Heap(database);
  const all = entries.map(([id, properties]) => [...rows({ 0x67f2: id }), ...rows(properties)]);
  const columns = [...new Map(all.flat().map(([id, type]) => [id, type]))];
  const end = 4 * columns.length;
  const size = end + Math.ceil(columns.length / 8);
  const matrix = all.map((own) => {
    const row = Buffer.alloc(size);
    for (const [id, type, bytes] of own) {
      const index = columns.findIndex(([each]) => each === id);
      heap.cell(type, bytes).copy(row, 4 * index);
      row[end + (index >> 3)] |= 0x80 >> (index & 7);
    }
    return row;
  });
  const width = database.variant === 'ansi' ? 2 : 4;
  const keys = heap.add(Buffer.concat(entries.map(([id], index) => numbers(`4${width}`, id, index))));
  const info = [
    numbers(
      '112222444',
      0x7c,
      columns.length,
      end,
      end,
      end,
      size,
      heap.add(numbers('11114', 0xb5, 4, width, 0, keys)),
      heap.add(Buffer.concat(matrix)),
      0,
    ),
    ...columns.map(([id, type], index) => numbers('22211', type, id, 4 * index, 4, index)),
  ];
  return heap.finish(0x7c, heap.add(Buffer.concat(info)));
}

/** A property context (2.3.3), with the tables and subnodes of a message (2.4.5). */
function node(database, names, own) {
  const { attachments = [], recipients = [], item, object } = own;
  const heap = new Heap(database);
  // The identifiers run backwards, so only the table gives the order.
  const ids = attachments.map((_, index) => ((attachments.length - index) << 5) + 0x8005);
  heap.subnodes.push(...attachments.map((each, index) => [ids[index], ...node(database, names, each)]));
  if (ids.length > 0)
    heap.subnodes.push([
      0x671,
      ...table(
        database,
        ids.filter((_, index) => !attachments[index].isUnlisted).map((id) => [id, {}]),
      ),
    ]);
  if (recipients.length > 0)
    heap.subnodes.push([
      0x692,
      ...table(
        database,
        recipients.map((each, index) => [index + 1, each]),
      ),
    ]);
  if (item) heap.subnodes.push([0x200004, ...node(database, names, item)]);
  const inner = item ? 0x200004 : object && heap.subnode(compoundFile(object));
  const records = [
    ...rows(names.propertiesOf(own)),
    ...(inner ? [[0x3701, 0x0d, numbers('44', inner, 0)]] : []),
  ]
    .sort((a, b) => a[0] - b[0])
    .map(([id, type, bytes]) => Buffer.concat([numbers('22', id, type), heap.cell(type, bytes)]));
  // More than 40 records get a level of index, which readpst does not know.
  const leaves = inPieces(records, 40).map((leaf) => [leaf[0].readUInt16LE(), heap.add(Buffer.concat(leaf))]);
  const root =
    leaves.length === 1
      ? leaves[0][1]
      : heap.add(Buffer.concat(leaves.map((leaf) => numbers('24', ...leaf))));
  return heap.finish(0xbc, heap.add(numbers('11114', 0xb5, 2, 6, Number(leaves.length > 1), root)));
}

/** The given items in each folder, such as "Inbox/Bills". `scramble` is what the header's `cipher` stands for. */
export function pst(folders, { variant = 'unicode', cipher = 0, scramble = (block) => block } = {}) {
  const database = new Database(variant, scramble);
  const names = new NameMap();
  const add = (id, parent, item) => database.nodes.push([id, ...node(database, names, item), parent]) && id;
  const folder = (name, count) => ({ properties: { 0x3001: name, 0x3602: count } });
  add(0x21, 0, {
    properties: { 0x3001: 'Store', 0x35e0: Buffer.concat([Buffer.alloc(20), numbers('4', 0x8022)]) },
  });
  add(0x122, 0x122, folder('', 0));
  const ids = { '': add(0x8022, 0x122, folder('Top of Personal Folders', 0)) };
  for (const [path, items] of Object.entries(folders)) {
    const [, above = '', name] = /^(?:(.*)\/)?(.*)$/.exec(path);
    ids[path] = add(0x8022 + (database.nodes.length << 5), ids[above], folder(name, items.length));
    for (const item of items) add(0x200004 + (database.nodes.length << 5), ids[path], item);
  }
  add(0x61, 0, { properties: { 1: 251, 2: names.guids, 3: names.entries } });
  return database.finish(cipher);
}
