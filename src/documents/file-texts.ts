// The text of an attached file, and of the files in it. A file has a fault unless its reader has read all of it.
import { openContainers } from '../containers/containers';
import { addEmbedded } from '../containers/embedded';
import { encryptionOf } from '../containers/encryption';
import { openForwarded } from '../containers/forwarded';
import { type Range, copiesOf, memoryRange } from '../mime/bytes/source';
import { PartBudget } from '../mime/limits';
import { type Part, descendants, fileNameOf, isPartial, isTextual } from '../mime/part';
import { decodedChunks, decodedRange, decodedSize, textChunks } from '../mime/part-content';
import { absenceOf } from '../mime/stubs';
import { messageInFile } from '../sources/readers/saved-file';
import { ByteStream } from '../sources/streams/byte-stream';
import {
  DOCUMENT_FAULTS,
  DOCUMENT_LIMITS,
  DocumentFault,
  type GuardedFormat,
} from '../system/documents/document-text';
import type { GuardedReader } from '../system/documents/guarded-reader';
import { errorCode, isInternal } from '../system/errors';
import { type ArchiveMember, kindOfZip, membersOfPacked, membersOfTar, membersOfZip } from './archives';
import { type FileKind, kindOfFile } from './file-kinds';
import { isReadableByOcr, isTiff } from './file-starts';
import { textOfMail, textOfPlainFile } from './plain-texts';

/** What could be read of one file. One archive may give several of these for itself. */
export interface FileText {
  /** The names of the files between the attached one and this, and its own. It is empty for the attached file. */
  path: string[];
  /** Whether its name is one that `filename:` finds. That of an object in a document is not. */
  isListed: boolean;
  /** The text as it is shown, which may be asked for more than once. */
  pieces?: () => Iterable<string>;
  /** Further text that is searched and not printed. */
  variants?: () => Iterable<string>;
  /** Why some or all of its text is missing, such as "is locked with a password". */
  fault?: string;
  /** Whether the fault may hide the names of files too. */
  hidesNames?: boolean;
  /** How many pictures, sounds and films have not been read: itself, or those in it. */
  media?: number;
}

export type DocumentReader = Pick<GuardedReader, 'read' | 'settings'>;
type Texts = AsyncGenerator<FileText, void, void>;
type Place = Pick<FileText, 'path' | 'isListed'>;

/** 7-Zip, RAR, Cabinet, compress and StuffIt. */
const FOREIGN_ARCHIVE = /^(7z\xbc\xaf|Rar!|MSCF|\x1f\x9d|SIT!|StuffIt)/;
const PREVIEW = /preview\.(pdf|jpg)$/i;
const WITH_NAMES: FileKind[] = ['zip', 'tar', 'packed', 'mail', 'savedMail', 'unknown'];

/** Gives the file's own text first. Without a `reader`, it only finds the names of the files in archives. */
export function textsOfFile(part: Part, reader: DocumentReader | undefined): AsyncGenerator<FileText> {
  return new FileWalk(reader).read(part, { path: [], isListed: true });
}

/** Holds all that is in one attached file to the limits. */
class FileWalk {
  private files: number = 0;
  private unpacked: number = 0;
  private characters: number = 0;

  constructor(private readonly reader: DocumentReader | undefined) {}

  async *read(original: Part, place: Place): Texts {
    const obstacle =
      place.path.length > DOCUMENT_LIMITS.depth ? DOCUMENT_FAULTS.tooDeep : obstacleIn(original);
    if (obstacle)
      return yield { ...place, fault: obstacle, hidesNames: obstacle === DOCUMENT_FAULTS.tooDeep };
    // Opening a part changes it, and the command's own tree must stay as it is.
    const context = { ...original.context, budget: new PartBudget() };
    const part: Part = { ...original, context, children: [], enclosed: undefined, wrapping: undefined };
    let hasFault = false;
    try {
      for await (const text of this.readContent(part, place)) {
        hasFault ||= text.fault !== undefined && text.path === place.path;
        yield text;
      }
      if (part.damage && !hasFault && this.reader) yield { ...place, fault: DOCUMENT_FAULTS.damaged };
    } catch (error) {
      yield { ...place, fault: faultOf(error), hidesNames: true };
    }
  }

  private async *readContent(part: Part, place: Place): Texts {
    const { kind, head } = kindOfFile(part);
    openContainers(part, 'deep');
    if (part.children.length === 0 && kind === 'mail') openForwarded(part);
    for (const child of part.children) openContainers(child, 'files');
    if (part.children.length > 0 && kind !== 'rtf') return yield* this.readMail(part, place);
    const { reader } = this;
    if (!reader && !WITH_NAMES.includes(kind)) return yield place;
    const { charset, scratch } = part.context;
    const range = (): Range => decodedRange(part, scratch);
    switch (kind) {
      case 'zip':
        return yield* this.readZip(part, range(), head, place);
      case 'tar':
        return yield* this.readMembers(part, membersOfTar(ByteStream.ofRange(range()), charset), place);
      case 'packed':
        return yield* this.readMembers(
          part,
          membersOfPacked(range(), fileNameOf(part)?.split('/').at(-1) ?? 'content', charset),
          place,
        );
      case 'media':
        if (reader?.settings.ocr && isReadableByOcr(head))
          return yield* this.readDocument(part, 'picture', place);
        return yield isTiff(head) ? { ...place, fault: DOCUMENT_FAULTS.onlyScanned } : { ...place, media: 1 };
      case 'savedMail': {
        const content = messageInFile(range(), scratch, false);
        const message = partWith(part, 'message', content, undefined);
        openForwarded(message);
        for (const child of message.children) openContainers(child, 'files');
        // A title may stand above the message.
        return yield* this.readMail(message, place, () => textChunks(part));
      }
      case 'empty':
        return yield { ...place, pieces: () => [] };
      case 'mail':
      case 'damaged':
        return yield { ...place, fault: DOCUMENT_FAULTS.damaged };
      case 'unknown':
        return yield { ...place, fault: DOCUMENT_FAULTS.unknown, hidesNames: FOREIGN_ARCHIVE.test(head) };
      case 'pdf':
      case 'compound':
      case 'xls':
      case 'xml':
      case 'rtf':
      case 'picture':
        return yield* this.readDocument(part, kind, place);
      default: {
        const { files, ...text } = textOfPlainFile(part, kind);
        yield { ...place, ...text };
        yield* this.readEmbedded(
          part,
          files.map((bytes) => ({ name: 'attachment', bytes })),
          place,
        );
      }
    }
  }

  /** A message, or another container of parts such as a winmail.dat. */
  private async *readMail(part: Part, place: Place, variants?: FileText['variants']): Texts {
    const { pieces, files } = textOfMail(part);
    const encryption = descendants(part).map(encryptionOf).find(Boolean);
    const fault = encryption ? `is encrypted with ${encryption}` : part.caveat && DOCUMENT_FAULTS.damaged;
    yield { ...place, pieces, variants, fault, hidesNames: true };
    for (const file of files) {
      this.count(0);
      yield* this.read(file, { ...place, path: [...place.path, fileNameOf(file) ?? 'part'] });
    }
  }

  private async *readZip(part: Part, zip: Range, head: string, place: Place): Texts {
    const kind = kindOfZip(zip, head);
    if (kind === 'document') return yield* this.readDocument(part, 'zip', place);
    // A foreign document often has a preview that can be read.
    if (kind === 'foreign') yield { ...place, fault: DOCUMENT_FAULTS.unknown };
    if (kind === 'foreign' && !this.reader) return;
    for await (const text of this.readMembers(part, membersOfZip(zip, part.context.charset), {
      ...place,
      isListed: place.isListed && kind === 'archive',
    })) {
      if (kind === 'archive') yield text;
      else if (text.pieces && PREVIEW.test(text.path.at(-1) ?? ''))
        yield { ...text, fault: undefined, media: 0 };
    }
  }

  private async *readMembers(archive: Part, members: AsyncIterable<ArchiveMember>, place: Place): Texts {
    yield { ...place, pieces: () => [] };
    for await (const member of members) {
      const inner = { isListed: place.isListed, path: [...place.path, member.name] };
      this.count(0);
      let content: Range;
      let damage: string | undefined;
      try {
        ({ content, damage } = await this.unpack(member, archive));
      } catch (error) {
        yield { ...inner, fault: faultOf(error) };
        continue;
      }
      yield* this.read(partWith(archive, member.name, content, damage), inner);
    }
  }

  private async unpack(
    member: ArchiveMember,
    archive: Part,
  ): Promise<{ content: Range; damage: string | undefined }> {
    const stream = await member.open();
    const draft = archive.context.scratch.begin();
    for await (const chunk of stream.chunks()) {
      this.unpacked += chunk.length;
      if (this.unpacked > DOCUMENT_LIMITS.unpackedBytes || stream.position > DOCUMENT_LIMITS.fileBytes) {
        await stream.close();
        throw new DocumentFault(DOCUMENT_FAULTS.tooLarge);
      }
      draft.add(chunk);
    }
    return { content: draft.finish(), damage: stream.damage };
  }

  private async *readDocument(part: Part, format: GuardedFormat, place: Place): Texts {
    if (!this.reader) return yield place;
    const isTooLarge =
      part.end - part.start > DOCUMENT_LIMITS.fileBytes &&
      decodedSize(part, 'exact') > DOCUMENT_LIMITS.fileBytes;
    if (isTooLarge || this.characters > DOCUMENT_LIMITS.characters)
      return yield { ...place, fault: DOCUMENT_FAULTS.tooLarge };
    const { shown, variants, faults, media, files } = await this.reader.read(
      format,
      Buffer.concat([...copiesOf(decodedChunks(part, 'exact'))]),
    );
    for (const piece of shown) this.characters += piece.length;
    yield {
      ...place,
      pieces: () => shown,
      variants: () => variants,
      fault: faults.join(', and ') || undefined,
      media,
    };
    yield* this.readEmbedded(part, files, place);
  }

  private async *readEmbedded(
    part: Part,
    files: { name: string; bytes: Uint8Array }[],
    { path }: Place,
  ): AsyncGenerator<FileText> {
    for (const { name, bytes } of files) {
      this.count(bytes.length);
      const content = memoryRange(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
      yield* this.read(partWith(part, name, content, undefined), { path: [...path, name], isListed: false });
    }
  }

  /** Counts one more file. */
  private count(bytes: number): void {
    this.unpacked += bytes;
    if (++this.files > DOCUMENT_LIMITS.files || this.unpacked > DOCUMENT_LIMITS.unpackedBytes)
      throw new DocumentFault(DOCUMENT_FAULTS.tooLarge);
  }
}

/** Why the part's own bytes are not its content. */
function obstacleIn(part: Part): string | undefined {
  if (absenceOf(part) !== undefined) return 'is absent';
  if (part.referent) return 'is an external body, which a search does not fetch';
  if (isPartial(part)) return 'is one piece of a split message';
  const encryption = encryptionOf(part);
  return encryption && `is encrypted with ${encryption}`;
}

function partWith(holder: Part, name: string, content: Range, damage: string | undefined): Part {
  const parent = { ...holder, children: [], context: { ...holder.context, budget: new PartBudget() } };
  // The type that a name suggests may be false, and a message's is taken on trust.
  const part = addEmbedded(parent, { content, name, damage });
  if (!isTextual(part) && part.type === 'message')
    Object.assign(part, { type: 'application', subtype: 'octet-stream' });
  return part;
}

/** An error of the system, such as a full disk, says nothing about the file and is thrown on. */
function faultOf(error: unknown): string {
  if (error instanceof DocumentFault) return error.message;
  const isOutOfBounds = /^ERR_(OUT_OF_RANGE|BUFFER_OUT_OF_BOUNDS)/.test(errorCode(error) ?? '');
  if ((isInternal(error) && !isOutOfBounds) || (error as Error).cause) throw error;
  return isOutOfBounds ? DOCUMENT_FAULTS.damaged : `cannot be read: ${(error as Error).message}`;
}
