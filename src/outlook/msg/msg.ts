// Reads a .msg file ([MS-OXMSG]): a compound file with a stream for each property of variable size.
// msgreader is not used, since it loads the whole file.
import { chunksOf, concatenated, contains, memoryRange, type Range } from '../../mime/bytes/source';
import { Failure } from '../../system/errors';
import { once } from '../../system/memo';
import {
  type Attachment,
  bytesOf,
  type Item,
  keyOf,
  nameMap,
  type Properties,
  PROPERTY,
  TYPE,
  type Value,
  valueOf,
} from '../mapi/item';
import { isOleObject } from '../mapi/mail/attached-file';
import { CompoundFile, type Storage, type Stream } from './compound-file';
import { writeCompoundFile } from './compound-writer';

const FIXED_PROPERTIES = '__properties_version1.0';
/** The property's number and type, and for one of several values its index. */
const PROPERTY_STREAM = /^__substg1\.0_([\da-f]{4})([\da-f]{4})(-[\da-f]{8})?$/i;
const OBJECT_STORAGE = '__substg1.0_3701000D';
const FIXED_ENTRY_SIZE = 16;
/** The size of what precedes the entries in the stream of fixed properties. */
const HEADER_SIZE = { top: 32, attachedItem: 24, other: 8 };
/** Where an item's header says how many of each it has. */
const COUNT_AT = { recipients: 16, attachments: 20 };
const VARIABLE_TYPES = [TYPE.object, TYPE.string, TYPE.unicode, TYPE.binary, 0x48];

/** The properties whose loss would cost content. */
const CHECKED = [
  PROPERTY.data,
  PROPERTY.body,
  PROPERTY.html,
  PROPERTY.rtf,
  PROPERTY.subject,
  PROPERTY.transportHeader,
  PROPERTY.longName,
];

type Names = () => Map<string, number>;

/** Undefined for a compound file that is something else, such as a Word document. */
export function readMsg(file: Range): Item | undefined {
  const root = new CompoundFile(file).root();
  if (!root.streams.has(FIXED_PROPERTIES)) {
    if ([...root.streams.keys()].some((name) => PROPERTY_STREAM.test(name)))
      throw new Failure('it is damaged: its list of properties is missing');
    return undefined;
  }
  const names = once(() => {
    const stream = (id: string): Buffer =>
      bytesOf(root.storages.get('__nameid_version1.0')?.streams.get(`__substg1.0_${id}0102`));
    return nameMap(stream('0002'), stream('0003'));
  });
  return itemIn(root, HEADER_SIZE.top, names);
}

function itemIn(storage: Storage, headerSize: number, names: Names): Item {
  const below = (prefix: string): Storage[] =>
    [...storage.storages]
      .filter(([name]) => name.startsWith(prefix))
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .map(([, each]) => each);
  const recipients = below('__recip_version1.0_');
  const attachments = below('__attach_version1.0_');
  const header = bytesOf(storage.streams.get(FIXED_PROPERTIES));
  const lacking = (things: string, found: number, offset: number): string[] => {
    const counted = header.length >= headerSize ? header.readUInt32LE(offset) : 0;
    return counted > found ? [`it is damaged: it counts ${counted} ${things}, but has only ${found}`] : [];
  };
  return {
    ...propertiesIn(storage, headerSize, names),
    faults: () => [
      ...lacking('recipients', recipients.length, COUNT_AT.recipients),
      ...lacking('attachments', attachments.length, COUNT_AT.attachments),
    ],
    recipients: () => recipients.map((each) => propertiesIn(each, HEADER_SIZE.other, names)),
    attachments: () => attachments.map((each) => () => attachmentIn(each, names)),
  };
}

function attachmentIn(storage: Storage, names: Names): Attachment {
  const properties = propertiesIn(storage, HEADER_SIZE.other, names);
  const object = storage.storages.get(OBJECT_STORAGE);
  const isItem = object?.streams.has(FIXED_PROPERTIES) && !isOleObject(properties);
  return {
    get: (property) =>
      property === PROPERTY.data && object && !isItem
        ? valueOf(TYPE.object, memoryRange(writeCompoundFile(object)))
        : properties.get(property),
    item: () => (object && isItem ? itemIn(object, HEADER_SIZE.attachedItem, names) : undefined),
  };
}

function propertiesIn(storage: Storage, headerSize: number, names: Names): Properties {
  const values = new Map<number, Value>();
  /** The sizes that are stated for the properties which have a stream. */
  const sizes = new Map<number, number>();
  const fixed = bytesOf(storage.streams.get(FIXED_PROPERTIES));
  for (let at = headerSize; at + FIXED_ENTRY_SIZE <= fixed.length; at += FIXED_ENTRY_SIZE) {
    const type = fixed.readUInt16LE(at);
    if ([TYPE.string, TYPE.unicode, TYPE.binary].includes(type))
      sizes.set(fixed.readUInt16LE(at + 2), fixed.readUInt32LE(at + 8));
    if (!VARIABLE_TYPES.includes(type) && !(type & TYPE.multiple))
      values.set(
        fixed.readUInt16LE(at + 2),
        valueOf(type, memoryRange(fixed.subarray(at + 8, at + FIXED_ENTRY_SIZE))),
      );
  }
  const streams = new Map<number, { type: number; pieces: Stream[] }>();
  for (const [name, stream] of [...storage.streams].sort(([a], [b]) => (a < b ? -1 : 1))) {
    const [, id, type = '', index] = PROPERTY_STREAM.exec(name) ?? [];
    if (id === undefined) continue;
    const known = index === undefined ? undefined : streams.get(parseInt(id, 16));
    if (known) known.pieces.push(stream);
    else streams.set(parseInt(id, 16), { type: parseInt(type, 16), pieces: [stream] });
  }
  for (const [id, { type, pieces }] of streams) {
    const size = pieces.reduce((sum, piece) => sum + piece.size, 0);
    values.set(id, { type, size, chunks: () => concatenated(pieces.map((piece) => piece.chunks())) });
  }
  for (const [id, size] of sizes) {
    const value = values.get(id);
    // The stated size of text counts a terminator, which its stream need not have.
    if (CHECKED.includes(id) && size > (value?.size ?? 0) + (value?.type === TYPE.binary ? 0 : 2))
      values.set(id, { type: TYPE.binary, size, chunks: lackOfStream });
  }
  return {
    get: (property) =>
      values.get(typeof property === 'number' ? property : (names().get(keyOf(property)) ?? 0)),
  };
}

function lackOfStream(): never {
  throw new Failure('it is damaged: a stream is missing, or shorter than it should be');
}

/** Whether a compound file has the kind of name that only a .msg has, which can be seen even if it is damaged. */
export function hasMsgStreams(file: Range): boolean {
  return contains(chunksOf(file), Buffer.from('__substg1.0_', 'utf16le').toString('latin1'));
}
