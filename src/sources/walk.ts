// Goes through trees, archives and compressed files, down to the readers of messages.
import type { Stats } from 'node:fs';
import { type Range, copyAt, memoryRange } from '../mime/bytes/source';
import { Failure, isInternal } from '../system/errors';
import { statOf } from '../system/files/files';
import { once } from '../system/memo';
import { Pacer } from '../system/pacer';
import { resolve, withSlashes } from '../system/platform/paths';
import { CHUNK_SIZE } from '../system/tuning';
import type { FileGuide, FileRoute } from './file-guide';
import { type SourceFormat, formatOf } from './formats';
import { type ArchiveReader, type Decompressor, type Input, type TreeFile, below } from './input';
import type { Directory, Reading } from './layouts/layout';
import { type Fit, pathOfNames } from './layouts/layouts';
import { Readings, versionOf } from './layouts/readings';
import {
  type MessageNamer,
  NamesForOneMessage,
  type PlacedInput,
  type TreeTop,
} from './naming/message-namer';
import type { Numbering } from './naming/numbering';
import type { ReadContext } from './read-context';
import { readMbox } from './readers/mbox';
import { searchForFormat } from './recognition/recognise-file';
import type { FoundMessage, StoredMessage } from './stored-message';
import { ByteStream } from './streams/byte-stream';
import type { DiskPath, OpenStream } from './streams/disk';
import { DiskDirectory } from './trees/disk-directory';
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
} from './trees/names';

const MAX_DEPTH = 4;
const CHANGED = 'it changed while it was being read, so messages may be missing or wrong';

/** One pass over what lies at a path. What goes wrong in a file is named, and the rest goes on. */
export class Walk {
  readonly readings: Readings;
  private readonly pacer: Pacer = new Pacer();
  /** Whether an index may have spared the reading of some messages. */
  private hasTakenRoute: boolean = false;

  constructor(
    private readonly namer: MessageNamer,
    private readonly context: ReadContext,
    private readonly guide: FileGuide | undefined,
  ) {
    this.readings = new Readings(context);
  }

  /** The messages in a file of any format. A fault in it is named after whatever could be read. */
  async *file(input: PlacedInput): AsyncGenerator<StoredMessage> {
    const { content, label } = input;
    const { context } = this;
    try {
      if (input.reading?.assemble) {
        yield* this.namer.wantedOf(input.reading.assemble(), input);
        return;
      }
      const format = formatOf(input) ?? (await this.formatOfOddFile(input));
      if (format?.holds === 'messages')
        yield* this.namer.wantedOf((await format.load())(input, context), input);
      else if (format?.holds === 'files') yield* this.archive(input, await format.load());
      else if (format) yield* this.compressed(input, await format.load());
      else if (content.head !== '') context.countNonMail();
    } catch (error) {
      // Where the bytes broke off, that is the cause of whatever else is wrong with them.
      if (!content.damage || isInternal(error)) this.fail(label, error);
    }
    if (content.damage) context.fail(label, content.damage);
    if (input.hasChanged?.()) context.fail(label, CHANGED);
  }

  /** Is called when the pass has come to its end. */
  finish(label: string): void {
    const { namer, hasTakenRoute } = this;
    this.readings.finish(label, !hasTakenRoute && !namer.hasTarget && !namer.picksByNumber);
  }

  /** Asks the guide, if there is one, how a file on the disk is to be read. */
  routeFor(
    path: DiskPath,
    role: string,
    naming: string,
    reading?: Reading,
    given?: Stats,
  ): FileRoute | undefined {
    const { guide, namer, context } = this;
    if (!guide) return undefined;
    const version = versionOf(reading);
    if (typeof path !== 'string' || version === undefined || namer.hasTarget)
      return guide(undefined, context);
    const stats = given ?? statOf(path);
    const isWhole = !namer.picksByNumber;
    const route = guide(
      stats?.isFile() ? { path: resolve(path), stats, role: role + version, naming, isWhole } : undefined,
      context,
    );
    this.hasTakenRoute ||= route !== undefined;
    return route;
  }

  /** The messages in a file, as far as its route goes through them. */
  fileBy(route: FileRoute | undefined, input: PlacedInput): AsyncGenerator<StoredMessage> {
    if (!route) return this.file(input);
    const { range } = input.content;
    return route.read({
      messages: () => this.file(input),
      messagesAt: (offsets, isNeeded) => this.mboxAt(input, offsets, isNeeded),
      label: input.label,
      isLoose: ({ mailbox }) => mailbox.kind === 'file' || mailbox === input.inDirectory?.numbering.mailbox,
      offsetOf: ({ place }) => (place?.source === range?.source ? place?.start : undefined),
    });
  }

  /** The messages in the files of a directory tree or an archive, in whatever order those come. */
  async *tree(
    top: TreeTop,
    files: AsyncIterable<TreeFile> | Iterable<TreeFile>,
  ): AsyncGenerator<StoredMessage> {
    const { namer, context, readings } = this;
    const numberings = new Map<string, Numbering>();
    const labelStart = below(top.label);
    const pathStart = below(top.path);
    const above = pathOfNames(top.above);
    for await (const file of files) {
      if (this.pacer.isDue) await this.pacer.pause();
      const { directories, name } = file;
      const inner = directories.join('/');
      const inTree = withSlashes(inner === '' ? name : `${inner}/${name}`);
      const label = labelStart + inTree;
      const namedRole = file.role ?? roleOf(directories, name);
      if (!namer.isOnTheWay(label)) continue;
      if (namedRole === 'leftover') {
        context.countNonMail();
        continue;
      }
      let opened: OpenStream | undefined;
      try {
        const fit = readings.finder.fit(inner === '' ? above : `${above}/${inner}`, name);
        let reading = fit?.maySupport ? await this.readingOf(file, fit, label) : undefined;
        if (reading?.isSideFile) continue;
        const role = reading?.assemble ? 'message' : namedRole;
        const within = reading?.fillsDirectory ? directories.slice(0, -1) : directories;
        const key = mailboxDirectories(within).join('/');
        const numbering = numberings.get(key) ?? namer.directoryOf(top, { ...file, directories: within });
        numberings.set(key, numbering);
        const number = once(() => numbering.next(role === 'numbered' ? parseInt(name, 10) : undefined));
        const isTarget = namer.isTarget(label);
        // Such a file has its number whatever it holds, so it need not be opened unless it is wanted.
        const isSurelyMessage =
          role === 'message' || (role === 'numbered' && numbering.isFolder && !isYearName(name));
        if (isSurelyMessage && !isTarget && !namer.wants(numbering, number())) continue;
        if (fit && !fit.maySupport) reading = await this.readingOf(file, fit, label);
        const ownRole = isSurelyMessage ? 'message' : role;
        const mustStayWhole =
          isKnownMessage(file, role, reading) || (isSurelyMessage && !isTarget && namer.picksByNumber);
        const naming = this.guide && `${top.above.join('/')} ${numbering.mailbox.ownersName}`;
        const route =
          naming && file.path !== undefined
            ? this.routeFor(file.path, mustStayWhole ? 'whole' : ownRole, naming, reading)
            : undefined;
        if (route?.isNeedless) {
          if (!namer.wants(numbering, number())) continue;
          namer.reserveStem(numbering);
          context.countRuledOut(1);
          continue;
        }
        opened = await file.open();
        if (opened.stats && context.options.isOwnOutput?.(opened.stats, file.path as DiskPath)) continue;
        yield* this.fileBy(route, {
          label,
          path: pathStart + inTree,
          name,
          role: ownRole,
          mustStayWhole,
          content: opened.content,
          hasChanged: opened.hasChanged,
          reopen: file.isRepeatable ? async () => (await file.open()).content : undefined,
          reading,
          attachments: reading?.attachments,
          directory: () => this.directoryOf(file, label),
          trail: within.length === 0 ? top.trail : numbering.mailbox.trail,
          above: top.above,
          within,
          depth: top.depth,
          modified: opened.stats ? opened.stats.mtimeMs / 1000 : file.modified,
          inDirectory: isTarget ? undefined : { numbering, number },
        });
      } catch (error) {
        this.fail(label, error);
      } finally {
        await opened?.close();
      }
    }
  }

  private readingOf(file: TreeFile, fit: Fit, label: string): Promise<Reading | undefined> {
    const directory = this.directoryOf(file, label);
    return this.readings.of(file, fit, { label, directory, depth: file.directories.length });
  }

  private directoryOf(file: TreeFile, label: string): Directory {
    return file.directory?.() ?? DiskDirectory.around(file.path as DiskPath, label, this.context);
  }

  private async *mboxAt(
    input: PlacedInput,
    offsets: Float64Array,
    isNeeded: (ordinal: number) => boolean,
  ): AsyncGenerator<StoredMessage> {
    const range = input.content.range as Range;
    const { context } = this;
    async function* read(ordinal: number): AsyncIterable<FoundMessage> {
      const [start = 0, end = range.end] = offsets.subarray(ordinal, ordinal + 2);
      const place =
        end - start < CHUNK_SIZE ? memoryRange(copyAt(range, start, end - start)) : { ...range, start, end };
      for await (const found of readMbox({ ...input, content: ByteStream.ofRange(place) }, context))
        yield { ...found, offset: start };
    }
    try {
      yield* this.namer.wantedAt(input, offsets.length, isNeeded, read);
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

/** Whether other programs know the file as one message of a Maildir, an MH folder or a backup. */
function isKnownMessage({ directories, name }: TreeFile, role: Role, reading: Reading | undefined): boolean {
  if (reading?.facts) return true;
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
