// The table of things that hold messages. To add a format, write its reader and give it a row.
import { constants, fstatSync, openSync } from 'node:fs';
import { basename } from 'node:path';
import { FileSource } from '../mime/bytes/source';
import { COMPOUND_FILE_SIGNATURE, PST_SIGNATURE, TNEF_SIGNATURE } from '../outlook/signatures';
import { type Decompressor, readCompressed } from './archives/nesting';
import type { Input, Reading, Sample, SourceFormat } from './input';
import { isSeparator } from './readers/from-line';
import { readMbox, startsLikeMbox } from './readers/mbox';
import { readConverted, readMessageFile } from './readers/message-file';
import { readMmdf, startsLikeMmdf } from './readers/mmdf';
import { isUnreadableArchive } from './readers/recognition';
import { looksLikeMessage, needsConversion, refuseOtherFormats, textOf } from './readers/saved-file';
import type { StoredMessage } from './stored-message';
import { ByteStream, HEAD_SIZE } from './streams/byte-stream';
import type { DiskPath } from './streams/disk';
import { isYearName, mustBeMail } from './trees/layout';

const startsWith =
  (signature: RegExp): SourceFormat['recognises'] =>
  ({ content }) =>
    signature.test(content.head);

function compressor(
  name: string,
  suffixes: string[],
  signature: RegExp,
  load: () => Promise<Decompressor>,
): SourceFormat {
  return {
    name,
    suffixes,
    recognises: startsWith(signature),
    read: lazily(async () => {
      const decompress = await load();
      return (input, reading) => readCompressed(input, reading, decompress);
    }),
  };
}

/** The first row that recognises a file reads it. */
const FORMATS: SourceFormat[] = [
  compressor('gzip', ['gz', 'tgz'], /^\x1f\x8b\x08/, async () => (await import('./archives/gzip')).gunzip),
  // pzstd starts with a frame that is to be skipped.
  compressor(
    'zstd',
    ['zst'],
    /^(\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18)/,
    async () => (await import('./archives/zstd')).unzstd,
  ),
  compressor('xz', ['xz', 'txz'], /^\xfd7zXZ\0/, async () => (await import('./archives/xz')).unxz),
  compressor(
    'bzip2',
    ['bz2', 'tbz2'],
    /^BZh[1-9](1AY&SY|\x17rE8P)/,
    async () => (await import('./archives/bzip2')).bunzip2,
  ),
  {
    name: 'zip',
    suffixes: ['zip'],
    recognises: startsWith(/^PK(\x03\x04|\x05\x06)/),
    read: lazily(async () => (await import('./archives/zip/zip')).readZip),
  },
  {
    name: 'tar',
    suffixes: ['tar'],
    // A header has its checksum at byte 148, in octal, and is padded with zeros.
    recognises: startsWith(/^[^\0][^]{99}[ 0-7\0]{24}[^]{24}[ 0-7]{6}[ 0-7\0]{2}[^]{343}\0{12}/),
    read: lazily(async () => (await import('./archives/tar')).readTar),
  },
  {
    name: '.msg',
    suffixes: ['msg'],
    recognises: ({ content }) => content.head.startsWith(COMPOUND_FILE_SIGNATURE),
    read: lazily(async () => (await import('./readers/outlook')).readMsgFile),
  },
  {
    name: '.pst',
    suffixes: ['pst', 'ost'],
    recognises: ({ content }) => content.head.startsWith(PST_SIGNATURE),
    read: lazily(async () => (await import('./readers/outlook')).readPstFile),
  },
  {
    name: 'winmail.dat',
    suffixes: ['tnef'],
    recognises: ({ content }) => content.head.startsWith(TNEF_SIGNATURE),
    read: lazily(async () => (await import('./readers/outlook')).readTnefFile),
  },
  {
    name: 'MMDF',
    suffixes: ['mmdf'],
    recognises: ({ content }) => startsLikeMmdf(content.head),
    read: readMmdf,
  },
  {
    name: 'mbox',
    suffixes: ['mbox', 'mbx'],
    recognises: (input) =>
      mayBeMailbox(input) && startsLikeMbox(textOf(input.content.head)) && isCredibleMbox(input),
    read: (input, reading) =>
      (needsConversion(input.content.head) ? readConverted : readMbox)(input, reading),
  },
  {
    name: 'message',
    suffixes: ['eml', 'emlx', 'mht', 'mhtml'],
    recognises: (input) => mustBeMail(input) || looksLikeMessage(input.content.head),
    read: readMessageFile,
  },
];

const MAIL_SUFFIX = new RegExp(`\\.(${FORMATS.flatMap((format) => format.suffixes).join('|')})$`, 'i');

/** Whether a name ends like that of a file of mail, or an archive. */
export function hasMailSuffix(name: string): boolean {
  return MAIL_SUFFIX.test(name);
}

/** The messages in a file of any format. A fault in it is named, after whatever could be read. */
export async function* readInput(input: Input, reading: Reading): AsyncGenerator<StoredMessage> {
  const { content, label, enrol, role } = input;
  // Mail programs leave an empty file for a folder with nothing in it.
  const isEmptyMailbox = content.head.trim() === '' && enrol !== undefined && role !== 'message';
  const format = isEmptyMailbox ? undefined : FORMATS.find((each) => each.recognises(input));
  try {
    if (format) yield* format.read(input, reading);
    else if (isUnreadableArchive(content.head)) refuseOtherFormats(content.head);
    else if (!isEmptyMailbox) reading.passOver();
  } catch (error) {
    // Where the bytes broke off, that is the cause of whatever else is wrong with them.
    if (!content.damage) reading.fail(label, error);
  }
  if (content.damage) reading.fail(label, content.damage);
}

/** Whether a file on the disk is mail, or an archive that may hold some. */
export function mayHoldMail(path: DiskPath): boolean {
  try {
    const fd = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
    const source = new FileSource(fd, Math.min(fstatSync(fd).size, HEAD_SIZE));
    try {
      const content = ByteStream.ofRange({ source, start: 0, end: source.size });
      const name = basename(path.toString());
      const format = FORMATS.find((each) => each.recognises({ content, name, role: 'unknown' }));
      // Office documents are zip archives or compound files too.
      return format !== undefined && (!['zip', '.msg'].includes(format.name) || hasMailSuffix(name));
    } finally {
      source.close();
    }
  } catch {
    return false;
  }
}

/** A message that has a file to itself may start with a `From ` line, but is never split at another. */
function mayBeMailbox({ role, name }: Sample): boolean {
  return role !== 'message' && (role !== 'numbered' || isYearName(name));
}

/** A note or a poem may start with the word "From" as well. */
function isCredibleMbox(input: Sample): boolean {
  if (mustBeMail(input)) return true;
  const [line = '', ...rest] = textOf(input.content.head)
    .trimStart()
    .split(/(?<=\n)/);
  return line.length >= HEAD_SIZE || isSeparator(line, rest.join(''));
}

/** A format's code is loaded only once a file of that format is met. */
function lazily(load: () => Promise<SourceFormat['read']>): SourceFormat['read'] {
  return async function* (input, reading) {
    yield* (await load())(input, reading);
  };
}
