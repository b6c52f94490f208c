// Reads winmail.dat, as [MS-OXTNEF] specifies it: a run of attributes, some holding MAPI properties.
import { type Range, peek } from '../mime/bytes/source';
import { decodeText } from '../mime/charsets/charsets';
import { CUT_SHORT } from '../mime/decoders/decoder';
import type { Embedded } from '../mime/part';

export const TNEF_SIGNATURE = '\x78\x9f\x3e\x22';

/** Attribute numbers, without their type. */
const ATTRIBUTE = {
  body: 0x800c,
  data: 0x800f,
  title: 0x8010,
  nextAttachment: 0x9002,
  messageProperties: 0x9003,
  attachmentProperties: 0x9005,
  codePage: 0x9007,
};
const PROPERTY = {
  body: 0x1000,
  html: 0x1013,
  displayName: 0x3001,
  data: 0x3701,
  shortName: 0x3704,
  longName: 0x3707,
  mediaType: 0x370e,
  contentId: 0x3712,
};
const TYPE = { object: 0x0d, string: 0x1e, unicode: 0x1f, binary: 0x102, multiple: 0x1000 };
const VARIABLE_TYPES = [TYPE.object, TYPE.string, TYPE.unicode, TYPE.binary];
const FIXED_SIZES: Partial<Record<number, number>> = {
  1: 4,
  2: 4,
  3: 4,
  4: 4,
  5: 8,
  6: 8,
  7: 8,
  10: 4,
  11: 4,
  0x14: 8,
  0x40: 8,
  0x48: 16,
};
const GUID_SIZE = 16;
const MAX_NAME_BYTES = 8192;

interface Value extends Range {
  type: number;
}

/** The attributes and properties of the message, or of one attachment. Their numbers do not overlap. */
type Item = Map<number, Value>;

class Truncated extends Error {}

/** Passes each attachment, then the text bodies, to `add`. Returns whether the whole stream could be read. */
export function readTnef(stream: Range, add: (embedded: Embedded) => void): boolean {
  const reader = new Reader(stream);
  const message: Item = new Map();
  let attachment: Item | undefined;
  let charset = 'windows-1252';
  let isWhole = true;
  const finish = (damage?: string): void => {
    const embedded = attachment && attachmentOf(attachment, charset);
    if (embedded) add({ ...embedded, damage });
    attachment = undefined;
  };
  try {
    reader.take(TNEF_SIGNATURE.length + 2);
    // Some writers leave a line break after the last attribute.
    while (reader.left > 4 || /[^\r\n\0]/.test(peek(stream, stream.end - reader.left, 4))) {
      const isAttachment = reader.number(1) === 2;
      const id = reader.number(4) & 0xffff;
      const length = reader.number(4);
      const data = reader.take(Math.min(length, reader.left));
      if (id === ATTRIBUTE.nextAttachment || (id === ATTRIBUTE.data && attachment?.has(id))) finish();
      const item: Item = isAttachment ? (attachment ??= new Map<number, Value>()) : message;
      item.set(id, { ...data, type: TYPE.string });
      if (data.end - data.start < length) finish(id === ATTRIBUTE.data ? CUT_SHORT : undefined);
      if (id === ATTRIBUTE.codePage) charset = `cp${new Reader(data).number(4)}`;
      if (id === ATTRIBUTE.attachmentProperties) isWhole = readProperties(data, item) && isWhole;
      if (id === ATTRIBUTE.messageProperties) readProperties(data, item);
      reader.take(2);
    }
  } catch (error) {
    if (!(error instanceof Truncated)) throw error;
    isWhole = false;
  }
  finish();
  bodiesOf(message, charset).forEach(add);
  return isWhole;
}

function attachmentOf(item: Item, charset: string): Embedded | undefined {
  const text = (id: number): string => {
    const value = item.get(id);
    const bytes = Buffer.from(value ? peek(value, value.start, MAX_NAME_BYTES) : '', 'latin1');
    const decoded = value?.type === TYPE.unicode ? bytes.toString('utf16le') : decodeText(bytes, charset);
    return decoded.split('\0', 1)[0] ?? '';
  };
  const name = [PROPERTY.longName, ATTRIBUTE.title, PROPERTY.shortName, PROPERTY.displayName]
    .map(text)
    .find(Boolean);
  const value = item.get(PROPERTY.data) ?? item.get(ATTRIBUTE.data);
  if (!value) return undefined;
  const isObject = value.type === TYPE.object;
  const content = {
    source: value.source,
    start: Math.min(value.start + (isObject ? GUID_SIZE : 0), value.end),
    end: value.end,
  };
  const isMessage = isObject && peek(content, content.start, 4) === TNEF_SIGNATURE;
  const type = isMessage ? 'application/ms-tnef' : text(PROPERTY.mediaType) || undefined;
  return { content, name: name ?? '', type, contentId: text(PROPERTY.contentId) };
}

function bodiesOf(message: Item, charset: string): Embedded[] {
  const bodies: [Value | undefined, string][] = [
    [message.get(PROPERTY.body) ?? message.get(ATTRIBUTE.body), 'text/plain'],
    [message.get(PROPERTY.html), 'text/html'],
  ];
  return bodies.flatMap(([value, type]) => {
    if (!value) return [];
    const terminator = value.type === TYPE.unicode ? '\0\0' : '\0';
    const cut = Math.max(value.start, value.end - terminator.length);
    const content = { ...value, end: peek(value, cut, 2) === terminator ? cut : value.end };
    const declared = value.type === TYPE.binary ? undefined : charset;
    return { content, type, charset: value.type === TYPE.unicode ? 'utf-16le' : declared };
  });
}

/** Adds the first value of each unnamed property to `item`. Returns whether all could be read. */
function readProperties(data: Range, item: Item): boolean {
  const reader = new Reader(data);
  try {
    for (let count = reader.number(4); count > 0; count--) {
      const flaggedType = reader.number(2);
      const id = reader.number(2);
      const isNamed = id >= 0x8000;
      if (isNamed) {
        reader.take(GUID_SIZE);
        if (reader.number(4) === 0) reader.take(4);
        else reader.padded(reader.number(4));
      }
      const type = flaggedType & ~TYPE.multiple;
      const isVariable = VARIABLE_TYPES.includes(type);
      const values = isVariable || type !== flaggedType ? reader.number(4) : 1;
      if (!isVariable) reader.take(values * (FIXED_SIZES[type] ?? Infinity));
      for (let index = 0; isVariable && index < values; index++) {
        const value = reader.padded(reader.number(4));
        if (index === 0 && !isNamed) item.set(id, { ...value, type });
      }
    }
    return true;
  } catch (error) {
    if (error instanceof Truncated) return false;
    throw error;
  }
}

/** A little-endian cursor that cannot leave its range. */
class Reader {
  private position: number;

  constructor(private readonly range: Range) {
    this.position = range.start;
  }

  get left(): number {
    return this.range.end - this.position;
  }

  take(length: number): Range {
    if (!(length <= this.left)) throw new Truncated();
    this.position += length;
    return { source: this.range.source, start: this.position - length, end: this.position };
  }

  /** Takes `length` bytes and skips to a multiple of four. */
  padded(length: number): Range {
    const taken = this.take(length);
    this.take(Math.min(-length & 3, this.left));
    return taken;
  }

  number(size: number): number {
    const { source, start, end } = this.take(size);
    return source.view(start, end).readUIntLE(0, size);
  }
}
