// The table of things that hold messages. To add a format, write its reader and give it a row.
import { memoryRange, peek } from '../mime/bytes/source';
import { COMPOUND_FILE_SIGNATURE, PST_SIGNATURE, TNEF_SIGNATURE } from '../outlook/signatures';
import { basename } from '../system/platform/paths';
import { COMPRESSIONS } from './archives/compressions';
import { hasLaterTarHeader, hasTarChecksum } from './archives/tar/tar-checksum';
import type { ArchiveReader, Decompressor, Input, MessageReader } from './input';
import { isSeparator } from './readers/from-line';
import { firstMessageIn } from './readers/further-messages';
import { startsLikeMbox } from './readers/mbox';
import { readAnyMbox, readMessageFile } from './readers/message-file';
import { readMmdf, startsLikeMmdf } from './readers/mmdf';
import { looksLikeMessage, startsLikeMessage, textOf } from './readers/saved-file';
import { unreadFormatOf } from './recognition/other-formats';
import { ByteStream, HEAD_SIZE } from './streams/byte-stream';
import { type DiskPath, headOnDisk } from './streams/disk';
import { isContainerName, isYearName, mustBeMail, roleOf } from './trees/names';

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
  /** For a format that can be read without its first bytes: whether a longer `start` of a file shows it. */
  recognisesDamaged?(start: string, sample: Sample): boolean;
} & (
  | { holds: 'messages'; load(): Promise<MessageReader> | MessageReader }
  | { holds: 'files'; load(): Promise<ArchiveReader> }
  | { holds: 'one file'; load(): Promise<Decompressor> }
);

/** The header of a member, the end of an empty archive, or a mark of splitting (APPNOTE 8.5.3 and 8.5.4). */
const ZIP_START = /^PK(\x03\x04|\x05\x06|(\x07\x08|00)PK\x03\x04)/;

/** The version, the size of the line before each message, and the time at which the file was made. */
const DBOX_START = /^2 M[\da-f]{1,3} C[\da-f]+\n/;
const OLM_FIRST_MEMBER = /^(Categories\.xml$|Local\/|Accounts\/)/;
const OLM_DIRECTORY = '/com.microsoft.__';
const OLM_TAIL = 65_536;
/** The record that ends a zip, with room for a comment. */
const ZIP_END_SIZE = 1024;

const startsWith =
  (signature: RegExp | string): SourceFormat['recognises'] =>
  ({ content: { head } }) =>
    typeof signature === 'string' ? head.startsWith(signature) : signature.test(head);

/** The first row that recognises a file reads it. */
const FORMATS: readonly SourceFormat[] = [
  ...COMPRESSIONS.map(({ suffixes, start, load }): SourceFormat => ({
    suffixes,
    recognises: startsWith(start),
    holds: 'one file',
    load,
  })),
  {
    suffixes: ['olm'],
    recognises: (sample) => ZIP_START.test(sample.content.head) && isOlm(sample),
    holds: 'messages',
    load: async () => (await import('./readers/olm')).readOlmFile,
  },
  {
    suffixes: ['zip'],
    recognises: startsWith(ZIP_START),
    recognisesDamaged: (start, { name, content }) =>
      /\.zip$/i.test(name) && (start.includes('PK\x03\x04') || hasZipEnd(content)),
    isUsedByDocuments: true,
    holds: 'files',
    load: async () => (await import('./archives/zip/zip')).readZip,
  },
  {
    suffixes: ['tar'],
    recognises: ({ content }) => hasTarChecksum(content.head),
    recognisesDamaged: hasLaterTarHeader,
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
    suffixes: [],
    recognises: startsWith(DBOX_START),
    holds: 'messages',
    load: async () => (await import('./readers/dbox')).readDbox,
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
    recognisesDamaged: (start) => firstMessageIn(start) >= 0,
    holds: 'messages',
    load: () => readAnyMbox,
  },
  {
    suffixes: ['eml', 'emlx', 'mht', 'mhtml'],
    recognises: ({ content: { head }, name, role }) =>
      mustBeMail({ role }) && !isContainerName(name) ? startsLikeMessage(head) : looksLikeMessage(head),
    holds: 'messages',
    load: () => readMessageFile,
  },
];

const MAIL_SUFFIX = new RegExp(`\\.(${FORMATS.flatMap((format) => format.suffixes).join('|')})$`, 'i');

export function formatOf(sample: Sample): SourceFormat | undefined {
  return FORMATS.find((each) => each.recognises(sample));
}

/** For a file whose first bytes are those of nothing known. */
export function formatBehindDamage(start: string, sample: Sample): SourceFormat | undefined {
  return FORMATS.find((each) => each.recognisesDamaged?.(start, sample));
}

/** Whether a name ends like that of a file of mail, or an archive. */
export function hasMailSuffix(name: string): boolean {
  return MAIL_SUFFIX.test(name);
}

/** Whether a file on the disk is mail, or an archive that may hold some. */
export function mayHoldMail(path: DiskPath): boolean {
  const head = headOnDisk(path);
  const name = basename(path.toString());
  if (head && unreadFormatOf(head.toString('latin1'), name)) return true;
  const format = head && formatOf({ content: ByteStream.ofRange(memoryRange(head)), name, role: 'unknown' });
  return format
    ? !format.isUsedByDocuments || hasMailSuffix(name)
    : roleOf([], name) === 'mail' && Boolean(head?.length);
}

/** Outlook for Mac starts with its categories or its folders, and its own directories stand among the last names. */
function isOlm({ content: { head, range }, name }: Sample): boolean {
  const firstName = head.slice(30, 30 + head.charCodeAt(26));
  if (!OLM_FIRST_MEMBER.test(firstName) && !/\.olm$/i.test(name)) return false;
  const tail = range ? peek(range, Math.max(range.start, range.end - OLM_TAIL), OLM_TAIL) : '';
  return firstName === 'Categories.xml' || head.includes(OLM_DIRECTORY) || tail.includes(OLM_DIRECTORY);
}

function hasZipEnd({ range }: ByteStream): boolean {
  return (
    range !== undefined &&
    peek(range, Math.max(range.start, range.end - ZIP_END_SIZE), ZIP_END_SIZE).includes('PK\x05\x06')
  );
}

/** A message that has a file to itself may start with a `From ` line. Its reader looks for further ones. */
function mayBeMailbox({ role, name }: Sample): boolean {
  return role !== 'message' && (role !== 'numbered' || isYearName(name));
}

/** A note or a poem may start with the word "From" as well. */
function isCredibleMbox(input: Sample): boolean {
  if (mustBeMail(input) && !isContainerName(input.name)) return true;
  const [line = '', ...rest] = textOf(input.content.head)
    .trimStart()
    .split(/(?<=\n)/);
  return line.length >= HEAD_SIZE || isSeparator(line, rest.join(''));
}
