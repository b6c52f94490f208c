// Goes through trees, archives and compressed files, down to the readers of messages.
import type { Stats } from 'node:fs';
import { resolve } from 'node:path';
import { CHUNK_SIZE, copyAt, memoryRange } from '../mime/bytes/source';
import { Failure, isInternal } from '../system/errors';
import { statOf } from '../system/files/files';
import { once } from '../system/memo';
import { Pacer } from '../system/pacer';
import { type SourceFormat, formatOf } from './formats';
import {
  type ArchiveReader,
  type Decompressor,
  type FoundMessage,
  type Input,
  type TreeFile,
  below,
} from './input';
import { recorded, withoutRuledOut } from './indexed-reading';
import { type FileReading, type KnownFile, NOTHING_NEEDED } from './known-files';
import { type MessageNamer, NamesForOneMessage, type PlacedInput, type TreeTop } from './message-namer';
import type { Numbering } from './numbering';
import type { ReadContext } from './read-context';
import { readMbox } from './readers/mbox';
import { searchForFormat } from './recognise-file';
import type { StoredMessage } from './stored-message';
import { ByteStream } from './streams/byte-stream';
import type { DiskPath, OpenStream } from './streams/disk';
import {
  type Role,
  folderName,
  isMaildirName,
  isMessageName,
  isYearName,
  mailboxDirectories,
  maildirDepth,
  roleOf,
  withoutCompression,
} from './trees/layout';

const MAX_DEPTH = 4;
const CHANGED = 'it changed while it was being read, so messages may be missing or wrong';

/** One pass over what lies at a path. What goes wrong in a file is named, and the rest goes on. */
export class Walk {
  private readonly pacer: Pacer = new Pacer();

  constructor(
    private readonly namer: MessageNamer,
    private readonly context: ReadContext,
  ) {}

  /** The messages in a file of any format. A fault in it is named after whatever could be read. */
  async *file(input: PlacedInput): AsyncGenerator<StoredMessage> {
    const { content, label } = input;
    const { context } = this;
    try {
      const format = formatOf(input) ?? (await this.formatOfOddFile(input));
      if (format?.holds === 'messages')
        yield* this.namer.wantedOf((await format.load())(input, context), input);
      else if (format?.holds === 'files') yield* this.archive(input, await format.load());
      else if (format) yield* this.compressed(input, await format.load());
      else if (content.head !== '') context.passOver();
    } catch (error) {
      // Where the bytes broke off, that is the cause of whatever else is wrong with them.
      if (!content.damage || isInternal(error)) this.fail(label, error);
    }
    if (content.damage) context.fail(label, content.damage);
    if (input.hasChanged?.()) context.fail(label, CHANGED);
  }

  /** Undefined where no index can help. Apple Mail's partial messages depend on other files. */
  readingOf(
    path: DiskPath | undefined,
    role: string,
    naming: string,
    given?: Stats,
  ): FileReading | undefined {
    if (
      !this.context.index ||
      typeof path !== 'string' ||
      path.includes('.partial.emlx') ||
      this.namer.hasTarget
    )
      return undefined;
    const stats = given ?? statOf(path);
    return stats?.isFile()
      ? { path: resolve(path), stats, role, naming, isWhole: !this.namer.picksByNumber }
      : undefined;
  }

  /** As `file`, with the help of an index, or for its sake. */
  fileOnDisk(
    reading: FileReading | undefined,
    known: KnownFile | undefined,
    input: PlacedInput,
  ): AsyncGenerator<StoredMessage> {
    const { context } = this;
    const recorder = reading && !known ? context.index?.record?.(reading) : undefined;
    if (recorder) return recorded(this.file(input), input, recorder, context);
    // A file that cannot be indexed is read by each run.
    if (!reading && context.index?.record) return withoutRuledOut(this.file(input), NOTHING_NEEDED, context);
    if (known?.form === 'mbox') return this.knownMbox(input, known);
    return known && reading?.isWhole ? withoutRuledOut(this.file(input), known, context) : this.file(input);
  }

  /** The messages in the files of a directory tree or an archive, in whatever order those come. */
  async *tree(
    top: TreeTop,
    files: AsyncIterable<TreeFile> | Iterable<TreeFile>,
  ): AsyncGenerator<StoredMessage> {
    const { namer, context } = this;
    const numberings = new Map<string, Numbering>();
    const [labelStart, pathStart] = [below(top.label), below(top.path)];
    for await (const file of files) {
      if (this.pacer.isDue) await this.pacer.pause();
      const { directories, name } = file;
      const inTree = directories.length === 0 ? name : `${directories.join('/')}/${name}`;
      const label = labelStart + inTree;
      const role = file.role ?? roleOf(directories, name);
      if (!namer.isOnTheWay(label)) continue;
      if (role === 'leftover') {
        context.passOver();
        continue;
      }
      const key = mailboxDirectories(directories).join('/');
      const numbering = numberings.get(key) ?? namer.directoryOf(top, file);
      numberings.set(key, numbering);
      const number = once(() => numbering.next(role === 'numbered' ? parseInt(name, 10) : undefined));
      const isTarget = namer.isTarget(label);
      // Such a file has its number whatever it holds, so it need not be opened unless it is wanted.
      const isSurelyMessage =
        role === 'message' || (role === 'numbered' && numbering.isFolder && !isYearName(name));
      if (isSurelyMessage && !isTarget && !namer.wants(numbering, number())) continue;
      const ownRole = isSurelyMessage ? 'message' : role;
      const mustStayWhole =
        isKnownMessage(file, role) || (isSurelyMessage && !isTarget && namer.picksByNumber);
      const reading =
        context.index &&
        this.readingOf(
          file.path,
          mustStayWhole ? 'whole' : ownRole,
          `${top.above.join('/')} ${numbering.mailbox.ownersName}`,
        );
      const known = reading && context.index?.lookUp(reading);
      if (known?.form === 'message' && known.isClean && known.rulesOut(0)) {
        if (!namer.wants(numbering, number())) continue;
        namer.passOver(numbering);
        context.countRuledOut(1);
        continue;
      }
      let opened: OpenStream | undefined;
      try {
        opened = await file.open();
        if (opened.stats && context.options.isOwnOutput?.(opened.stats)) continue;
        const read = (input: PlacedInput): AsyncGenerator<StoredMessage> =>
          file.path ? this.fileOnDisk(reading, known, input) : this.file(input);
        yield* read({
          label,
          path: pathStart + inTree,
          name,
          role: ownRole,
          mustStayWhole,
          content: opened.content,
          hasChanged: opened.hasChanged,
          reopen: file.isRepeatable ? async () => (await file.open()).content : undefined,
          attachments: file.attachments,
          trail: directories.length === 0 ? top.trail : numbering.mailbox.trail,
          above: top.above,
          within: directories,
          depth: top.depth,
          modified: opened.stats ? opened.stats.mtimeMs / 1000 : file.modified,
          inDirectory: isTarget ? undefined : { numbering, number },
          flagsOf: file.flagsOf,
        });
      } catch (error) {
        this.fail(label, error);
      } finally {
        await opened?.close();
      }
    }
  }

  private async *knownMbox(input: PlacedInput, known: KnownFile): AsyncGenerator<StoredMessage> {
    const { range } = input.content;
    const offsets = known.offsets();
    if (!range || !offsets) {
      yield* this.namer.picksByNumber
        ? this.file(input)
        : withoutRuledOut(this.file(input), known, this.context);
      return;
    }
    const read = (ordinal: number): AsyncIterable<FoundMessage> => {
      const [start = 0, end = range.end] = offsets.subarray(ordinal, ordinal + 2);
      const place =
        end - start < CHUNK_SIZE ? memoryRange(copyAt(range, start, end - start)) : { ...range, start, end };
      return readMbox({ ...input, content: ByteStream.ofRange(place) }, this.context);
    };
    try {
      yield* this.namer.wantedAt(known, input, read, this.context);
    } catch (error) {
      this.fail(input.label, error);
    }
    if (input.hasChanged?.()) this.context.fail(input.label, CHANGED);
  }

  private async formatOfOddFile(input: PlacedInput): Promise<SourceFormat | undefined> {
    const format = await searchForFormat(input);
    if (format)
      this.context.fail(input.label, 'its start is damaged or missing, so only what follows that is read');
    return format;
  }

  private archive(input: PlacedInput, read: ArchiveReader): AsyncGenerator<StoredMessage> {
    const { label, path, inDirectory, isDecompressed } = input;
    const trail = inDirectory ? [...input.trail, folderName(input.name)] : input.trail;
    // A .tar.gz is one archive, not two.
    const depth = isDecompressed ? input.depth : depthInside(input);
    return this.tree(
      { label, path, trail, above: [], depth },
      read({ ...input, reopen: reopenerOf(input) }, this.context),
    );
  }

  /** A compressed file is read as the one file that is in it, under the same label. */
  private async *compressed(input: PlacedInput, decompress: Decompressor): AsyncGenerator<StoredMessage> {
    const depth = depthInside(input);
    const content = await ByteStream.ofChunks(decompress(input.content));
    const reopen = reopenerOf(input);
    try {
      yield* this.file({
        ...input,
        name: withoutCompression(input.name),
        depth,
        isDecompressed: true,
        hasChanged: undefined,
        content,
        reopen: reopen && (async () => ByteStream.ofChunks(decompress(await reopen()))),
      });
    } finally {
      await content.close();
    }
  }

  private fail(label: string, error: unknown): void {
    if (error instanceof NamesForOneMessage) throw error;
    this.context.fail(label, error);
  }
}

/** Whether other programs know the file as one message of a Maildir or an MH folder. */
function isKnownMessage({ directories, name, flagsOf }: TreeFile, role: Role): boolean {
  if (role === 'numbered') return flagsOf !== undefined;
  return role === 'message' && (maildirDepth(directories) > 0 || !isMessageName(name)) && isMaildirName(name);
}

function reopenerOf({ content: { range }, reopen }: Input): Input['reopen'] {
  return range ? () => ByteStream.ofRange(range) : reopen;
}

/** The depth of what is inside `input`. An archive that holds itself ends here. */
function depthInside({ depth }: PlacedInput): number {
  if (depth >= MAX_DEPTH)
    throw new Failure(`archives are nested deeper than the limit of ${MAX_DEPTH} levels, so it was not read`);
  return depth + 1;
}
