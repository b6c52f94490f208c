import { closeSync, fstatSync, mkdirSync, openSync } from 'node:fs';
import { basename, dirname, relative } from 'node:path';
import { Abandoned, Failure, causeOf, errorCode } from '../../system/errors';
import { WholeFile, writeChunks } from '../../system/whole-file';
import type { Clobber, Placement } from './clobber';
import type { FileDestination } from './destinations';

/** One file being stored. It appears whole at `commit`, or not at all. */
export class OutputFile {
  private whole: WholeFile | undefined;
  private device: number | undefined;

  private constructor(
    private readonly wanted: FileDestination,
    private placement: Placement,
    private readonly clobber: Clobber,
  ) {}

  /** Finds the file its place, touching nothing. Returns undefined if `-clobber` refuses it. */
  static async plan(wanted: FileDestination, clobber: Clobber): Promise<OutputFile | undefined> {
    if (clobber.expectsFreeName)
      return new OutputFile(wanted, { path: wanted.path, action: 'create' }, clobber);
    const placement = await clobber
      .place(wanted.path, wanted.isSenders)
      .catch((error: unknown) => failToWrite(wanted.shown, error));
    return placement && new OutputFile(wanted, placement, clobber);
  }

  get path(): string {
    return this.placement.path;
  }

  /** The path as notes give it. */
  get shown(): string {
    const { path, shown } = this.wanted;
    if (this.path === path) return shown;
    if (dirname(this.path) === dirname(path)) return shown.replace(/[^/]*$/, () => basename(this.path));
    const nearby = relative('.', this.path);
    return nearby.startsWith('..') ? this.path : nearby;
  }

  /** Appends to the file, and returns the number of bytes. */
  async write(chunks: Iterable<Uint8Array>): Promise<number> {
    try {
      return await writeChunks(this.descriptor(), chunks);
    } catch (error) {
      return failToWrite(this.shown, error);
    }
  }

  /** Gives the file its name. Returns false if that turns out to be taken and `-clobber` refuses. */
  async commit(): Promise<boolean> {
    const { whole } = this;
    if (!whole) return true;
    try {
      const stats = fstatSync(whole.fd);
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
      this.clobber.remember(this.path, stats);
      return true;
    } catch (error) {
      return failToWrite(this.shown, error);
    }
  }

  dispose(): void {
    this.whole?.dispose();
    if (this.device !== undefined) closeSync(this.device);
    this.whole = this.device = undefined;
  }

  private descriptor(): number {
    if (this.placement.action === 'in place') return (this.device ??= openSync(this.path, 'w'));
    return (this.whole ??= createIn(
      dirname(this.path),
      this.placement.action === 'replace' ? 0o600 : undefined,
    )).fd;
  }
}

function createIn(directory: string, mode: number | undefined): WholeFile {
  try {
    return new WholeFile(directory, mode);
  } catch (error) {
    if (errorCode(error) !== 'ENOENT') throw error;
    mkdirSync(directory, { recursive: true });
    return new WholeFile(directory, mode);
  }
}

function failToWrite(name: string, error: unknown): never {
  if (error instanceof Failure || error instanceof Abandoned) throw error;
  throw new Failure(`unable to write ${name}: ${causeOf(error)}`);
}
