import { type Stats, realpathSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { mayHoldMail } from '../../sources/formats';
import { locate } from '../../sources/location';
import { isReadWhole } from '../../sources/paths';
import type { ReadContext } from '../../sources/read-context';
import { maildirDepth, roleOf } from '../../sources/trees/names';
import { identityOf, statOf } from '../../system/files/files';
import { once } from '../../system/memo';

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
    if (stats?.isFile()) this.files.add(identityOf(stats));
    if (path === undefined || !stats?.isDirectory()) return;
    this.directories.set(
      identityOf(stats),
      once(() => this.recurses || isReadWhole(path, this.context)),
    );
  }

  /** How far a directory lies below one that was named. Undefined if it lies in none, or is not there. */
  depthOf(directory: string): number | undefined {
    if (!statOf(directory)) return undefined;
    const names = realpathSync(directory).split('/');
    const depth = names.findIndex((_, levels) => {
      const above = statOf(names.slice(0, names.length - levels).join('/') || '/');
      return above !== undefined && this.directories.has(identityOf(above));
    });
    return depth < 0 ? undefined : depth;
  }

  hasFileAt(path: string): boolean {
    const stats = statOf(path);
    return stats !== undefined && this.has(path, stats);
  }

  has(path: string, stats: Stats): boolean {
    if (this.files.has(identityOf(stats))) return true;
    if (this.isLeftOut(path)) return false;
    const name = basename(path);
    const directories = realpathSync(dirname(path)).split('/');
    const isMail =
      ['message', 'numbered'].includes(roleOf(directories, name)) ||
      name === 'mbox' ||
      name === '.mh_sequences';
    for (let levels = 0; levels < directories.length; levels++) {
      const above = statOf(directories.slice(0, directories.length - levels).join('/') || '/');
      const isWhole = above && this.directories.get(identityOf(above));
      if (!isWhole) continue;
      if (isMail && levels <= maildirDepth(directories)) return true;
      if (isWhole() && (isMail || mayHoldMail(path))) return true;
    }
    return false;
  }
}
