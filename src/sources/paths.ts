// The messages at a path of the command line. Nothing there is ever changed.
import { statSync } from 'node:fs';
import { Scratch } from '../mime/bytes/scratch';
import { FileSource, type Range } from '../mime/bytes/source';
import { Failure } from '../system/errors';
import { statOf } from '../system/files/files';
import { basename, join, resolve } from '../system/platform/paths';
import type { Problem } from '../system/problems';
import type { FileGuide } from './file-guide';
import { below } from './input';
import { pathOfNames } from './layouts/layouts';
import { type Location, locate } from './naming/location';
import { MessageNamer, NamesForOneMessage } from './naming/message-namer';
import { type Selection, countingFor, everyMessage, selectionBy } from './naming/select-messages';
import { ReadContext, type RunTotals } from './read-context';
import type { StoredMessage } from './stored-message';
import { ByteStream } from './streams/byte-stream';
import { type DiskPath, type OpenStream, joinBytes, openOnDisk } from './streams/disk';
import { type DiskFile, filesBelow, ownMessages } from './trees/directory';
import { DiskDirectory } from './trees/disk-directory';
import { folderName, withoutCompression } from './trees/names';
import { describeUnread } from './trees/unread';
import { Walk } from './walk';

export interface PathRequest {
  /** `-` is standard input. */
  path: string;
  /** How notes and errors name it, if not by its path. */
  label?: string;
  /** Which messages of each mailbox are meant. None means all. */
  names: string[];
  /** Whether there are other paths, whose messages have the same numbers. */
  isOneOfMany: boolean;
  recurses: boolean;
  /** Whether it was given with -file, for which scripts may expect nmh's own errors. */
  usesMhWords?: boolean;
}

/** What MH's errors say that means nothing outside a folder. */
const MH_WORDS = /\b(cur|next|prev|bad message list|sequence)\b/;

const NO_MAIL = 'no mail was found in it';
/** Some pieces of a Takeout have only its table of contents, or the data of other services. */
const TAKEOUT_PIECE = /(^|\/)takeout-[^/]*\d\.(zip|tgz)$/i;

/** Gives each message in turn. What cannot be read is named, and the rest goes on. */
export async function* messagesAt(
  requests: PathRequest[],
  context: ReadContext,
  guide?: FileGuide,
): AsyncGenerator<StoredMessage> {
  const piecesWithoutMail: string[] = [];
  let hasMail = false;
  for (const request of requests) {
    context.totals.pathNumber++;
    const location = locate(request.path, context.charset);
    if (!location) {
      context.fail(
        request.usesMhWords ? `unable to stat ${resolve(request.path)}` : request.path,
        whyMissing(request.path),
      );
      continue;
    }
    const reader = new PathReader(request, location, context, guide);
    try {
      const { unreadable, ruledOut } = context.totals;
      let isEmpty = true;
      for await (const message of await reader.messages()) {
        isEmpty = false;
        yield message;
      }
      reader.warnOfUnread();
      hasMail ||= !isEmpty || context.totals.ruledOut > ruledOut;
      const isExplained = context.totals.unreadable > unreadable || context.totals.ruledOut > ruledOut;
      if (!isEmpty || isExplained) continue;
      if (location.target) throw new Failure('there is no mail of that name in the file');
      if (!TAKEOUT_PIECE.test(location.written)) throw new Failure(NO_MAIL);
      piecesWithoutMail.push(reader.title);
    } catch (error) {
      if (error instanceof NamesForOneMessage && !request.usesMhWords)
        context.fail(reader.title, 'it is one message, so it takes no message numbers');
      else if (error instanceof NamesForOneMessage)
        context.countAsUnreadable({ severity: 'error', message: error.message });
      else context.fail(reader.title, error);
    } finally {
      reader.close();
    }
  }
  for (const title of piecesWithoutMail) {
    if (hasMail) context.report({ severity: 'warning', message: `note: ${title} has no mail`, isNote: true });
    else context.fail(title, NO_MAIL);
  }
}

/** Whether all below a directory is read even without `-recurse`, because it is not itself one mailbox. */
export function isReadWhole(directory: DiskPath, context: ReadContext): boolean {
  return !exportedMbox(directory) && ownMessages(directory, context).length === 0;
}

function whyMissing(path: string): unknown {
  try {
    statSync(path);
    return 'it appeared only just now';
  } catch (error) {
    return error;
  }
}

/** Apple Mail exports a mailbox as a directory with a file called mbox in it. */
function exportedMbox(directory: DiskPath): DiskPath | undefined {
  const inner = joinBytes(directory, 'mbox');
  return statOf(inner)?.isFile() ? inner : undefined;
}

class PathReader {
  /** The label of what the user asked for, which may lie inside a file. */
  readonly title: string;
  /** The label of the file or directory on the disk. */
  private readonly label: string;
  private readonly target: string | undefined;
  private readonly scratch: Scratch;
  /** A pipe, once it has been copied for a second pass. */
  private copy: Range | undefined;
  /** The files that were read, if the path is a directory of which only its own messages are. */
  private ownFiles: DiskPath[] | undefined;
  /** The latest pass. */
  private walk: Walk | undefined;

  constructor(
    private readonly request: PathRequest,
    private readonly location: Location,
    private readonly context: ReadContext,
    private readonly guide: FileGuide | undefined,
  ) {
    const { written, target, messages } = location;
    const isPlain = target === undefined && messages === undefined;
    this.label = (isPlain ? request.label : undefined) ?? written;
    this.target = target && below(written, target.slice(written.length + 1));
    this.title = this.target ?? this.label;
    this.scratch = new Scratch(context.buffers);
  }

  async messages(): Promise<AsyncIterable<StoredMessage>> {
    const { messages } = this.location;
    const names = messages === undefined ? this.request.names : [messages];
    const hasNames = names.length > 0;
    const selection = hasNames && !names.includes('all') ? await this.select(names) : everyMessage(hasNames);
    return this.pass(this.namer(selection, this.context), this.context);
  }

  warnOfUnread(): void {
    const { ownFiles, location, context } = this;
    this.walk?.finish(this.label);
    if (!ownFiles || location.messages !== undefined) return;
    const read = new Set(ownFiles.map(String));
    const unread = describeUnread(location.path, context, (file) => read.has(String(file.path)));
    if (!unread) return;
    context.totals.hasLeftUnread = true;
    context.warn(this.label, unread);
  }

  close(): void {
    this.scratch.close();
  }

  /** Names such as `last` can be resolved only once the messages have been counted. */
  private async select(names: string[]): Promise<Selection> {
    const { path, messages } = this.location;
    const stats = path === '-' ? undefined : statOf(path);
    if (!stats?.isFile() && !stats?.isDirectory()) await this.copyPipe();
    const problems: Problem[] = [];
    const counting = new ReadContext({
      ...this.context.options,
      onProblem: (problem) => problems.push(problem),
    });
    const namer = this.namer(countingFor(names), counting);
    // This pass wants no message, so one step takes it to its end.
    await this.pass(namer, counting).next();
    const withoutSlash = (label: string): string => label.replace(/\/+$/, '');
    const isMeant = (name: string): boolean =>
      messages === undefined || withoutSlash(name) === withoutSlash(this.title);
    try {
      return selectionBy(
        names,
        namer.mailboxes().filter(({ name }) => isMeant(name)),
      );
    } catch (error) {
      // There will be no second pass to meet these again.
      for (const problem of problems)
        if (problem.severity === 'error') this.context.countAsUnreadable(problem);
      if (this.request.usesMhWords || !(error instanceof Failure) || !MH_WORDS.test(error.message))
        throw error;
      throw new Failure(
        `${names.join(' ')} names none of its messages; they are numbered from 1, as in 5, 5-8 or last`,
      );
    }
  }

  private async copyPipe(): Promise<void> {
    const pipe = await openOnDisk(this.location.path, this.context);
    try {
      this.copy = await pipe.content.whole(this.scratch, Infinity);
      if (pipe.content.damage) throw new Failure(`unable to read it: ${pipe.content.damage}`);
    } finally {
      await pipe.close();
    }
  }

  private namer(selection: Selection, context: ReadContext): MessageNamer {
    return new MessageNamer(
      { selection, target: this.target, isOneOfMany: this.request.isOneOfMany },
      context.stems,
    );
  }

  private pass(namer: MessageNamer, context: ReadContext): AsyncGenerator<StoredMessage> {
    const { path, written } = this.location;
    const walk = new Walk(namer, context, this.guide);
    this.walk = walk;
    return path !== '-' && statOf(path)?.isDirectory()
      ? this.directory(walk, context)
      : this.file(walk, context, path, written);
  }

  private directory(walk: Walk, context: ReadContext): AsyncGenerator<StoredMessage> {
    const { path, written, messages } = this.location;
    const { recurses } = this.request;
    const top = { label: this.label, path: written, trail: [], above: namesIn(written), depth: 0 };
    const mbox = recurses ? undefined : exportedMbox(path);
    const own = mbox || recurses ? [] : ownMessages(path, context);
    // A label such as "old:7" may name a message that only a reading of the whole tree has numbered.
    const isBeyondOwn =
      messages !== undefined && own[0]?.role !== 'numbered' && parseInt(messages, 10) > own.length;
    if (mbox) {
      this.ownFiles = [mbox];
      return this.file(walk, context, mbox, join(written, 'mbox'), [folderName(basename(resolve(written)))]);
    }
    if (own.length > 0 && !isBeyondOwn) {
      const share = (_: DiskFile, index: number): string => {
        const done = index / own.length;
        context.totals.shareOfDirectory = done;
        return `${Math.floor(100 * done)}%`;
      };
      this.ownFiles = own.map((file) => file.path);
      return walk.tree({ ...top, isOneMailbox: true }, notingPlace(own, context.totals, share));
    }
    const files = filesBelow(path, context, (directories, error) =>
      context.fail(below(this.label, ...directories), error),
    );
    const topmost = ({ directories: [first] }: DiskFile): string | undefined => first && `in ${first}`;
    return walk.tree(top, notingPlace(files, context.totals, topmost));
  }

  private async *file(
    walk: Walk,
    context: ReadContext,
    path: DiskPath,
    written: string,
    trail: string[] = [],
  ): AsyncGenerator<StoredMessage> {
    const opened: OpenStream = this.copy
      ? { content: ByteStream.ofRange(this.copy), close: () => undefined }
      : await openOnDisk(path, context);
    const { content, stats, hasChanged } = opened;
    const name = path === '-' ? 'stdin' : basename(written);
    const above = path === '-' ? [] : namesIn(written).slice(0, -1);
    // What comes from a pipe lies in no directory.
    const directory = stats && ((): DiskDirectory => DiskDirectory.around(path, written, context));
    const role = /\.eml$/i.test(withoutCompression(name)) ? 'message' : 'mail';
    const source = content.range?.source;
    if (source instanceof FileSource) source.onRead = (position) => context.advanceTo(position, source.size);
    try {
      const fit = directory && walk.readings.finder.fit(pathOfNames(above), name);
      const file = { name, open: () => openOnDisk(path, context), head: () => Promise.resolve(content.head) };
      const beside =
        fit && (await walk.readings.of(file, fit, { label: this.label, directory: directory(), depth: -1 }));
      // A side file that the user names is read like any other.
      const reading = beside?.isSideFile ? undefined : beside;
      const route = stats && walk.routeFor(path, role, namesIn(written).join('/'), reading, stats);
      yield* walk.fileBy(route, {
        label: this.label,
        path: written,
        name,
        role,
        hasChanged,
        content,
        reading,
        attachments: reading?.attachments,
        directory,
        trail,
        above,
        within: [],
        depth: 0,
        modified: stats && stats.mtimeMs / 1000,
      });
    } finally {
      context.totals.bytes = undefined;
      await opened.close();
    }
  }
}

/** The names from the root of the file system down to a path. */
function namesIn(path: string): string[] {
  return resolve(path).split('/').filter(Boolean);
}

function* notingPlace(
  files: Iterable<DiskFile>,
  totals: RunTotals,
  describe: (file: DiskFile, index: number) => string | undefined,
): Generator<DiskFile> {
  let index = 0;
  for (const file of files) {
    totals.placeInTree = describe(file, index++);
    yield file;
  }
}
