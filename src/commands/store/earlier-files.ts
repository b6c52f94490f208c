// Finds the file that an earlier run has stored with the same name and the same bytes.
import { type Stats, lstatSync } from 'node:fs';
import { FileSource, copyAt } from '../../mime/bytes/source';
import { rethrowIfInternal } from '../../system/errors';
import { isWritable } from '../../system/files/files';
import { FILE_HOST } from '../../terminal/signals';
import { digestOfFile } from './duplicates';
import { type Numbering, numberedPath } from './numbered-names';

const ENTRY_END = Buffer.from('\n\n');

/** The files of one name and size. Each is read only when a new one has that size. */
interface Candidates {
  unread: string[];
  byDigest: Map<string, string[]>;
}

export class EarlierFiles {
  /** By the wanted path, and then by size. */
  private readonly byName: Map<string, Map<number, Candidates>> = new Map();

  /** `isOther` holds for this run's own files, and for the mail that it reads. */
  constructor(
    private readonly numbering: Numbering,
    private readonly isOther: (path: string, stats: Stats) => boolean,
  ) {}

  /** The files that have this name and its numbered forms, up to the first gap. */
  named(wanted: string): { path: string; size: number }[] {
    const files: { path: string; size: number }[] = [];
    for (let number = 0; ; number++) {
      const path = number === 0 ? wanted : numberedPath(wanted, number, this.numbering);
      const stats = lstatSync(path, { throwIfNoEntry: false });
      if (!stats) return files;
      if (stats.isFile() && !this.isOther(path, stats)) files.push({ path, size: stats.size });
    }
  }

  /** Each earlier file stands for only one new one, since a first run stores two equal files as two. */
  take(wanted: string, size: number, digestOfNew: () => string): string | undefined {
    const sizes = this.byName.get(wanted) ?? this.survey(wanted);
    const candidates = sizes.get(size);
    if (!candidates) return undefined;
    const { unread, byDigest } = candidates;
    const digest = digestOfNew();
    while (!byDigest.get(digest)?.length && unread.length > 0) read(unread.pop() as string, byDigest);
    const path = byDigest.get(digest)?.shift();
    // Most names have one file, and so need no memory once that is taken.
    const isDone = path === wanted && sizes.size === 1 && unread.length === 0 && byDigest.size === 1;
    if (isDone && byDigest.get(digest)?.length === 0) this.byName.delete(wanted);
    return path;
  }

  private survey(wanted: string): Map<number, Candidates> {
    const sizes = new Map<number, Candidates>();
    for (const { path, size } of this.named(wanted).reverse()) {
      const candidates = sizes.get(size) ?? { unread: [], byDigest: new Map<string, string[]>() };
      candidates.unread.push(path);
      sizes.set(size, candidates);
    }
    this.byName.set(wanted, sizes);
    return sizes;
  }
}

/** Whether an mbox is shorter than the content, and apart from the line ends that close its last entry has the same bytes. */
export function hasOnlyStartOf(path: string, content: Iterable<Buffer>, size: number): boolean {
  const stats = lstatSync(path, { throwIfNoEntry: false });
  if (!stats?.isFile() || stats.size <= ENTRY_END.length || stats.size >= size || !isWritable(path))
    return false;
  const source = FileSource.open(path, FILE_HOST.buffers);
  try {
    const old = { source, start: 0, end: source.size };
    const end = old.end - ENTRY_END.length;
    let position = 0;
    for (const chunk of content) {
      const length = Math.min(chunk.length, end - position);
      if (!copyAt(old, position, length).equals(chunk.subarray(0, length))) return false;
      position += length;
      if (position === end) break;
    }
    return copyAt(old, end, ENTRY_END.length).equals(ENTRY_END);
  } finally {
    source.close();
  }
}

function read(path: string, byDigest: Map<string, string[]>): void {
  try {
    const digest = digestOfFile(path);
    if (!byDigest.get(digest)?.push(path)) byDigest.set(digest, [path]);
  } catch (error) {
    // The new file is then stored beside it.
    rethrowIfInternal(error);
  }
}
