// Where indexes are kept, and whether one can be trusted. None of this loads SQLite.
import { type Stats, readFileSync } from 'node:fs';
import { version } from '../../package.json';
import { homeDirectory, statOf } from '../system/files/files';
import { isAbsolute, join, pathAndParents, resolve } from '../system/platform/paths';
import { PLATFORM } from '../system/platform/platform';

/** It changes whenever the tables do, or what is put in them. */
const INDEX_FORMAT = 4;

/** The small file beside a database, which is written last. */
export interface Seal {
  format: number;
  /** The release that made it. Another may read the same mail in another way. */
  release: string;
  /** The absolute path of the mail, with a + before it for an MH folder. */
  root: string;
  messages: number;
  /** The state of the database. Whatever has written to it since has broken the seal. */
  database: string;
  /** The languages in which its pictures were read, if they were. */
  ocr?: string;
}

export function indexDirectory(): string {
  const cache = process.env.XDG_CACHE_HOME || PLATFORM.cacheDirectory() || '';
  return join(isAbsolute(cache) ? cache : join(homeDirectory(), '.cache'), 'mh');
}

/** It ends in the FNV-1a hash of the root, which needs no library. */
export function databasePath(root: string): string {
  let hash = 0xcbf29ce484222325n;
  for (const byte of Buffer.from(keyOf(root)))
    hash = BigInt.asUintN(64, (hash ^ BigInt(byte)) * 0x100000001b3n);
  return join(indexDirectory(), `${hash.toString(16).padStart(16, '0')}.sqlite`);
}

export function sealPath(database: string): string {
  return database.replace(/\.sqlite$/, '.json');
}

/** It differs as soon as a file has been written to, replaced or touched. */
export function stateOf({ size, mtimeMs, ctimeMs, ino }: Stats): string {
  return `${size} ${mtimeMs} ${ctimeMs} ${ino}`;
}

export function readSeal(database: string): Seal | undefined {
  try {
    const seal = JSON.parse(readFileSync(sealPath(database), 'utf8')) as Partial<Seal> | null;
    return typeof seal?.root === 'string' && typeof seal.messages === 'number' ? (seal as Seal) : undefined;
  } catch {
    return undefined;
  }
}

export function sealOf(root: string, messages: number, stats: Stats, ocr: string | undefined): Seal {
  return { format: INDEX_FORMAT, release: version, root, messages, database: stateOf(stats), ocr };
}

/** Whether there is an index of `root` that this release has made, and nothing has changed. */
export function hasSoundIndex(root: string): boolean {
  const database = databasePath(root);
  const stats = statOf(database);
  const seal = stats && readSeal(database);
  if (!stats || !seal || keyOf(seal.root) !== keyOf(root)) return false;
  return JSON.stringify(seal) === JSON.stringify(sealOf(seal.root, seal.messages, stats, seal.ocr));
}

/** On Windows, all spellings of a path share one index. */
function keyOf(root: string): string {
  return PLATFORM.hasWindowsPaths ? root.toLowerCase() : root;
}

export function hasIndex(root: string): boolean {
  return statOf(databasePath(root)) !== undefined;
}

/** The nearest root at or above `path` that has a sound index, or any by `has`. `mark` is + for an MH folder. */
export function indexedRootOf(
  path: string,
  mark: '' | '+',
  has: typeof hasIndex = hasSoundIndex,
): string | undefined {
  return pathAndParents(resolve(path))
    .map((place) => mark + place)
    .find((root) => has(root));
}
