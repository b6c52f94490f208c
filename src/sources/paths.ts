// The messages at a path of the command line. Nothing there is ever changed.
import { statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { Scratch } from '../mime/bytes/scratch';
import { FileSource, type Range } from '../mime/bytes/source';
import { Failure, attempt, causeOf } from '../system/errors';
import { statOf } from '../system/files/files';
import { counted } from '../system/words';
import { report } from '../terminal/output';
import { showProgress } from '../terminal/progress';
import { readInput } from './formats';
import { NamesForOneMessage, type Reading, type Selection, below } from './input';
import { type Location, locate } from './location';
import { Census, EVERY_MESSAGE } from './select-messages';
import type { StoredMessage } from './stored-message';
import { ByteStream } from './streams/byte-stream';
import { type DiskPath, type OpenStream, joinBytes, listDirectory, openOnDisk } from './streams/disk';
import type { Survey } from './survey';
import { appleFilesOnDisk } from './trees/apple-files';
import { filesBelow, ownMessages } from './trees/directory';
import { Tree } from './trees/file-tree';
import { folderName, withoutCompression } from './trees/layout';
import { describeUnread } from './trees/unread';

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
}

/** Gives each message in turn. What cannot be read is named, and the rest goes on. */
export async function* messagesAt(request: PathRequest, survey: Survey): AsyncGenerator<StoredMessage> {
  const scratch = new Scratch();
  const location = locate(request.path);
  if (!location) {
    const error = attemptToStat(request.path);
    return survey.fail(`unable to stat ${resolve(request.path)}: ${error}`);
  }
  const reader = new PathReader(request, location, survey);
  try {
    yield* reader.messages(scratch);
  } catch (error) {
    survey.fail(error instanceof NamesForOneMessage ? error.message : `${reader.title}: ${causeOf(error)}`);
  } finally {
    scratch.close();
  }
}

function attemptToStat(path: string): string {
  try {
    statSync(path);
    return 'it appeared only just now';
  } catch (error) {
    return causeOf(error);
  }
}

/** Whether all below a directory is read even without `-recurse`, because it is not itself one mailbox. */
export function isReadWhole(directory: DiskPath): boolean {
  return !exportedMbox(directory) && ownMessages(directory, listDirectory(directory)).length === 0;
}

/** Apple Mail exports a mailbox as a directory with a file called mbox in it. */
function exportedMbox(directory: DiskPath): DiskPath | undefined {
  const inner = joinBytes(directory, 'mbox');
  return statOf(inner)?.isFile() ? inner : undefined;
}

class PathReader {
  /** The label of the file or directory on the disk. */
  private readonly label: string;
  /** The label of what the user asked for, which may lie inside that. */
  readonly title: string;
  private readonly target: string | undefined;
  /** A pipe, once it has been copied for a second pass. */
  private copy: Range | undefined;

  constructor(
    private readonly request: PathRequest,
    private readonly location: Location,
    private readonly survey: Survey,
  ) {
    const { written, target, messages } = location;
    const isPlain = target === undefined && messages === undefined;
    this.label = (isPlain ? request.label : undefined) ?? written;
    this.target = target && below(written, target.slice(written.length + 1));
    this.title = this.target ?? this.label;
  }

  async *messages(scratch: Scratch): AsyncGenerator<StoredMessage> {
    const { messages } = this.location;
    const names = messages === undefined ? this.request.names : [messages];
    const before = this.survey.unreadable;
    const hasNames = names.length > 0 && !names.includes('all');
    const selection = hasNames
      ? await this.select(names, scratch)
      : { ...EVERY_MESSAGE, hasNames: names.length > 0 };
    let isEmpty = true;
    for await (const message of this.pass(this.reading(selection, true), true)) {
      isEmpty = false;
      yield message;
    }
    if (isEmpty && this.survey.unreadable === before)
      throw new Failure(
        this.target ? 'there is no mail of that name in the file' : 'no mail was found in it',
      );
  }

  /** Names such as `last` can be resolved only once the messages have been counted. */
  private async select(names: string[], scratch: Scratch): Promise<Selection> {
    const stats = this.location.path === '-' ? undefined : statOf(this.location.path);
    if (!stats?.isFile() && !stats?.isDirectory()) {
      const pipe = await openOnDisk(this.location.path);
      this.copy = await pipe.content.whole(scratch, Infinity);
      if (pipe.content.damage) throw new Failure(`unable to read it: ${pipe.content.damage}`);
    }
    const census = new Census(
      names,
      this.location.messages === undefined ? undefined : this.title.replace(/\/+$/, ''),
    );
    const faults: string[] = [];
    const reading = this.reading(census, false, faults);
    // A census wants no message, so one step takes the pass to its end.
    await this.pass(reading, false).next();
    try {
      return census.resolve();
    } catch (error) {
      for (const fault of faults) this.survey.fail(fault);
      throw error;
    }
  }

  private reading(selection: Selection, isFinal: boolean, faults: string[] = []): Reading {
    const { survey } = this;
    const reading: Reading = {
      selection,
      stems: survey.stems,
      isOneOfMany: this.request.isOneOfMany,
      target: this.target,
      read: (input) => readInput(input, reading),
      fail(label, error) {
        if (error instanceof NamesForOneMessage) throw error;
        if (isFinal) survey.fail(`${label}: ${causeOf(error)}`);
        else faults.push(`${label}: ${causeOf(error)}`);
      },
      warn: (label, text) => (isFinal ? report(`${label}: ${text}`) : undefined),
      passOver() {
        if (isFinal) survey.passedOver++;
        showProgress(() => `looking for mail: ${counted(survey.passedOver, 'other file')} passed over`);
      },
      isOwnOutput: survey.isOwnOutput,
    };
    return reading;
  }

  private async *pass(reading: Reading, isFinal: boolean): AsyncGenerator<StoredMessage> {
    const { path, written, messages } = this.location;
    if (path === '-' || !statOf(path)?.isDirectory()) {
      yield* this.file(path, written, reading);
      return;
    }
    const top = { label: this.label, path: written, trail: [], depth: 0 };
    const mbox = this.request.recurses ? undefined : exportedMbox(path);
    const own =
      mbox || this.request.recurses
        ? []
        : ownMessages(
            path,
            attempt('read the directory', () => listDirectory(path)),
          );
    // A label such as "old:7" may name a message that only a reading of the whole tree has numbered.
    const isBeyondOwn =
      messages !== undefined &&
      own.length > 0 &&
      own[0]?.role !== 'numbered' &&
      parseInt(messages, 10) > own.length;
    if (mbox) {
      yield* this.file(mbox, join(written, 'mbox'), reading, basename(resolve(written)));
    } else if (own.length > 0 && !isBeyondOwn) {
      const tree = new Tree({ ...top, isOneMailbox: true }, reading);
      for (const [index, file] of own.entries()) {
        this.survey.treeProgress = `${Math.floor((100 * index) / own.length)}%`;
        yield* tree.read(file);
      }
    } else {
      const tree = new Tree(top, reading);
      const fail = (directories: string[], error: unknown): void =>
        reading.fail(below(this.label, ...directories), error);
      for (const file of filesBelow(path, fail)) {
        this.survey.treeProgress = file.directories.length > 0 ? `in ${file.directories[0]}` : undefined;
        yield* tree.read(file);
      }
      return;
    }
    if (!isFinal || messages !== undefined) return;
    const read = new Set([mbox, ...own.map((file) => file.path)].map(String));
    const unread = describeUnread(path, (file) => read.has(String(file.path)));
    if (unread) reading.warn(this.label, unread);
  }

  private async *file(
    path: DiskPath,
    written: string,
    reading: Reading,
    givenAs?: string,
  ): AsyncGenerator<StoredMessage> {
    const opened = this.copy
      ? { content: ByteStream.ofRange(this.copy), close: () => undefined }
      : await openOnDisk(path);
    const { content, stats }: OpenStream = opened;
    const name = path === '-' ? 'stdin' : basename(written);
    const directory =
      typeof path === 'string' ? dirname(path) : path.subarray(0, Math.max(0, path.lastIndexOf('/')));
    this.survey.file = content.range?.source instanceof FileSource ? content.range.source : undefined;
    try {
      yield* reading.read({
        label: this.label,
        path: written,
        name,
        trail: givenAs === undefined ? [] : [folderName(givenAs)],
        depth: 0,
        modified: stats && stats.mtimeMs / 1000,
        content,
        role: /\.eml$/i.test(withoutCompression(name)) ? 'message' : 'mail',
        attachments: appleFilesOnDisk(directory.length > 0 ? directory : '.', name),
      });
    } finally {
      this.survey.file = undefined;
      await opened.close();
    }
  }
}
