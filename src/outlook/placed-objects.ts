// Files and pictures that were placed in a Rich Text message, out of their OLE containers ([MS-OLEDS]).
import { memoryRange } from '../mime/bytes/source';
import { decodeText } from '../mime/charsets/charsets';
import { suffixesFor } from '../mime/file-signatures';
import { baseName } from '../system/files/file-names';
import { ByteReader } from './byte-reader';
import { unlessDamaged } from './damage';
import { bytesOf } from './mapi/item';
import { CompoundFile, type Storage } from './msg/compound-file';
import { COMPOUND_FILE_SIGNATURE } from './signatures';

export interface PlacedFile {
  /** Its own name, if the container has kept that. */
  name?: string;
  /** With its dot. It is empty if the kind of file is unknown. */
  suffix: string;
  bytes: Buffer;
}

/** A document of these kinds is itself a compound file, and is known by its main stream. */
const DOCUMENT_STREAMS = {
  WordDocument: '.doc',
  Workbook: '.xls',
  Book: '.xls',
  'PowerPoint Document': '.ppt',
  VisioDocument: '.vsd',
};
/** The streams that hold a whole file: a picture, a PDF, or a newer Office document. */
const FILE_STREAMS = ['CONTENTS', 'Contents', 'Package', 'package_stream'];
const NATIVE_STREAM = '\x01Ole10Native';
const ZIPPED_DOCUMENTS = {
  'word/document': '.docx',
  'xl/workbook': '.xlsx',
  'ppt/presentation': '.pptx',
  'opendocument.text': '.odt',
  'opendocument.spreadsheet': '.ods',
};
const OLE1_START = /^\x01\x05\0\0\x02\0\0\0/;
/** The formats of the Windows clipboard in which a picture is kept. */
const CLIPBOARD = { metafile: 3, bitmap: 8, enhancedMetafile: 14 };
const BITMAP_FILE_HEADER = 14;

/** Undefined if the object holds nothing that is better than the object itself. */
export function fileInObject(object: Buffer, charset: string | undefined): PlacedFile | undefined {
  return unlessDamaged(() => {
    const head = object.toString('latin1', 0, 8);
    if (head === COMPOUND_FILE_SIGNATURE) return fileInStorage(object, charset);
    if (!OLE1_START.test(head)) return undefined;
    // 2.2.5: the class, the topic and the item come before the data.
    const reader = new ByteReader(object, 8);
    for (let name = 0; name < 3; name++) reader.counted(4);
    const native = reader.counted(4);
    return native.toString('latin1', 0, 8) === COMPOUND_FILE_SIGNATURE
      ? fileInStorage(native, charset)
      : nativeFile(native, charset);
  });
}

/** A bitmap as Windows holds it in memory lacks only the header of a .bmp file. */
export function bitmapFile(bitmap: Buffer): Buffer {
  const headerSize = bitmap.readUInt32LE(0);
  const bits = bitmap.readUInt16LE(14);
  const compression = bitmap.readUInt32LE(16);
  const colours = bitmap.readUInt32LE(32);
  const masks = compression === 3 && headerSize === 40 ? 12 : 0;
  const palette = 4 * (colours || (bits <= 8 ? 2 ** bits : 0));
  const header = Buffer.alloc(BITMAP_FILE_HEADER);
  header.write('BM');
  header.writeUInt32LE(BITMAP_FILE_HEADER + bitmap.length, 2);
  header.writeUInt32LE(BITMAP_FILE_HEADER + headerSize + masks + palette, 10);
  return Buffer.concat([header, bitmap]);
}

function fileInStorage(object: Buffer, charset: string | undefined): PlacedFile | undefined {
  const { streams } = new CompoundFile(memoryRange(object)).root();
  const document = Object.entries(DOCUMENT_STREAMS).find(([name]) => streams.has(name));
  return document && !streams.has(NATIVE_STREAM)
    ? { suffix: document[1], bytes: object }
    : fileInStreams(streams, charset);
}

/** The file that an object only wraps. It throws if the object is damaged. */
export function fileInStreams(
  streams: Storage['streams'],
  charset: string | undefined,
): PlacedFile | undefined {
  const native = streams.get(NATIVE_STREAM);
  if (native) return nativeFile(new ByteReader(bytesOf(native)).counted(4), charset);
  const whole = FILE_STREAMS.find((name) => streams.has(name));
  if (whole) return knownFile(bytesOf(streams.get(whole)));
  // Where the object has data of its own, its picture is only a preview.
  const isOnlyPicture = [...streams.keys()].every((name) => name < ' ');
  const presentation = streams.get('\x02OlePres000');
  return isOnlyPicture && presentation ? pictureIn(bytesOf(presentation)) : undefined;
}

/** The data of Paint is a picture file. That of the Packager has names and paths around its file. */
function nativeFile(native: Buffer, charset: string | undefined): PlacedFile | undefined {
  if (native.readUInt16LE(0) !== 2) return knownFile(native);
  const reader = new ByteReader(native, 2);
  const label = reader.terminated();
  const path = reader.terminated();
  const isLink = reader.number(4) >> 16 !== 3;
  if (isLink) return undefined;
  reader.counted(4);
  const bytes = reader.counted(4);
  // Newer versions of Windows add the temporary path, the label and the path in Unicode.
  const wideLabel = unlessDamaged(() => [reader.counted(4, 2), reader.counted(4, 2)][1]?.toString('utf16le'));
  const name = baseName(wideLabel || decodeText(label.length > 0 ? label : path, charset, undefined));
  return { name, suffix: '', bytes };
}

/** 2.3.4: the format, the device, six numbers and the picture. */
function pictureIn(presentation: Buffer): PlacedFile | undefined {
  const reader = new ByteReader(presentation, 4);
  const format = reader.number(4);
  reader.take(Math.max(0, reader.number(4) - 4) + 24);
  const bytes = reader.counted(4);
  if (format === CLIPBOARD.bitmap) return { suffix: '.bmp', bytes: bitmapFile(bytes) };
  return format === CLIPBOARD.metafile || format === CLIPBOARD.enhancedMetafile
    ? knownFile(bytes)
    : undefined;
}

function knownFile(bytes: Buffer): PlacedFile | undefined {
  const [suffix] = suffixesFor(bytes.toString('latin1', 0, 64));
  const document =
    suffix === 'zip'
      ? Object.entries(ZIPPED_DOCUMENTS).find(([member]) => bytes.includes(member))
      : undefined;
  return suffix === undefined ? undefined : { suffix: document?.[1] ?? `.${suffix}`, bytes };
}
