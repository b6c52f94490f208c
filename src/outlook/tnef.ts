// Reads winmail.dat, as [MS-OXTNEF] specifies it: a run of attributes, some holding MAPI properties.
import { type Range, chunksOf, concatenated, peek } from '../mime/bytes/source';
import { MAX_PARTS, tooManyParts } from '../mime/limits';
import { Failure } from '../system/errors';
import { timeValue } from './mapi/fields';
import {
  type Attachment,
  type Item,
  PROPERTY,
  type Properties,
  type PropertyName,
  TYPE,
  type Value,
  keyOf,
  valueOf,
} from './mapi/item';
import { TNEF_SIGNATURE } from './signatures';

/** Attribute numbers, without their type. */
const ATTRIBUTE = {
  from: 0x8000,
  data: 0x800f,
  title: 0x8010,
  nextAttachment: 0x9002,
  messageProperties: 0x9003,
  recipients: 0x9004,
  attachmentProperties: 0x9005,
  codePage: 0x9007,
  messageClass: 0x8008,
  originalClass: 0x0600,
};
/** The attributes that are an older form of a property, which wins if it is there too. */
const TEXT_ATTRIBUTES: Partial<Record<number, number>> = {
  0x8004: PROPERTY.subject,
  0x800c: PROPERTY.body,
  [ATTRIBUTE.messageClass]: PROPERTY.messageClass,
  [ATTRIBUTE.data]: PROPERTY.data,
  [ATTRIBUTE.title]: PROPERTY.shortName,
};
const DATE_ATTRIBUTES: Partial<Record<number, number>> = {
  0x0006: PROPERTY.startDate,
  0x0007: PROPERTY.endDate,
  0x8005: PROPERTY.submitTime,
  0x8006: PROPERTY.deliveryTime,
};
const ATTACHMENT_LEVEL = 2;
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

class Truncated extends Error {}

class PropertyList implements Properties {
  protected readonly values: Map<number | string, Value> = new Map();

  get(property: number | PropertyName): Value | undefined {
    return this.values.get(typeof property === 'number' ? property : keyOf(property));
  }

  setDefault(property: number, value: Value): void {
    if (!this.values.has(property)) this.values.set(property, value);
  }

  /** Adds the properties that `reader` is at. */
  read(reader: Reader): void {
    for (let count = reader.number(4); count > 0; count--) {
      const flaggedType = reader.number(2);
      const id = reader.number(2);
      const key = id >= 0x8000 ? readName(reader) : id;
      const type = flaggedType & ~TYPE.multiple;
      const isVariable = VARIABLE_TYPES.includes(type);
      const values = isVariable || type !== flaggedType ? reader.number(4) : 1;
      if (!isVariable)
        this.values.set(key, valueOf(type, reader.take(values * (FIXED_SIZES[type] ?? Infinity))));
      const ranges: Range[] = [];
      for (let index = 0; isVariable && index < values; index++) {
        const range = reader.padded(reader.number(4));
        // An object starts with the GUID of its interface.
        if (type === TYPE.object) range.start = Math.min(range.start + GUID_SIZE, range.end);
        ranges.push(range);
      }
      if (ranges[0])
        this.values.set(key, ranges.length === 1 ? valueOf(type, ranges[0]) : valuesInRow(type, ranges));
    }
  }
}

export class TnefAttachment extends PropertyList implements Attachment {
  isCutShort: boolean = false;
  hasData: boolean = false;
  /** The title attribute, which may be longer than the short name among the properties. */
  title: Value | undefined;

  override get(property: number | PropertyName): Value | undefined {
    return (
      (property === PROPERTY.shortName && this.title && this.title.size > 1 ? this.title : undefined) ??
      super.get(property)
    );
  }

  /** Whether it has only the attribute that starts an attachment. */
  get isBlank(): boolean {
    return this.values.size === 0;
  }

  item(): TnefItem | undefined {
    const { type, range } = this.get(PROPERTY.data) ?? {};
    return type === TYPE.object && range && peek(range, range.start, 4) === TNEF_SIGNATURE
      ? new TnefItem(range)
      : undefined;
  }
}

/** Whatever can be read of a TNEF stream. */
export class TnefItem extends PropertyList implements Item {
  readonly files: TnefAttachment[] = [];
  /** Whether the stream could be read to its end, and the properties of each attachment too. */
  isWhole: boolean = true;
  hasWrongChecksum: boolean = false;
  /** Whether the message's own properties, among which is its body, broke off. */
  hasDamagedBody: boolean = false;
  private readonly rows: PropertyList[] = [];

  constructor(stream: Range) {
    super();
    const reader = new Reader(stream);
    this.isWhole =
      isComplete(() => {
        reader.take(TNEF_SIGNATURE.length + 2);
        // Some writers leave a line break after the last attribute.
        while (reader.left > 4 || /[^\r\n\0]/.test(peek(stream, stream.end - reader.left, 4)))
          this.readAttribute(reader);
      }) && this.isWhole;
  }

  recipients(): Properties[] {
    return this.rows;
  }

  attachments(): (() => Attachment)[] {
    const whole = this.files
      .filter((file) => !file.isBlank)
      .map((file) => () => (file.isCutShort ? cutShort() : file));
    return this.isWhole || this.files.at(-1)?.isCutShort ? whole : [...whole, cutShort];
  }

  private readAttribute(reader: Reader): void {
    const level = reader.number(1);
    const id = reader.number(4) & 0xffff;
    const length = reader.number(4);
    const data = reader.take(Math.min(length, reader.left));
    if (level === ATTACHMENT_LEVEL) this.addToAttachment(id, data, data.end - data.start < length);
    else this.addToMessage(id, data);
    // Old writers got the checksum of the message class wrong, and the specification forgives them.
    if (
      reader.number(2) !== checksumOf(data) &&
      id !== ATTRIBUTE.messageClass &&
      id !== ATTRIBUTE.originalClass
    )
      this.hasWrongChecksum = true;
  }

  private addToAttachment(id: number, data: Range, isCutShort: boolean): void {
    let file = this.files.at(-1);
    if (!file || id === ATTRIBUTE.nextAttachment || (id === ATTRIBUTE.data && file.hasData)) {
      file = new TnefAttachment();
      this.files.push(file);
      if (this.files.length > 2 * MAX_PARTS) throw tooManyParts();
    }
    if (id === ATTRIBUTE.data) Object.assign(file, { hasData: true, isCutShort });
    if (id === ATTRIBUTE.title) file.title = valueOf(TYPE.string, data);
    if (id === ATTRIBUTE.attachmentProperties && !isComplete(() => file.read(new Reader(data))))
      this.isWhole = false;
    const property = TEXT_ATTRIBUTES[id];
    if (property) file.setDefault(property, valueOf(TYPE.string, data));
  }

  private addToMessage(id: number, data: Range): void {
    const text = TEXT_ATTRIBUTES[id];
    const date = DATE_ATTRIBUTES[id];
    const reader = new Reader(data);
    const isSound = isComplete(() => {
      if (text) this.setDefault(text, valueOf(TYPE.string, data));
      if (date) this.setDefault(date, timeValue(readDate(reader)));
      if (id === ATTRIBUTE.codePage)
        this.setDefault(PROPERTY.codePage, valueOf(TYPE.integer, reader.take(4)));
      if (id === ATTRIBUTE.messageProperties) this.read(reader);
      if (id === ATTRIBUTE.from) this.readSender(reader);
      for (let count = id === ATTRIBUTE.recipients ? reader.number(4) : 0; count > 0; count--) {
        const row = new PropertyList();
        row.read(reader);
        this.rows.push(row);
      }
    });
    if (!isSound && id === ATTRIBUTE.messageProperties) this.hasDamagedBody = true;
  }

  /** Four numbers, the last two of them the lengths of a name and of an address such as "SMTP:a@b". */
  private readSender(reader: Reader): void {
    reader.take(4);
    const nameLength = reader.number(2);
    const addressLength = reader.number(2);
    this.setDefault(PROPERTY.senderName, valueOf(TYPE.string, reader.take(nameLength)));
    const address = reader.take(addressLength);
    address.start += peek(address, address.start, 16).indexOf(':') + 1;
    this.setDefault(PROPERTY.senderAddress, valueOf(TYPE.string, address));
  }
}

function valuesInRow(type: number, ranges: Range[]): Value {
  const size = ranges.reduce((sum, { start, end }) => sum + end - start, 0);
  return { type, size, chunks: () => concatenated(ranges.map((range) => chunksOf(range))) };
}

function cutShort(): never {
  throw new Failure('the TNEF data is cut short or damaged');
}

function isComplete(read: () => void): boolean {
  try {
    read();
    return true;
  } catch (error) {
    if (error instanceof Truncated) return false;
    throw error;
  }
}

/** A GUID, and then a number or a text. No property with a text name is ever looked up. */
function readName(reader: Reader): string {
  const set = reader.number(4);
  reader.take(GUID_SIZE - 4);
  if (reader.number(4) === 0) return keyOf([set, reader.number(4)]);
  reader.padded(reader.number(4));
  return '';
}

/** Year, month, day, hour, minute and second. The zone is not given. */
function readDate(reader: Reader): number {
  const next = (): number => reader.number(2);
  return Date.UTC(Math.min(next(), 9999), next() - 1, next(), next(), next(), next()) / 1000;
}

function checksumOf(data: Range): number {
  let sum = 0;
  for (const chunk of chunksOf(data))
    for (let at = 0; at < chunk.length; at++) sum = (sum + (chunk[at] as number)) & 0xffff;
  return sum;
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
