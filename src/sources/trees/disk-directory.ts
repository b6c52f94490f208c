import { statOf } from '../../system/files/files';
import { basename, dirname, join, resolve } from '../../system/platform/paths';
import type { Directory, DirectoryEntry, SideFile } from '../layouts/layout';
import type { ReadContext } from '../read-context';
import { type DiskPath, findOnDisk, joinBytes, listDirectory, openOnDisk } from '../streams/disk';

/** A directory on the disk, as a layout sees it. It may lie above the path that the user has named. */
export class DiskDirectory implements Directory {
  readonly key: string;

  constructor(
    private readonly path: DiskPath,
    readonly label: string,
    private readonly context: ReadContext,
  ) {
    this.key = resolve(path.toString());
  }

  /** The directory in which a file lies. */
  static around(path: DiskPath, label: string, context: ReadContext): DiskDirectory {
    return new DiskDirectory(directoryOf(path), dirname(label), context);
  }

  get names(): string[] {
    return this.key.split('/').filter(Boolean);
  }

  parent(): Directory | undefined {
    if (dirname(this.key) === this.key) return undefined;
    const isPlain = !['.', '..'].includes(basename(this.path.toString()));
    return new DiskDirectory(
      isPlain ? directoryOf(this.path) : dirname(this.key),
      join(this.label, '..'),
      this.context,
    );
  }

  child(name: string): Directory {
    return new DiskDirectory(this.pathOf(name), `${this.label}/${name}`, this.context);
  }

  find(name: string): Promise<SideFile | undefined> {
    const path = this.pathOf(name);
    const file = { label: `${this.label}/${name}`, open: () => openOnDisk(path, this.context) };
    return Promise.resolve(statOf(path)?.isFile() ? file : undefined);
  }

  /** A walk that comes to a directory which cannot be read names it. To a layout it is empty. */
  list(): Promise<DirectoryEntry[]> {
    try {
      const entries = listDirectory(this.path, this.context.charset);
      return Promise.resolve(entries.map(({ name, kind }) => ({ name, isDirectory: kind === 'directory' })));
    } catch {
      return Promise.resolve([]);
    }
  }

  /** A name that is not UTF-8 on the disk has been decoded in the listing. */
  private pathOf(name: string): DiskPath {
    const { path } = this;
    if (typeof path !== 'string') return joinBytes(path, name);
    const isAscii = !/[^\0-\x7f]/.test(name);
    return (isAscii ? undefined : findOnDisk(`${path}/${name}`, this.context.charset)) ?? `${path}/${name}`;
  }
}

function directoryOf(path: DiskPath): DiskPath {
  if (typeof path === 'string') return dirname(path);
  const slash = path.lastIndexOf('/');
  if (slash > 0) return path.subarray(0, slash);
  return slash === 0 ? '/' : '.';
}
