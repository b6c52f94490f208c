// An index of pages takes the place of an earlier run's, if nobody has edited that and it lists nothing more.
import { lstatSync, readFileSync, readdirSync } from 'node:fs';
import type { IndexEntry } from '../render/page/listing';
import { statOf } from '../system/files/files';
import { KeyNumbers } from '../system/key-numbers';
import { crypto } from '../system/libraries';
import { dirname, join } from '../system/platform/paths';

const SEAL = /<!-- mh index ([\da-f]{32}) -->\n$/;
const LINK = /<a (?:download )?href="([^"#][^"]*)"/g;

/** Adds a last line with the digest of the page. */
export function* sealed(page: Iterable<Buffer>): Generator<Buffer> {
  const hash = crypto().createHash('sha256');
  for (const chunk of page) {
    hash.update(chunk);
    yield chunk;
  }
  yield Buffer.from(`<!-- mh index ${hash.digest('hex').slice(0, 32)} -->\n`);
}

export function isUntouched(path: string): boolean {
  return untouchedText(path) !== undefined;
}

/** The directory for the further pages of a long index. It is either free, or has nothing but such pages. */
export function pagesDirectoryFor(index: string): string {
  for (let directory = index.replace(/\.html$|$/, '-pages'); ; directory += '_') {
    const stats = lstatSync(directory, { throwIfNoEntry: false });
    if (!stats || (stats.isDirectory() && pagesIn(directory).every(isUntouched))) return directory;
  }
}

/** The first of these indexes of which `entries` have every link that still leads somewhere. */
export function outdatedIndexAmong(paths: string[], entries: IndexEntry[]): string | undefined {
  const [first] = paths;
  if (first === undefined) return undefined;
  const listed = new KeyNumbers();
  for (const entry of entries) {
    const { page, files } = entry.row();
    for (const path of [page, ...files]) listed.numberOf(join(dirname(first), path));
  }
  return paths.find((index) => {
    const directory = pagesDirectoryFor(index);
    const own = [index, ...(statOf(directory) ? pagesIn(directory) : [])];
    const isCovered = (path: string): boolean => listed.has(path) || own.includes(path) || !statOf(path);
    return own.every((page) => linksIn(page)?.every(isCovered));
  });
}

function pagesIn(directory: string): string[] {
  return readdirSync(directory).flatMap((name) => (name.startsWith('.') ? [] : join(directory, name)));
}

/** Undefined for a page that is not as it was written. */
function linksIn(page: string): string[] | undefined {
  const text = untouchedText(page);
  return text === undefined
    ? undefined
    : Array.from(text.matchAll(LINK), ([, href = '']) => join(dirname(page), decodeURIComponent(href)));
}

function untouchedText(path: string): string | undefined {
  try {
    const text = readFileSync(path, 'latin1');
    const seal = SEAL.exec(text.slice(-100));
    const page = Buffer.from(text.slice(0, -(seal?.[0].length ?? 0)), 'latin1');
    return seal &&
      crypto()
        .hash('sha256', page)
        .startsWith(seal[1] as string)
      ? text
      : undefined;
  } catch {
    return undefined;
  }
}
