import type { Stats } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { identityOf, statOf } from '../../system/files';

/** Recognises the mail that a run reads, which it must never write over. */
export class Sources {
  private readonly files: Set<string> = new Set();
  /** Directories in which every file is a message, or only those named like one. */
  private readonly directories: Map<string, RegExp> = new Map();

  add(path: string): void {
    const stats = statOf(path);
    if (stats?.isFile()) this.files.add(identityOf(stats));
    if (!stats?.isDirectory()) return;
    this.directories.set(
      identityOf(stats),
      /^(cur|new)$/.test(basename(path)) ? /./ : /^(\d+|mbox|\.mh_sequences)$|\.emlx?$/i,
    );
    for (const name of ['cur', 'new']) {
      const inner = statOf(join(path, name));
      if (inner) this.directories.set(identityOf(inner), /./);
    }
  }

  has(path: string, stats: Stats): boolean {
    if (this.files.has(identityOf(stats))) return true;
    const directory = statOf(dirname(path));
    return (directory && this.directories.get(identityOf(directory))?.test(basename(path))) ?? false;
  }
}
