// -unique: finds the file that already holds a part's bytes.
import { lstatSync } from 'node:fs';
import { FileSource, chunksOf } from '../../mime/bytes/source';
import { type DiskPath, listDirectory } from '../../sources/streams/disk';
import { causeOf } from '../../system/errors';
import { statOf } from '../../system/files/files';
import { crypto } from '../../system/libraries';
import { once } from '../../system/memo';
import { report } from '../../terminal/output';
import { FILE_HOST } from '../../terminal/signals';

/** Content up to this size is decoded once and held. Larger content is decoded again to be written. */
const MAX_HELD = 8 << 20;
/** For less than this, a digest now costs less than reading the file back later might. */
const ALWAYS_DIGESTED = 32 * 1024;
const TEMPORARY_NAME = /^\.mh-.*\.tmp$/;

type Verdict =
  | { size: number; original: string }
  /** `keep` is to be told where the content has been stored. */
  | { size: number; original?: undefined; content(): Iterable<Buffer>; keep(path: string): void };

/** The files of one size. A file is read only when some part turns out to have its size. */
interface SameSize {
  unread: DiskPath[];
  byDigest: Map<string, string>;
}

export class Duplicates {
  private readonly groups: Map<number, SameSize> = new Map();
  private readonly searched: Set<string> = new Set();
  /** The digest that each file has now, as far as it is known. */
  private readonly digests: Map<string, string> = new Map();
  private readonly held: () => Buffer = once(() => Buffer.allocUnsafeSlow(MAX_HELD));

  /** A file for which `isSource` holds is mail that is being read, and no stored copy. */
  constructor(private readonly isSource: (path: string) => boolean) {}

  /** Takes note of the sizes of all files below a directory. Links to other directories are not followed. */
  search(directory: string): void {
    if (this.searched.has(directory)) return;
    this.searched.add(directory);
    if (statOf(directory)?.isDirectory()) this.walk(directory);
  }

  /** Takes note of a file that another run has stored meanwhile. */
  add(path: string, size: number): void {
    this.groupOf(size).unread.push(path);
  }

  /** `canReadBack` says whether the content, once stored, will be a file of its own. */
  judge(content: () => Iterable<Buffer>, canReadBack: boolean): Verdict {
    const held = this.held();
    let size = 0;
    for (const chunk of content()) {
      if (size + chunk.length <= MAX_HELD) chunk.copy(held, size);
      size += chunk.length;
    }
    const again = (): Iterable<Buffer> => (size <= MAX_HELD ? [held.subarray(0, size)] : content());
    const group = this.groupOf(size);
    const isAlone = group.unread.length + group.byDigest.size === 0;
    if (isAlone && canReadBack && size >= ALWAYS_DIGESTED)
      return { size, content: again, keep: (path) => this.keep(path, group, undefined) };
    const digest = digestOf(again());
    while (!this.holder(group, digest) && group.unread.length > 0)
      this.read(group.unread.pop() as DiskPath, group);
    const original = this.holder(group, digest);
    const keep = (path: string): void => {
      if (canReadBack) this.keep(path, group, digest);
      else group.byDigest.set(digest, path);
    };
    return original === undefined ? { size, content: again, keep } : { size, original };
  }

  /** A file that has been replaced since it was read holds its old bytes no longer. */
  private holder(group: SameSize, digest: string): string | undefined {
    const path = group.byDigest.get(digest);
    return path !== undefined && (this.digests.get(path) ?? digest) === digest ? path : undefined;
  }

  private keep(path: string, group: SameSize, digest: string | undefined): void {
    this.digests.set(path, digest ?? '');
    if (digest === undefined) group.unread.push(path);
    else group.byDigest.set(digest, path);
  }

  private read(path: DiskPath, group: SameSize): void {
    try {
      if (!this.digests.has(path.toString()) && this.isSource(path.toString())) return;
      const digest = digestOfFile(path);
      if (!this.holder(group, digest)) this.keep(path.toString(), group, digest);
    } catch (error) {
      report(`warning: -unique is unable to read ${path.toString()}: ${causeOf(error)}`);
    }
  }

  private groupOf(size: number): SameSize {
    const group = this.groups.get(size) ?? { unread: [], byDigest: new Map<string, string>() };
    this.groups.set(size, group);
    return group;
  }

  private walk(directory: DiskPath): void {
    try {
      for (const { name, path, kind } of listDirectory(directory)) {
        const stats = kind === 'file' ? statOf(path) : undefined;
        if (stats && !TEMPORARY_NAME.test(name)) this.groupOf(stats.size).unread.push(path);
        if (kind === 'directory' && !lstatSync(path).isSymbolicLink()) this.walk(path);
      }
    } catch (error) {
      report(`warning: -unique is unable to search ${directory.toString()}: ${causeOf(error)}`);
    }
  }
}

export function haveSameBytes(path: string, other: string): boolean {
  const first = statOf(path);
  const second = statOf(other);
  try {
    return (
      Boolean(first?.isFile() && second?.isFile()) &&
      first?.size === second?.size &&
      digestOfFile(path) === digestOfFile(other)
    );
  } catch {
    return false;
  }
}

export function digestOfFile(path: DiskPath): string {
  const source = FileSource.open(path, FILE_HOST.buffers);
  try {
    return digestOf(chunksOf({ source, start: 0, end: source.size }));
  } finally {
    source.close();
  }
}

export function digestOf(chunks: Iterable<Buffer>): string {
  const hash = crypto().createHash('sha256');
  for (const chunk of chunks) hash.update(chunk);
  return hash.digest('base64');
}
