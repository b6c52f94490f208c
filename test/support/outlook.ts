// Builders of Outlook's formats. An item is { properties, named, recipients, attachments }, and an attachment
// { properties, item, object }. Properties are keyed by number: a string, a number, a Date, a Buffer or ansi(bytes).
import { crc32 } from 'node:zlib';
import { writeCompoundFile } from '../../src/outlook/msg/compound-writer';
import { numbers } from './archives';

export const ansi = (bytes) => ({ ansi: Buffer.from(bytes, 'latin1') });
export const file = (name, content, more = {}) => ({
  properties: { 0x3705: 1, 0x3707: name, 0x3701: Buffer.from(content), ...more },
});
export const attached = (item) => ({ properties: { 0x3705: 5 }, item });

function encode(value) {
  if (typeof value === 'string') return [0x1f, Buffer.from(value, 'utf16le')];
  if (typeof value === 'number') return [3, numbers('4', value)];
  if (value instanceof Date)
    return [0x40, numbers('8', (BigInt(value.getTime()) + 11644473600000n) * 10000n)];
  return value.ansi ? [0x1e, value.ansi] : [0x102, value];
}

const rows = (properties) => Object.entries(properties).map(([id, value]) => [Number(id), ...encode(value)]);
const isFixed = (type) => type === 3 || type === 0x40;

/** RTF in the compressed format, with every byte given as it is. */
export function rtf(text) {
  const bytes = Buffer.from(text, 'latin1');
  const runs = Array.from({ length: Math.ceil(bytes.length / 8) }, (_, index) => [
    0,
    ...bytes.subarray(8 * index, 8 * index + 8),
  ]).flat();
  return Buffer.concat([
    numbers('44', runs.length + 12, bytes.length),
    Buffer.from('LZFu\0\0\0\0'),
    Buffer.from(runs),
  ]);
}

export function storage(streams, storages = {}) {
  const entries = Object.entries(streams).map(([name, bytes]) => [
    name,
    { size: bytes.length, chunks: () => [bytes] },
  ]);
  return {
    classId: Buffer.alloc(16),
    streams: new Map(entries),
    storages: new Map(Object.entries(storages)),
  };
}

/** `named` is a list of [set, id, value], for the top item only. */
export function msg(top) {
  const hex = (value, digits) => value.toString(16).toUpperCase().padStart(digits, '0');
  const holder = (properties, headerSize, storages) => {
    const all = rows(properties);
    const fixed = all
      .filter(([, type]) => isFixed(type))
      .map(([id, type, bytes]) => Buffer.concat([numbers('224', type, id, 0), bytes], 16));
    const variable = all
      .filter(([, type]) => !isFixed(type))
      .map(([id, type, bytes]) => [`__substg1.0_${hex(id, 4)}${hex(type, 4)}`, bytes]);
    return storage(
      {
        '__properties_version1.0': Buffer.concat([Buffer.alloc(headerSize), ...fixed]),
        ...Object.fromEntries(variable),
      },
      storages,
    );
  };
  const attachment = ({ properties, item, object }) =>
    holder(properties, 8, item || object ? { '__substg1.0_3701000D': object ?? itemOf(item, 24) } : {});
  const itemOf = ({ properties, recipients = [], attachments = [] }, headerSize, more = {}) =>
    holder(properties, headerSize, {
      ...Object.fromEntries(
        recipients.map((each, index) => [`__recip_version1.0_#${hex(index, 8)}`, holder(each, 8)]),
      ),
      ...Object.fromEntries(
        attachments.map((each, index) => [`__attach_version1.0_#${hex(index, 8)}`, attachment(each)]),
      ),
      ...more,
    });
  const { named = [] } = top;
  const names = storage({
    '__substg1.0_00020102': Buffer.concat(named.map(([set]) => numbers('448', set, 0, 0))),
    '__substg1.0_00030102': Buffer.concat(
      named.map(([, id], index) => numbers('422', id, (index + 3) << 1, index)),
    ),
  });
  const properties = {
    ...top.properties,
    ...Object.fromEntries(named.map(([, , value], index) => [0x8000 + index, value])),
  };
  return writeCompoundFile(itemOf({ ...top, properties }, 32, { '__nameid_version1.0': names }));
}

export function winmail({ properties = {}, attachments = [] }) {
  const attribute = (level, id, data) =>
    Buffer.concat([
      numbers('144', level, id, data.length),
      data,
      numbers(
        '2',
        data.reduce((a, b) => a + b, 0),
      ),
    ]);
  const list = (all) =>
    Buffer.concat([
      numbers('4', all.length),
      ...all.flatMap(([id, type, bytes]) =>
        isFixed(type)
          ? [numbers('22', type, id), bytes]
          : [numbers('2244', type, id, 1, bytes.length), bytes, Buffer.alloc(-bytes.length & 3)],
      ),
    ]);
  return Buffer.concat([
    Buffer.from('789f3e220100', 'hex'),
    attribute(1, 0x69003, list(rows(properties))),
    ...attachments.flatMap((each) => [
      attribute(2, 0x69002, Buffer.alloc(14)),
      attribute(
        2,
        0x69005,
        list([
          ...rows(each.properties),
          ...(each.item ? [[0x3701, 0x0d, Buffer.concat([Buffer.alloc(16), winmail(each.item)])]] : []),
        ]),
      ),
    ]),
  ]);
}

/** A .pst with the given items in each folder, such as "Inbox/Bills". `scramble` undoes the reader's `cipher`. */
export function pst(folders, { isAnsi = false, cipher = 0, scramble = (block) => block } = {}) {
  const W = isAnsi ? '4' : '8';
  const pieces = [Buffer.alloc(1024)];
  const blocks = [];
  const place = (bytes) =>
    pieces.reduce((sum, piece) => sum + piece.length, pieces.push(bytes) && -bytes.length);
  const checksum = (bytes) => ~crc32(bytes, 0xffffffff) >>> 0;
  const trailer = (start, id, bytes) =>
    isAnsi ? numbers('2244', start, 0, id, checksum(bytes)) : numbers('2248', start, 0, checksum(bytes), id);
  const block = (bytes, isInternal = false) => {
    const id = 4 * (blocks.length + 1) + (isInternal ? 2 : 0);
    const data = isInternal ? bytes : scramble(bytes, id);
    const end = trailer(data.length, id, data);
    blocks.push(
      numbers(
        `${W}${W}22`,
        id,
        place(Buffer.concat([data, Buffer.alloc(-(data.length + end.length) & 63), end])),
        data.length,
        2,
      ),
    );
    return id;
  };
  const data = (bytes) => {
    const ids = Array.from({ length: Math.ceil(bytes.length / 8000) }, (_, index) =>
      block(bytes.subarray(8000 * index, 8000 * index + 8000)),
    );
    return ids.length === 1
      ? ids[0]
      : block(numbers(`1124${W.repeat(ids.length)}`, 1, 1, ids.length, bytes.length, ...ids), true);
  };
  const node = ({ properties, attachments = [], item }) => {
    const subnodes = attachments.map((each, index) => [(index << 5) + 0x8005, ...node(each)]);
    if (item) subnodes.push([0x200004, ...node(item)]);
    const values = [];
    const records = [...rows(properties), ...(item ? [[0x3701, 0x0d, numbers('44', 0x200004, 0)]] : [])].map(
      ([id, type, bytes]) => {
        if (type === 3) return Buffer.concat([numbers('22', id, type), bytes]);
        if (bytes.length < 500) return numbers('224', id, type, (values.push(bytes) + 2) << 5);
        subnodes.push([(id << 5) + 0x1f, data(bytes), 0]);
        return numbers('224', id, type, (id << 5) + 0x1f);
      },
    );
    const allocations = [numbers('11114', 0xb5, 2, 6, 0, 2 << 5), Buffer.concat(records), ...values];
    const offsets = allocations.reduce((all, each) => [...all, all.at(-1) + each.length], [12]);
    const heap = [
      numbers('21144', offsets.at(-1), 0xec, 0xbc, 1 << 5, 0),
      ...allocations,
      numbers('2'.repeat(offsets.length + 2), allocations.length, 0, ...offsets),
    ];
    const list = [
      Buffer.concat([numbers('112', 2, 0, subnodes.length)], Number(W)),
      ...subnodes.map((entry) => numbers(W.repeat(3), ...entry)),
    ];
    return [block(Buffer.concat(heap)), subnodes.length > 0 ? block(Buffer.concat(list), true) : 0];
  };
  const nodes = [];
  const add = (id, parent, item) => nodes.push([id, ...node(item), parent]) && id;
  add(0x21, 0, { properties: { 0x35e0: Buffer.concat([Buffer.alloc(20), numbers('4', 0x8022)]) } });
  const ids = { '': add(0x8022, 0x122, { properties: { 0x3001: 'Top of Personal Folders' } }) };
  for (const [path, items] of Object.entries(folders)) {
    const [, above = '', name] = /^(?:(.*)\/)?(.*)$/.exec(path);
    ids[path] = add(0x8022 + (nodes.length << 5), ids[above], { properties: { 0x3001: name } });
    for (const item of items) add(0x200004 + (nodes.length << 5), ids[path], item);
  }
  const tree = (entries, type, level = 0) => {
    const size = level > 0 || type === 0x80 ? 3 * W : 4 * W;
    const pages = Array.from({ length: Math.ceil(entries.length / 10) }, (_, index) => {
      const own = entries.slice(10 * index, 10 * index + 10).map((entry) => Buffer.concat([entry], size));
      const page = Buffer.concat(
        [Buffer.concat(own, isAnsi ? 496 : 488), numbers('1111', own.length, 10, size, level)],
        isAnsi ? 500 : 496,
      );
      return {
        key: own[0].readUInt32LE(),
        offset: place(Buffer.concat([page, trailer(type * 0x101, 0, page)])),
      };
    });
    return pages.length === 1
      ? pages[0].offset
      : tree(
          pages.map(({ key, offset }) => numbers(W.repeat(3), key, 0, offset)),
          type,
          level + 1,
        );
  };
  const nodeTree = tree(
    nodes.sort((a, b) => a[0] - b[0]).map((entry) => numbers(`${W.repeat(3)}4`, ...entry)),
    0x81,
  );
  const blockTree = tree(blocks, 0x80);
  const whole = Buffer.concat(pieces);
  whole.write(`!BDN\0\0\0\0SM${isAnsi ? '\x0e' : '\x17'}`, 'latin1');
  [whole.length, nodeTree, blockTree].forEach((value, index) =>
    whole.writeUInt32LE(value, (isAnsi ? [168, 188, 196] : [184, 224, 240])[index]),
  );
  whole[isAnsi ? 461 : 513] = cipher;
  return whole;
}
