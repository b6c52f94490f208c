// The files in an attached zip or tar, and the one in a file that is only packed.
import type { Range } from '../mime/bytes/source';
import type { CharsetOverride } from '../mime/charsets/charsets';
import { COMPRESSIONS } from '../sources/archives/compressions';
import { entriesOf } from '../sources/archives/tar/entries';
import { TAR_BLOCK, hasTarChecksum } from '../sources/archives/tar/tar-checksum';
import { ZIP_FLAG, centralDirectory, isDirectoryEntry } from '../sources/archives/zip/records';
import { streamedMembers } from '../sources/archives/zip/streamed';
import { openListed, refuseOverlap } from '../sources/archives/zip/zip';
import { ByteStream } from '../sources/streams/byte-stream';
import { DOCUMENT_FAULTS, DocumentFault } from '../system/documents/document-text';

/** Its bytes can be had only until the next is asked for. */
export interface ArchiveMember {
  name: string;
  open(): Promise<ByteStream> | ByteStream;
}

/** The members by which a zip is a document of Office or OpenDocument. */
const MAIN_MEMBER = /^(word\/document\d*\.xml|xl\/workbook\.(xml|bin)|ppt\/presentation\.xml)$/i;
/** Members that give away a document that cannot be read: Apple's Pages, Numbers and Keynote, Visio and XPS. */
const FOREIGN_MEMBER = /^(Index\/Document\.iwa|Index\.zip|index\.apxl|\[Content_Types\]\.xml)$/;
const DOCUMENT_START = /\[Content_Types\]\.xml|mimetypeapplication|word\/|xl\/|ppt\//;
/** What macOS and Windows leave in a folder. */
const CLUTTER = /(^|\/)(__MACOSX\/(.*\/)?\._[^/]*|\.DS_Store|Thumbs\.db)$/;
const PACKED_SUFFIX = /\.(gz|zst|xz|bz2)$/i;

export function kindOfZip(zip: Range, head: string): 'document' | 'foreign' | 'archive' {
  const names = centralDirectory(zip, undefined)?.map(({ name }) => name);
  if (!names) return DOCUMENT_START.test(head) ? 'document' : 'archive';
  const isOpenDocument =
    names.includes('content.xml') &&
    (names.length === 1 || names.includes('mimetype') || names.includes('META-INF/manifest.xml'));
  if (isOpenDocument || names.some((name) => MAIN_MEMBER.test(name))) return 'document';
  return names.some((name) => FOREIGN_MEMBER.test(name)) ? 'foreign' : 'archive';
}

export async function* membersOfZip(
  zip: Range,
  charset: CharsetOverride,
): AsyncGenerator<ArchiveMember, void, void> {
  const entries = centralDirectory(zip, charset);
  if (!entries) {
    yield* streamedMembers(ByteStream.ofRange(zip), charset);
    return;
  }
  refuseOverlap(zip, entries);
  for (const entry of entries) {
    if (isDirectoryEntry(entry) || CLUTTER.test(entry.name)) continue;
    const isLocked = entry.flags & ZIP_FLAG.encrypted;
    yield {
      name: entry.name,
      open: () =>
        isLocked ? Promise.reject(new DocumentFault(DOCUMENT_FAULTS.locked)) : openListed(zip, entry),
    };
  }
}

export async function* membersOfTar(
  content: ByteStream,
  charset: CharsetOverride,
): AsyncGenerator<ArchiveMember, void, void> {
  let isDamaged = false;
  for await (const entry of entriesOf(content, charset, (severity) => (isDamaged ||= severity === 'error')))
    if (entry.linkedTo === undefined && !CLUTTER.test(entry.name)) yield entry;
  if (isDamaged || content.damage) throw new DocumentFault(DOCUMENT_FAULTS.damaged);
}

/** A packed tar gives its own members. */
export async function* membersOfPacked(
  packed: Range,
  name: string,
  charset: CharsetOverride,
): AsyncGenerator<ArchiveMember, void, void> {
  const outer = ByteStream.ofRange(packed);
  const unpack = await COMPRESSIONS.find(({ start }) => start.test(outer.head))?.load();
  if (!unpack) throw new DocumentFault(DOCUMENT_FAULTS.unknown);
  const content = await ByteStream.ofChunks(unpack(outer));
  try {
    const isTar = content.head.length >= TAR_BLOCK && hasTarChecksum(content.head.slice(0, TAR_BLOCK));
    if (isTar) yield* membersOfTar(content, charset);
    else yield { name: name.replace(PACKED_SUFFIX, ''), open: () => content };
  } finally {
    await content.close();
  }
}
