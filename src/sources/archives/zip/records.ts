// The records of zip and zip64, as PKWARE's APPNOTE.TXT has them.
import { bytesAt, type Range } from '../../../mime/bytes/source';
import type { CharsetOverride } from '../../../mime/charsets/charsets';
import { Failure } from '../../../system/errors';
import { JOIN_SPLIT_ZIP } from '../../recognition/other-formats';
import { nameDecoder } from './member-names';

export const ZIP_SIGNATURE = {
  local: 0x04034b50,
  central: 0x02014b50,
  descriptor: 0x08074b50,
  zip64Locator: 0x07064b50,
  zip64End: 0x06064b50,
};
export const ZIP_FLAG = { encrypted: 1, hasDescriptor: 8 };
const EXTRA = { zip64: 1, unicodePath: 0x7075 };
export const ZIP_SIZE = { local: 30, central: 46, end: 22, zip64Locator: 20, zip64End: 56, comment: 0xffff };
/** A field with this value has its real one among the zip64 fields. */
export const IN_ZIP64 = 0xffffffff;
const SYMBOLIC_LINK = 0xa;

export interface ZipEntry {
  /** As it is stored, it has one character for each byte. */
  name: string;
  flags: number;
  method: number;
  modified: number;
  checksum: number;
  packedSize: number;
  size: number;
  /** Of its local header. */
  offset: number;
  isLink?: boolean;
}

export const SPLIT_ZIP = `it is one piece of a split zip; ${JOIN_SPLIT_ZIP}`;
/** The records at the end of a zip lie within so many bytes. */
export const ZIP_TAIL = ZIP_SIZE.zip64End + ZIP_SIZE.zip64Locator + ZIP_SIZE.end + ZIP_SIZE.comment;

/** What the end of a zip says of its directory. */
interface ZipEnd {
  offset: number;
  size: number;
  count: number;
  /** Where this record itself starts, which is where the directory must end. */
  position: number;
  isSplit: boolean;
}

/** The files that the zip lists, or undefined if its directory is missing or damaged. */
export function centralDirectory(zip: Range, charset: CharsetOverride): ZipEntry[] | undefined {
  const tailStart = Math.max(0, zip.end - zip.start - ZIP_TAIL);
  const end = endIn(Buffer.from(bytesAt(zip, tailStart, ZIP_TAIL)), tailStart);
  if (end?.isSplit) throw new Failure(SPLIT_ZIP);
  // Otherwise the record is that of a zip stored inside one that has lost its own end, or its offsets have overflowed.
  if (!end || end.offset + end.size !== end.position) return undefined;
  const entries: ZipEntry[] = [];
  let at = end.offset;
  while (at < end.position) {
    const fixed = Buffer.from(bytesAt(zip, at, ZIP_SIZE.central));
    if (fixed.length < ZIP_SIZE.central || fixed.readUInt32LE(0) !== ZIP_SIGNATURE.central) return undefined;
    const nameLength = fixed.readUInt16LE(28);
    const extraLength = fixed.readUInt16LE(30);
    const variable = bytesAt(zip, at + ZIP_SIZE.central, nameLength + extraLength);
    // From the flags on, it has the fields of a local header, two bytes further in.
    const entry = entryOf(fixed.subarray(2), variable, fixed.readUInt32LE(42));
    entry.isLink = fixed.readUInt8(41) >> 4 === SYMBOLIC_LINK;
    entries.push(entry);
    at += ZIP_SIZE.central + nameLength + extraLength + fixed.readUInt16LE(32);
  }
  if (at !== end.position || !isCountRight(end, entries.length)) return undefined;
  const decode = nameDecoder(
    entries.map(({ name }) => name),
    charset,
  );
  for (const entry of entries) entry.name = decode(entry.name);
  return entries.filter((entry) => !isDirectoryEntry(entry));
}

/** `tail` is the last bytes of a zip, from `tailStart` on. */
export function endIn(tail: Buffer, tailStart: number): ZipEnd | undefined {
  const at = tail.length < ZIP_SIZE.end ? -1 : tail.lastIndexOf('PK\x05\x06', -ZIP_SIZE.end, 'latin1');
  if (at < 0) return undefined;
  const locator = at - ZIP_SIZE.zip64Locator;
  if (locator < 0 || tail.readUInt32LE(locator) !== ZIP_SIGNATURE.zip64Locator)
    return {
      offset: tail.readUInt32LE(at + 16),
      size: tail.readUInt32LE(at + 12),
      count: tail.readUInt16LE(at + 10),
      position: tailStart + at,
      isSplit: tail.readUInt16LE(at + 4) > 0 && tail.readUInt16LE(at + 6) > 0,
    };
  const position = Number(tail.readBigUInt64LE(locator + 8));
  const record = tail.subarray(Math.max(0, position - tailStart), locator);
  if (record.length < ZIP_SIZE.zip64End || record.readUInt32LE(0) !== ZIP_SIGNATURE.zip64End)
    return undefined;
  const wide = (offset: number): number => Number(record.readBigUInt64LE(offset));
  return {
    offset: wide(48),
    size: wide(40),
    count: wide(32),
    position,
    isSplit: record.readUInt32LE(16) > 0,
  };
}

/** A writer without zip64 lets the count overflow, or stops it at its highest value. */
export function isCountRight({ count }: ZipEnd, found: number): boolean {
  return count === found || count === found % 0x10000 || (count === 0xffff && found > count);
}

/** `variable` is the name and the extra fields that follow the fixed `header`. */
export function entryOf(header: Buffer, variable: Buffer, offset: number): ZipEntry & { isZip64: boolean } {
  const nameLength = header.readUInt16LE(26);
  const extras = extraFields(variable.subarray(nameLength));
  const zip64 = extras.get(EXTRA.zip64);
  let used = 0;
  const widened = (value: number): number => {
    if (value !== IN_ZIP64 || !zip64 || used + 8 > zip64.length) return value;
    const wide = Number(zip64.readBigUInt64LE(used));
    used += 8;
    return wide;
  };
  const name = extras.get(EXTRA.unicodePath)?.subarray(5) ?? variable.subarray(0, nameLength);
  return {
    name: name.toString('latin1'),
    flags: header.readUInt16LE(6),
    method: header.readUInt16LE(8),
    modified: dosTime(header.readUInt16LE(12), header.readUInt16LE(10)),
    checksum: header.readUInt32LE(14),
    size: widened(header.readUInt32LE(22)),
    packedSize: widened(header.readUInt32LE(18)),
    offset: widened(offset),
    isZip64: zip64 !== undefined,
  };
}

function extraFields(bytes: Buffer): Map<number, Buffer> {
  const fields = new Map<number, Buffer>();
  for (let at = 0; at + 4 <= bytes.length; at += 4 + bytes.readUInt16LE(at + 2))
    fields.set(bytes.readUInt16LE(at), bytes.subarray(at + 4, at + 4 + bytes.readUInt16LE(at + 2)));
  return fields;
}

function dosTime(date: number, time: number): number {
  const year = 1980 + (date >> 9);
  const month = ((date >> 5) & 15) - 1;
  const day = date & 31;
  return new Date(year, month, day, time >> 11, (time >> 5) & 63, (time & 31) * 2).getTime() / 1000;
}

export function isDirectoryEntry({ name, size }: ZipEntry): boolean {
  return name.endsWith('/') && size === 0;
}
