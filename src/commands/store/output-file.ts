import type { Hash } from 'node:crypto';
import { promises } from 'node:fs';
import { errorCode, failTo } from '../../system/errors';
import { removeLeftovers } from '../../system/files/leftovers';
import type { SyncGroup } from '../../system/files/sync-group';
import { WholeFile } from '../../system/files/whole-file';
import { writeChunks } from '../../system/files/write-chunks';
import { crypto } from '../../system/libraries';
import { basename, dirname, relative } from '../../system/platform/paths';
import { FILE_HOST } from '../../terminal/signals';
import type { Coverage, Outcome, PendingFile } from '../../writers/writer';
import type { Clobber, Placement } from './clobber';
import type { FileDestination } from './destinations';
import { digestOf } from './duplicates';
import { hasOnlyStartOf } from './earlier-files';

/** What the files of one run share. */
export interface FileSetting {
  clobber: Clobber;
  unsynced: SyncGroup;
  isDryRun: boolean;
  /** The directories that have been cleared of a killed run's unfinished files. Absent if none are to be. */
  tidied?: Set<string>;
}

/** One file being stored. It appears whole at `commit`, or not at all. */
export class OutputFile implements PendingFile {
  isSpoilt: boolean = false;
  private size: number = 0;
  private whole: WholeFile | undefined;
  private device: promises.FileHandle | undefined;
  /** A dry run keeps only this of the bytes, and only where they may be those of an earlier file. */
  private hash: Hash | undefined;

  private constructor(
    private readonly wanted: FileDestination,
    private placement: Placement,
    private readonly setting: FileSetting,
  ) {}

  /** Finds the file its place, touching nothing. Returns undefined if `-clobber` refuses it. */
  static async plan(wanted: FileDestination, setting: FileSetting): Promise<OutputFile | undefined> {
    const { tidied } = setting;
    const directory = dirname(wanted.path);
    if (tidied && !tidied.has(directory)) removeLeftovers(directory);
    tidied?.add(directory);
    const placement = await setting.clobber
      .place(wanted.path, wanted.isSenders, wanted.replaces ? 'always' : policyFor(wanted))
      .catch((error: unknown) => failTo(`write ${wanted.shown}`, error));
    return placement && new OutputFile(wanted, placement, setting);
  }

  get path(): string {
    return this.placement.path;
  }

  get isRenamed(): boolean {
    return this.placement.isRenamed ?? false;
  }

  /** The path as notes give it. */
  get shown(): string {
    const { path, shown } = this.wanted;
    if (this.path === path) return shown;
    if (dirname(this.path) === dirname(path)) return shown.replace(/[^/]*$/, () => basename(this.path));
    const nearby = relative('.', this.path);
    return nearby.startsWith('..') ? this.path : nearby;
  }

  /** Appends all of the chunks or none, and returns the number of bytes. */
  async write(chunks: Iterable<Uint8Array>): Promise<number> {
    const content = new WatchedContent(chunks);
    try {
      const size = this.setting.isDryRun
        ? this.measure(content)
        : await writeChunks(await this.descriptor(), content, FILE_HOST.buffers);
      this.size += size;
      return size;
    } catch (error) {
      // Content that cannot be read costs only itself.
      this.isSpoilt ||= !content.hasFailed || !this.takeBack();
      return failTo(`write ${this.shown}`, error);
    }
  }

  pause(): void {
    try {
      this.whole?.close();
    } catch (error) {
      this.isSpoilt = true;
      failTo(`write ${this.shown}`, error);
    }
  }

  /** Gives the file its name. It has failed if that turns out to be taken and `-clobber` refuses. */
  async commit(coverage?: Coverage): Promise<Outcome> {
    const { whole, wanted, setting } = this;
    try {
      if (this.isSpoilt) return 'failed';
      await this.placeFor(coverage);
      if (coverage !== 'addition' && this.adoptEarlierFile()) return 'known';
      if (setting.isDryRun) setting.clobber.remember(this.path);
      if (!whole) return 'stored';
      if (wanted.modified !== undefined) whole.setTime(wanted.modified);
      if (wanted.isSynced) whole.sync();
      while (this.placement.action === 'create' && !whole.claim(this.path)) {
        const placement = await setting.clobber.place(wanted.path, wanted.isSenders, policyFor(wanted));
        if (!placement) return 'failed';
        this.placement = placement;
        if (coverage !== 'addition' && this.adoptEarlierFile()) return 'known';
      }
      await this.settle(whole);
      return 'stored';
    } catch (error) {
      return failTo(`write ${this.shown}`, error);
    }
  }

  dispose(): void {
    this.whole?.dispose();
    void this.device?.close();
    this.whole = undefined;
    this.device = undefined;
  }

  private async placeFor(coverage: Coverage | undefined): Promise<void> {
    const { whole, wanted, placement } = this;
    const { clobber } = this.setting;
    const endangers = coverage === 'partial' && placement.action === 'replace' && !wanted.replaces;
    const completes =
      coverage === 'whole' &&
      this.isRenamed &&
      clobber.keepsEqualFiles &&
      whole !== undefined &&
      hasOnlyStartOf(wanted.path, whole.content(), this.size);
    if (endangers || completes)
      this.placement =
        (await clobber.place(wanted.path, wanted.isSenders, completes ? 'always' : 'auto')) ?? placement;
  }

  /** What is replaced cannot be brought back, so the new bytes are on the disk first. */
  private async settle(whole: WholeFile): Promise<void> {
    const { clobber, unsynced } = this.setting;
    const { action, mode, path } = this.placement;
    if (action === 'in place') {
      await this.write(whole.content());
      return;
    }
    if (action === 'replace') {
      whole.sync(mode);
      whole.replace(path);
    }
    if (action === 'replace' || this.wanted.isSynced) unsynced.addName(path);
    else unsynced.addCreated(path, this.size);
    clobber.remember(path);
  }

  /** Returns whether an earlier run has stored the same bytes under this name. That file then stands for this one. */
  private adoptEarlierFile(): boolean {
    const { clobber, unsynced, isDryRun } = this.setting;
    if (!this.isRenamed || !(clobber.keepsEqualFiles || this.wanted.isOnlyCopy)) return false;
    const digest = (): string => this.hash?.digest('base64') ?? digestOf(this.whole?.content() ?? []);
    const path = clobber.earlierFiles.take(this.wanted.path, this.size, digest);
    if (path === undefined) return false;
    this.placement = { path, action: 'create' };
    clobber.remember(path);
    if (!isDryRun) unsynced.addFound(path);
    return true;
  }

  private async descriptor(): Promise<number> {
    const { action, path } = this.placement;
    // Opening a FIFO waits for its reader, and must not keep signals waiting too.
    if (action === 'in place') {
      this.device ??= await promises.open(path, 'a');
      return this.device.fd;
    }
    this.whole ??= this.createIn(dirname(path), action === 'replace' ? 0o600 : this.wanted.mode);
    return this.whole.fd;
  }

  private createIn(directory: string, mode: number | undefined): WholeFile {
    try {
      return new WholeFile(FILE_HOST, directory, mode);
    } catch (error) {
      if (errorCode(error) !== 'ENOENT') throw error;
      this.setting.unsynced.makeDirectory(directory);
      return new WholeFile(FILE_HOST, directory, mode);
    }
  }

  private measure(chunks: Iterable<Uint8Array>): number {
    if (this.isRenamed) this.hash ??= crypto().createHash('sha256');
    let size = 0;
    for (const chunk of chunks) {
      this.hash?.update(chunk);
      size += chunk.length;
    }
    return size;
  }

  /** Returns whether the file is as it was before the last write. */
  private takeBack(): boolean {
    try {
      this.whole?.cut(this.size);
      return true;
    } catch {
      return false;
    }
  }
}

function policyFor({ isOnlyCopy }: FileDestination): 'auto' | undefined {
  return isOnlyCopy ? 'auto' : undefined;
}

/** Tells a fault in reading the content from one in writing it. */
class WatchedContent implements Iterable<Uint8Array> {
  hasFailed: boolean = false;

  constructor(private readonly chunks: Iterable<Uint8Array>) {}

  *[Symbol.iterator](): Generator<Uint8Array> {
    try {
      for (const chunk of this.chunks) yield chunk;
    } catch (error) {
      this.hasFailed = true;
      throw error;
    }
  }
}
