// Delivers as a mail server does: into tmp, onto the disk, and only then into cur. It takes a group at a time.
import { closeSync, futimesSync, linkSync, openSync, renameSync, rmSync } from 'node:fs';
import { type Range, chunksOf } from '../../mime/bytes/source';
import { attempt, failTo } from '../../system/errors';
import { unfinishedName } from '../../system/files/leftovers';
import { SyncGroup } from '../../system/files/sync-group';
import { writeChunks } from '../../system/files/write-chunks';
import type { Target, WriterHost } from '../writer';

export interface StagedFile {
  temporary: string;
  target: Target;
}

export class Staging {
  private readonly group: SyncGroup = new SyncGroup();
  private readonly files: StagedFile[] = [];
  /** The one that is being written. */
  private unfinished: string | undefined;
  private readonly cancelCleanup: () => void;

  constructor(private readonly host: WriterHost) {
    this.cancelCleanup = host.files.onExit(() => this.discard());
  }

  get isFull(): boolean {
    return this.group.isFull;
  }

  /** `twin` has the same message for another folder, and becomes a hard link where that can be had. */
  async add(
    message: Range,
    time: number,
    folder: string,
    path: string,
    twin?: StagedFile,
  ): Promise<StagedFile> {
    const file: StagedFile = {
      temporary: `${folder}/tmp/${unfinishedName()}`,
      target: { path, outcome: 'failed' },
    };
    const isLinked = twin !== undefined && tryToLink(twin.temporary, file.temporary);
    if (!isLinked) await this.write(message, time, file);
    this.group.addCreated(file.temporary, isLinked ? 0 : message.end - message.start);
    this.files.push(file);
    return file;
  }

  /** Gives the files their names. A fault is reported once, and the files that are left have failed. */
  land(): void {
    const { host } = this;
    try {
      this.group.sync();
      for (const { temporary, target } of this.files) {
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

  private async write(message: Range, time: number, { temporary, target }: StagedFile): Promise<void> {
    try {
      const fd = openSync(temporary, 'wx', 0o600);
      this.unfinished = temporary;
      try {
        await writeChunks(fd, chunksOf(message), this.host.files.buffers);
        futimesSync(fd, time, time);
      } finally {
        closeSync(fd);
      }
    } catch (error) {
      if (this.unfinished) rmSync(temporary, { force: true });
      failTo(`write ${target.path}`, error);
    } finally {
      this.unfinished = undefined;
    }
  }

  private discard(): void {
    for (const { temporary, target } of this.files.splice(0))
      if (target.outcome !== 'stored') rmSync(temporary, { force: true });
    if (this.unfinished) rmSync(this.unfinished, { force: true });
  }
}

/** Returns whether it has made the link. */
function tryToLink(existing: string, path: string): boolean {
  try {
    linkSync(existing, path);
    return true;
  } catch {
    // Not every file system has hard links. Any real fault recurs when the file is written.
    return false;
  }
}
