// The table of things that hold messages. To add a format, write its reader and give it a row.
import { basename } from 'node:path';
import { memoryRange } from '../mime/bytes/source';
import { COMPOUND_FILE_SIGNATURE, PST_SIGNATURE, TNEF_SIGNATURE } from '../outlook/signatures';
import { hasTarChecksum } from './archives/tar/tar-checksum';
import type { ArchiveReader, Decompressor, Input, MessageReader } from './input';
import { isSeparator } from './readers/from-line';
import { startsLikeMbox } from './readers/mbox';
import { readAnyMbox, readMessageFile } from './readers/message-file';
import { readMmdf, startsLikeMmdf } from './readers/mmdf';
import { looksLikeMessage, textOf } from './readers/saved-file';
import { ByteStream, HEAD_SIZE } from './streams/byte-stream';
import { type DiskPath, headOnDisk } from './streams/disk';
import { isYearName, mustBeMail } from './trees/layout';

/** What a format is recognised by. */
export type Sample = Pick<Input, 'content' | 'name' | 'role'>;

/** A format's code is loaded only once a file of that format is met. */
export type SourceFormat = {
  /** What such files are usually called. A name only tells a path from a sequence, never the format. */
  suffixes: string[];
  /** Looks at the first bytes, in `content.head`. */
  recognises(sample: Sample): boolean;
  /** Whether Office documents start the same way, so that the first bytes alone do not promise mail. */
  isUsedByDocuments?: boolean;
} & (
  | { holds: 'messages'; load(): Promise<MessageReader> | MessageReader }
  | { holds: 'files'; load(): Promise<ArchiveReader> }
  | { holds: 'one file'; load(): Promise<Decompressor> }
);

const GZIP_START = /^\x1f\x8b\x08/;
/** pzstd starts with a frame that is to be skipped. */
const ZSTD_START = /^(\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18)/;
const XZ_START = /^\xfd7zXZ\0/;
/** The size of its blocks, and then the mark of a block or of the end. */
const BZIP2_START = /^BZh[1-9](1AY&SY|\x17rE8P)/;
/** The header of a member, the end of an empty archive, or a mark of splitting (APPNOTE 8.5.3 and 8.5.4). */
const ZIP_START = /^PK(\x03\x04|\x05\x06|(\x07\x08|00)PK\x03\x04)/;

const startsWith =
  (signature: RegExp | string): SourceFormat['recognises'] =>
  ({ content: { head } }) =>
    typeof signature === 'string' ? head.startsWith(signature) : signature.test(head);

/** The first row that recognises a file reads it. */
const FORMATS: readonly SourceFormat[] = [
  {
    suffixes: ['gz', 'tgz'],
    recognises: startsWith(GZIP_START),
    holds: 'one file',
    load: async () => (await import('./archives/gzip')).gunzip,
  },
  {
    suffixes: ['zst'],
    recognises: startsWith(ZSTD_START),
    holds: 'one file',
    load: async () => (await import('./archives/zstd')).unzstd,
  },
  {
    suffixes: ['xz', 'txz'],
    recognises: startsWith(XZ_START),
    holds: 'one file',
    load: async () => (await import('./archives/xz')).unxz,
  },
  {
    suffixes: ['bz2', 'tbz2'],
    recognises: startsWith(BZIP2_START),
    holds: 'one file',
    load: async () => (await import('./archives/bzip2')).bunzip2,
  },
  {
    suffixes: ['zip'],
    recognises: startsWith(ZIP_START),
    isUsedByDocuments: true,
    holds: 'files',
    load: async () => (await import('./archives/zip/zip')).readZip,
  },
  {
    suffixes: ['tar'],
    recognises: ({ content }) => hasTarChecksum(content.head),
    holds: 'files',
    load: async () => (await import('./archives/tar/tar')).readTar,
  },
  {
    suffixes: ['msg'],
    recognises: startsWith(COMPOUND_FILE_SIGNATURE),
    isUsedByDocuments: true,
    holds: 'messages',
    load: async () => (await import('./readers/outlook')).readMsgFile,
  },
  {
    suffixes: ['pst', 'ost'],
    recognises: startsWith(PST_SIGNATURE),
    holds: 'messages',
    load: async () => (await import('./readers/outlook')).readPstFile,
  },
  {
    suffixes: ['tnef'],
    recognises: startsWith(TNEF_SIGNATURE),
    holds: 'messages',
    load: async () => (await import('./readers/outlook')).readTnefFile,
  },
  {
    suffixes: ['mmdf'],
    recognises: ({ content }) => startsLikeMmdf(content.head),
    holds: 'messages',
    load: () => readMmdf,
  },
  {
    suffixes: ['mbox', 'mbx'],
    recognises: (input) =>
      mayBeMailbox(input) && startsLikeMbox(textOf(input.content.head)) && isCredibleMbox(input),
    holds: 'messages',
    load: () => readAnyMbox,
  },
  {
    suffixes: ['eml', 'emlx', 'mht', 'mhtml'],
    recognises: (input) => mustBeMail(input) || looksLikeMessage(input.content.head),
    holds: 'messages',
    load: () => readMessageFile,
  },
];

const MAIL_SUFFIX = new RegExp(`\\.(${FORMATS.flatMap((format) => format.suffixes).join('|')})$`, 'i');

export function formatOf(sample: Sample): SourceFormat | undefined {
  return FORMATS.find((each) => each.recognises(sample));
}

/** Whether a name ends like that of a file of mail, or an archive. */
export function hasMailSuffix(name: string): boolean {
  return MAIL_SUFFIX.test(name);
}

/** Whether a file on the disk is mail, or an archive that may hold some. */
export function mayHoldMail(path: DiskPath): boolean {
  const head = headOnDisk(path);
  const name = basename(path.toString());
  const format = head && formatOf({ content: ByteStream.ofRange(memoryRange(head)), name, role: 'unknown' });
  return format !== undefined && (!format.isUsedByDocuments || hasMailSuffix(name));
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
