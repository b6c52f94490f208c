import { type Stats } from 'node:fs';
import { mayHoldMail } from '../../sources/formats';
import { locate } from '../../sources/naming/location';
import { isReadWhole } from '../../sources/paths';
import type { ReadContext } from '../../sources/read-context';
import { maildirDepth, roleOf } from '../../sources/trees/names';
import { statOf } from '../../system/files/files';
import { identityOf } from '../../system/files/identity';
import { once } from '../../system/memo';
import { basename, dirname, pathAndParents, realPath } from '../../system/platform/paths';

/** Recognises the mail that a run reads, which it must never write over. */
export class MailBeingRead {
  /** Holds for the files in the directories that are not read after all. */
  isLeftOut: (path: string) => boolean = () => false;
  private readonly files: Set<string> = new Set();
  /** For each directory that was named, whether all below it is read too. */
  private readonly directories: Map<string, () => boolean> = new Map();

  constructor(
    private readonly recurses: boolean,
    private readonly context: ReadContext,
  ) {}

  add(argument: string): void {
    const path = argument === '-' ? '/dev/stdin' : locate(argument)?.path;
    const stats = path === undefined ? undefined : statOf(path);
    if (path === undefined || !stats) return;
    if (stats.isFile()) this.files.add(identityOf(path, stats));
    if (!stats.isDirectory()) return;
    this.directories.set(
      identityOf(path, stats),
      once(() => this.recurses || isReadWhole(path, this.context)),
    );
  }

  /** How far a directory lies below one that was named. Undefined if it lies in none, or is not there. */
  depthOf(directory: string): number | undefined {
    if (!statOf(directory)) return undefined;
    const depth = pathAndParents(realPath(directory)).findIndex((above) => this.namedDirectoryAt(above));
    return depth < 0 ? undefined : depth;
  }

  hasFileAt(path: string): boolean {
    const stats = statOf(path);
    return stats !== undefined && this.has(path, stats);
  }

  has(path: string, stats: Stats): boolean {
    if (this.files.has(identityOf(path, stats))) return true;
    if (this.isLeftOut(path)) return false;
    const name = basename(path);
    const parent = realPath(dirname(path));
    const directories = parent.split('/');
    const isMail =
      ['message', 'numbered'].includes(roleOf(directories, name)) ||
      name === 'mbox' ||
      name === '.mh_sequences';
    for (const [levels, above] of pathAndParents(parent).entries()) {
      const isWhole = this.namedDirectoryAt(above);
      if (!isWhole) continue;
      if (isMail && levels <= maildirDepth(directories)) return true;
      if (isWhole() && (isMail || mayHoldMail(path))) return true;
    }
    return false;
  }

  private namedDirectoryAt(path: string): (() => boolean) | undefined {
    const stats = statOf(path);
    return stats && this.directories.get(identityOf(path, stats));
  }
}
