// Delivers as a mail server does: into tmp, onto the disk, and only then into cur. It takes a group at a time.
import { closeSync, futimesSync, linkSync, openSync, renameSync, rmSync } from 'node:fs';
import { type Range, chunksOf } from '../../mime/bytes/source';
import { attempt, failTo } from '../../system/errors';
import { writeAll } from '../../system/files/descriptors';
import { unfinishedName } from '../../system/files/leftovers';
import { SyncGroup } from '../../system/files/sync-group';
import { writeChunks } from '../../system/files/write-chunks';
import { once } from '../../system/memo';
import { QUEUED_BYTES, QUEUED_FILES } from '../../system/tuning';
import type { MailboxContents } from '../message-identity';
import type { Target, WriterHost } from '../writer';

/** A message on its way into some folders. */
export interface Consignment {
  /** How an error names the message. */
  place: string;
  whole: Range;
  identity: string;
  time: number;
  files: StagedFile[];
}

export interface StagedFile {
  folder: string;
  temporary: string;
  target: Target;
}

export function stagedFile(folder: string, path: string): StagedFile {
  return { folder, temporary: `${folder}/tmp/${unfinishedName()}`, target: { path, outcome: 'failed' } };
}

export class Staging {
  private readonly group: SyncGroup = new SyncGroup();
  private readonly written: StagedFile[] = [];
  /** Small messages wait here, since many system calls in a row take a third of the time that they do one by one. */
  private readonly queue: { consignment: Consignment; bytes: Buffer }[] = [];
  private readonly queueSpace: () => Buffer = once(() => Buffer.allocUnsafeSlow(QUEUED_BYTES));
  private queuedBytes: number = 0;
  /** The one that is being written. */
  private unfinished: string | undefined;
  private readonly cancelCleanup: () => void;

  /** A copy that cannot be written is taken out of `contents`. */
  constructor(
    private readonly host: WriterHost,
    private readonly contents: MailboxContents,
  ) {
    this.cancelCleanup = host.files.onExit(() => this.discard());
  }

  get isFull(): boolean {
    return this.group.isFull;
  }

  /** Copies a message into the queue. One that is larger than the queue is written at once. */
  add(consignment: Consignment): void {
    const { source, start, end } = consignment.whole;
    const size = end - start;
    if (this.queuedBytes + size > QUEUED_BYTES || this.queue.length === QUEUED_FILES) this.writeQueued();
    if (size > QUEUED_BYTES) return this.writeAllOf(consignment, () => chunksOf(consignment.whole));
    const bytes = this.queueSpace().subarray(this.queuedBytes, this.queuedBytes + size);
    source.view(start, end).copy(bytes);
    this.queuedBytes += size;
    this.queue.push({ consignment, bytes });
  }

  /** Writes a large message now, and stays open to signals meanwhile. */
  async addLarge({ whole, identity, time, files }: Consignment): Promise<void> {
    this.writeQueued();
    for (const [index, file] of files.entries()) {
      if (this.linkToTwin(file, files)) continue;
      try {
        const fd = this.create(file);
        try {
          await writeChunks(fd, chunksOf(whole), this.host.files.buffers);
          futimesSync(fd, time, time);
        } finally {
          closeSync(fd);
        }
        this.noteWritten(file, whole.end - whole.start);
      } catch (error) {
        this.giveUp(files.slice(index), identity, error);
      }
    }
  }

  /** Each fault is reported with its message. After one that would fail them all, the rest are not tried. */
  writeQueued(): void {
    this.queuedBytes = 0;
    for (const { consignment, bytes } of this.queue.splice(0)) {
      const wasTried = this.host.attemptFor(consignment.place, () =>
        this.writeAllOf(consignment, () => [bytes]),
      );
      if (!wasTried) this.forget(consignment.files, consignment.identity);
    }
  }

  /** Gives the files their names. A fault is reported once, and the files that are left have failed. */
  land(): void {
    const { host } = this;
    this.writeQueued();
    try {
      this.group.sync();
      for (const { temporary, target } of this.written) {
        attempt(`write ${target.path}`, () => renameSync(temporary, target.path));
        target.outcome = 'stored';
        host.unsynced.addName(target.path);
        host.remember(target.path);
      }
    } catch (error) {
      host.fail(error);
    }
    this.discard();
  }

  close(): void {
    this.discard();
    this.cancelCleanup();
  }

  private writeAllOf({ whole, identity, time, files }: Consignment, chunks: () => Iterable<Buffer>): void {
    for (const [index, file] of files.entries()) {
      if (this.linkToTwin(file, files)) continue;
      try {
        const fd = this.create(file);
        try {
          for (const chunk of chunks()) writeAll(fd, chunk);
          futimesSync(fd, time, time);
        } finally {
          closeSync(fd);
        }
        this.noteWritten(file, whole.end - whole.start);
      } catch (error) {
        this.giveUp(files.slice(index), identity, error);
      }
    }
  }

  /** A message's further files become hard links to its first, where that can be had. Returns whether this one has. */
  private linkToTwin(file: StagedFile, [first = file]: StagedFile[]): boolean {
    if (file === first) return false;
    try {
      linkSync(first.temporary, file.temporary);
    } catch {
      // Not every file system has hard links. Any real fault recurs when the file is written.
      return false;
    }
    this.noteWritten(file, 0);
    return true;
  }

  private create({ temporary }: StagedFile): number {
    const fd = openSync(temporary, 'wx', 0o600);
    this.unfinished = temporary;
    return fd;
  }

  private noteWritten(file: StagedFile, size: number): void {
    this.unfinished = undefined;
    this.group.addCreated(file.temporary, size);
    this.written.push(file);
  }

  /** The first of the files has failed, and the others are not tried. */
  private giveUp(files: StagedFile[], identity: string, error: unknown): never {
    if (this.unfinished) rmSync(this.unfinished, { force: true });
    this.unfinished = undefined;
    this.forget(files, identity);
    return failTo(`write ${files[0]?.target.path}`, error);
  }

  private forget(files: StagedFile[], identity: string): void {
    for (const { folder } of files) this.contents.remove(folder, identity);
  }

  private discard(): void {
    for (const { temporary, target } of this.written.splice(0))
      if (target.outcome !== 'stored') rmSync(temporary, { force: true });
    if (this.unfinished) rmSync(this.unfinished, { force: true });
  }
}
