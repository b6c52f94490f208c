import { type Stats, lstatSync, readlinkSync } from 'node:fs';
import { Failure } from '../../system/errors';
import { expandTilde, isWritable, statOf } from '../../system/files/files';
import { identityOf } from '../../system/files/identity';
import { ownCopy } from '../../system/memo';
import { dirname, realPath, resolve, withSlashes } from '../../system/platform/paths';
import { report } from '../../terminal/output';
import { ask, canAsk, choose, confirm } from '../../terminal/prompt';
import type { ClobberPolicy } from '../options';
import { EarlierFiles } from './earlier-files';
import type { MailBeingRead } from './mail-being-read';
import { type Numbering, numberedPath } from './numbered-names';

/** Where a file is to go, once what is already there has been considered. */
export interface Placement {
  path: string;
  /** A device or FIFO is written `in place`. */
  action: 'create' | 'replace' | 'in place';
  /** The permissions of the file being replaced. */
  mode?: number;
  /** Whether the wanted name was taken. A path that only follows a link is no new name. */
  isRenamed?: boolean;
}

type Verdict = 'replace' | 'skip' | { path: string };

const DESCRIPTOR = /^\/dev\/(stdout|stderr|fd\/\d+)$/;
const MAX_LINKS = 40;

/** Applies `-clobber`. Whatever the policy, no part overwrites the mail being read or another part. */
export class Clobber {
  /** How many files were not stored because of `never` or `ask`. */
  refusals: number = 0;
  /** Names that are kept for a file of the run's own. */
  readonly reserved: Set<string> = new Set();
  readonly earlierFiles: EarlierFiles;
  /** The files that this run wrote, by identity, or in a dry run by path. */
  private readonly written: Set<string> = new Set();
  /** Files of this run whose identity has not been looked up, as no name has been found taken since. */
  private readonly unidentified: string[] = [];
  /** The first number that may be free for each name, so that many files of one name take linear time. */
  private readonly counters: Map<string, number> = new Map();

  private readonly policies: Record<ClobberPolicy, (path: string) => Verdict | Promise<Verdict>> = {
    always: () => 'replace',
    auto: (path) => ({ path: this.numbered(path, 'auto') }),
    suffix: (path) => ({ path: this.numbered(path, 'suffix') }),
    ask: (path) => (this.isDryRun ? 'replace' : askUser(path)),
    never: (path) => {
      report(`will not overwrite ${path} with -clobber never`);
      return 'skip';
    },
  };

  /** Under `keepsEqualFiles`, a file is not stored beside one of its name that has the same bytes. */
  constructor(
    private readonly policy: ClobberPolicy,
    readonly keepsEqualFiles: boolean,
    private readonly sources: MailBeingRead,
    private readonly isDryRun: boolean,
  ) {
    this.earlierFiles = new EarlierFiles(policy === 'suffix' ? 'suffix' : 'auto', (path, stats) =>
      this.isProtected(path, stats),
    );
  }

  /** Returns undefined if the file is not to be stored. */
  async place(
    path: string,
    isSenders: boolean,
    policy: ClobberPolicy = this.policy,
  ): Promise<Placement | undefined> {
    if (this.reserved.has(path)) return this.placeNumbered(path, 'auto');
    if (DESCRIPTOR.test(path)) return { path, action: 'in place' };
    const entry = lstatSync(path, { throwIfNoEntry: false });
    if (!entry && !this.written.has(path)) return { path, action: 'create' };
    // A name of the sender's choosing never leads through a link.
    const stats = entry?.isSymbolicLink() && !isSenders ? statOf(path) : entry;
    if (entry && !stats) return { path: linkTarget(path), action: 'create' };
    const numbers = policy === 'auto' || policy === 'suffix';
    if (!stats || (stats.isSymbolicLink() ? policy !== 'never' : this.isProtected(path, stats))) {
      return this.placeNumbered(path, policy === 'suffix' ? 'suffix' : 'auto');
    }
    if (stats.isDirectory() && !numbers)
      throw new Failure(`${path} is a directory; remove it, or use -clobber auto`);
    const isDevice = !stats.isFile() && !stats.isDirectory() && !stats.isSymbolicLink();
    if (isDevice && !(isSenders && numbers)) return { path, action: 'in place' };
    const verdict = await this.policies[policy](path);
    if (typeof verdict === 'object') {
      const placement = await this.place(verdict.path, false);
      return placement && { ...placement, isRenamed: true };
    }
    if (verdict === 'skip') {
      this.refusals++;
      return undefined;
    }
    if (!isWritable(path)) throw new Failure(`${path} is write-protected; remove it, or use -clobber auto`);
    return { path: linkTarget(path), action: 'replace', mode: stats.mode & 0o777 };
  }

  /** Records a file of this run. */
  remember(path: string): void {
    if (this.isDryRun) this.written.add(path);
    else this.unidentified.push(ownCopy(path));
  }

  /** Whether a file is one of this run's. Files that were written since the last call are identified first. */
  recognisesAsOwn(path: string | Buffer, stats: Stats): boolean {
    for (const each of this.unidentified.splice(0)) {
      const own = statOf(each);
      if (own) this.written.add(identityOf(each, own));
    }
    return this.written.has(identityOf(path, stats));
  }

  private isProtected(path: string, stats: Stats): boolean {
    if (!stats.isFile()) return false;
    return (
      this.recognisesAsOwn(path, stats) || this.written.has(path) || this.sources.has(linkTarget(path), stats)
    );
  }

  private placeNumbered(path: string, numbering: Numbering): Placement {
    return { path: this.numbered(path, numbering), action: 'create', isRenamed: true };
  }

  private numbered(path: string, numbering: Numbering): string {
    for (let number = this.counters.get(path) ?? 1; ; number++) {
      const candidate = numberedPath(path, number, numbering);
      if (this.written.has(candidate) || lstatSync(candidate, { throwIfNoEntry: false })) continue;
      this.counters.set(path, number);
      return candidate;
    }
  }
}

async function askUser(path: string): Promise<Verdict> {
  if (!canAsk()) {
    report(`-clobber ask but no tty, so overwrite ${path}`);
    return 'replace';
  }
  const choice = await choose(`Overwrite "${path}" [y/n/rename]? `, ['yes', 'no', 'rename']);
  if (choice !== 'rename') return choice === 'yes' ? 'replace' : 'skip';
  const name = (await ask('Enter filename or full path of the new file: '))?.trim();
  if (!name) return askUser(path);
  const renamed = resolve(expandTilde(withSlashes(name)));
  const hasDirectory = statOf(dirname(renamed)) || (await confirm(`Create directory "${dirname(renamed)}"`));
  return hasDirectory ? { path: renamed } : 'skip';
}

/** Where a chain of symbolic links ends, whether or not a file is there. */
function linkTarget(start: string): string {
  let path = start;
  for (let hops = 0; lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink(); hops++) {
    if (hops === MAX_LINKS) throw new Failure(`${start} is a loop of symbolic links`);
    path = resolve(realPath(dirname(path)), readlinkSync(path));
  }
  return path;
}
