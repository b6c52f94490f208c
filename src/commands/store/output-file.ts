import { ftruncateSync, mkdirSync, promises } from 'node:fs';
import { basename, dirname, relative } from 'node:path';
import { attempt, errorCode, failTo } from '../../system/errors';
import { WholeFile } from '../../system/files/whole-file';
import { writeChunks } from '../../system/files/write-chunks';
import { FILE_HOST } from '../../terminal/signals';
import type { PendingFile } from '../../writers/writer';
import type { Clobber, Placement } from './clobber';
import type { FileDestination } from './destinations';

/** One file being stored. It appears whole at `commit`, or not at all. */
export class OutputFile implements PendingFile {
  private size: number = 0;
  private whole: WholeFile | undefined;
  private device: promises.FileHandle | undefined;

  private constructor(
    private readonly wanted: FileDestination,
    private placement: Placement,
    private readonly clobber: Clobber,
  ) {}

  /** Finds the file its place, touching nothing. Returns undefined if `-clobber` refuses it. */
  static async plan(wanted: FileDestination, clobber: Clobber): Promise<OutputFile | undefined> {
    const placement = await clobber
      .place(wanted.path, wanted.isSenders)
      .catch((error: unknown) => failTo(`write ${wanted.shown}`, error));
    return placement && new OutputFile(wanted, placement, clobber);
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
    try {
      const { action, path } = this.placement;
      // Opening a FIFO waits for its reader, and must not keep signals waiting too.
      if (action === 'in place') this.device ??= await promises.open(path, 'a');
      else this.whole ??= createIn(dirname(path), action === 'replace' ? 0o600 : this.wanted.mode);
      const size = await writeChunks(
        (this.device ?? (this.whole as WholeFile)).fd,
        chunks,
        FILE_HOST.buffers,
      );
      this.size += size;
      return size;
    } catch (error) {
      if (this.whole) ftruncateSync(this.whole.fd, this.size);
      return failTo(`write ${this.shown}`, error);
    }
  }

  pause(): void {
    attempt(`write ${this.shown}`, () => this.whole?.close());
  }

  /** Gives the file its name. Returns false if that turns out to be taken and `-clobber` refuses. */
  async commit(): Promise<boolean> {
    const { whole } = this;
    if (!whole) return true;
    try {
      if (this.wanted.modified !== undefined) whole.setTime(this.wanted.modified);
      if (this.wanted.isSynced) whole.sync();
      while (this.placement.action === 'create' && !whole.claim(this.path)) {
        const placement = await this.clobber.place(this.wanted.path, this.wanted.isSenders);
        if (!placement) return false;
        this.placement = placement;
      }
      if (this.placement.action === 'in place') await this.write(whole.content());
      if (this.placement.action === 'replace') {
        whole.sync(this.placement.mode);
        whole.replace(this.path);
      }
      this.clobber.remember(this.path);
      return true;
    } catch (error) {
      return failTo(`write ${this.shown}`, error);
    }
  }

  dispose(): void {
    this.whole?.dispose();
    void this.device?.close();
    this.whole = this.device = undefined;
  }
}

function createIn(directory: string, mode: number | undefined): WholeFile {
  try {
    return new WholeFile(FILE_HOST, directory, mode);
  } catch (error) {
    if (errorCode(error) !== 'ENOENT') throw error;
    mkdirSync(directory, { recursive: true });
    return new WholeFile(FILE_HOST, directory, mode);
  }
}
