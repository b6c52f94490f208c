// The records of zip and zip64, as PKWARE's APPNOTE.TXT has them.
import { isUtf8 } from 'node:buffer';
import { type Range, bytesAt } from '../../../mime/bytes/source';
import { type CharsetOverride, decodeText } from '../../../mime/charsets/charsets';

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
  name: string;
  flags: number;
  method: number;
  modified: number;
  checksum: number;
  packedSize: number;
  size: number;
  /** Of its local header. */
  offset: number;
}

/** The files that the zip lists, or undefined if its directory is missing or damaged. */
export function centralDirectory(zip: Range, charset: CharsetOverride): ZipEntry[] | undefined {
  const location = locateDirectory(zip);
  if (!location) return undefined;
  const entries: ZipEntry[] = [];
  for (let at = location.offset; at < location.offset + location.size;) {
    const fixed = Buffer.from(bytesAt(zip, at, ZIP_SIZE.central));
    if (fixed.length < ZIP_SIZE.central || fixed.readUInt32LE(0) !== ZIP_SIGNATURE.central) return undefined;
    const [nameLength, extraLength] = [fixed.readUInt16LE(28), fixed.readUInt16LE(30)];
    const variable = bytesAt(zip, at + ZIP_SIZE.central, nameLength + extraLength);
    // From the flags on, it has the fields of a local header, two bytes further in.
    const entry = entryOf(fixed.subarray(2), variable, fixed.readUInt32LE(42), charset);
    if (!isDirectoryName(entry.name) && fixed.readUInt8(41) >> 4 !== SYMBOLIC_LINK) entries.push(entry);
    at += ZIP_SIZE.central + nameLength + extraLength + fixed.readUInt16LE(32);
  }
  return entries;
}

function locateDirectory(zip: Range): { offset: number; size: number } | undefined {
  const tailLength = ZIP_SIZE.zip64Locator + ZIP_SIZE.end + ZIP_SIZE.comment;
  const tailStart = Math.max(0, zip.end - zip.start - tailLength);
  const tail = Buffer.from(bytesAt(zip, tailStart, tailLength));
  const at = tail.lastIndexOf('PK\x05\x06', -ZIP_SIZE.end, 'latin1');
  if (at < 0) return undefined;
  let location = { offset: tail.readUInt32LE(at + 16), size: tail.readUInt32LE(at + 12) };
  let directoryEnd = tailStart + at;
  if (
    at >= ZIP_SIZE.zip64Locator &&
    tail.readUInt32LE(at - ZIP_SIZE.zip64Locator) === ZIP_SIGNATURE.zip64Locator
  ) {
    directoryEnd = Number(tail.readBigUInt64LE(at - 12));
    const record = bytesAt(zip, directoryEnd, ZIP_SIZE.zip64End);
    if (record.length < ZIP_SIZE.zip64End || record.readUInt32LE(0) !== ZIP_SIGNATURE.zip64End)
      return undefined;
    location = { offset: Number(record.readBigUInt64LE(48)), size: Number(record.readBigUInt64LE(40)) };
  }
  // Otherwise the record is that of a zip stored inside one that has lost its own end.
  return location.offset + location.size === directoryEnd ? location : undefined;
}

/** `variable` is the name and the extra fields that follow the fixed `header`. */
export function entryOf(
  header: Buffer,
  variable: Buffer,
  offset: number,
  charset: CharsetOverride,
): ZipEntry & { isZip64: boolean } {
  const nameLength = header.readUInt16LE(26);
  const extras = extraFields(variable.subarray(nameLength));
  const zip64 = extras.get(EXTRA.zip64);
  let used = 0;
  const widened = (value: number): number =>
    value === IN_ZIP64 && zip64 && used + 8 <= zip64.length
      ? Number(zip64.readBigUInt64LE((used += 8) - 8))
      : value;
  const name = extras.get(EXTRA.unicodePath)?.subarray(5) ?? variable.subarray(0, nameLength);
  return {
    name: nameOf(name, charset).replaceAll('\\', '/'),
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

/** Windows writes names in the code page of DOS, whose letters are below A6. Unix writes the bytes it has. */
function nameOf(bytes: Buffer, charset: CharsetOverride): string {
  if (isUtf8(bytes)) return bytes.toString();
  return decodeText(
    bytes,
    bytes.every((byte) => byte < 0xa6 || byte === 0xe1) ? 'cp437' : undefined,
    charset,
  );
}

function dosTime(date: number, time: number): number {
  const [year, month, day] = [1980 + (date >> 9), ((date >> 5) & 15) - 1, date & 31];
  return new Date(year, month, day, time >> 11, (time >> 5) & 63, (time & 31) * 2).getTime() / 1000;
}

export function isDirectoryName(name: string): boolean {
  return name.endsWith('/');
}
