// Files on the disk, whose names need not be UTF-8.
import { isUtf8 } from 'node:buffer';
import {
  type Dirent,
  type Stats,
  closeSync,
  constants,
  fstatSync,
  openSync,
  readSync,
  readdirSync,
} from 'node:fs';
import { FileSource, copiesOf } from '../../mime/bytes/source';
import { type CharsetOverride, decodeRaw } from '../../mime/charsets/charsets';
import { attempt } from '../../system/errors';
import { readAll } from '../../system/files/descriptors';
import { statOf } from '../../system/files/files';
import { basename, dirname } from '../../system/platform/paths';
import type { ReadContext } from '../read-context';
import { ByteStream, HEAD_SIZE } from './byte-stream';

/** A path as text, or as bytes if it is not UTF-8. */
export type DiskPath = string | Buffer;

export interface DiskEntry {
  /** As text, for labels. */
  name: string;
  path: DiskPath;
  /** What it is once links are followed. A broken link, a FIFO or a device is `other`. */
  kind: 'file' | 'directory' | 'other';
}

export interface OpenStream {
  content: ByteStream;
  stats?: Stats;
  /** Whether the file has been written to since it was opened. */
  hasChanged?: () => boolean;
  close(): Promise<void> | void;
}

const STANDARD_INPUT = 0;
/** A file of this size is read with one call, so what happens to it later does no harm. */
const READ_AT_ONCE = 32 * 1024;
const UNDECODABLE = '\ufffd';

/** The entries of a directory, with 9.eml before 10.eml and a Maildir in order of delivery. */
export function listDirectory(directory: DiskPath, charset?: CharsetOverride): DiskEntry[] {
  const entries = readdirSync(directory, { withFileTypes: true });
  if (typeof directory === 'string' && !entries.some(({ name }) => name.includes(UNDECODABLE)))
    return inNaturalOrder(entries.map((entry) => describe(entry.name, `${directory}/${entry.name}`, entry)));
  return inNaturalOrder(
    readdirSync(directory, 'buffer').map((name) =>
      describe(decodeRaw(name.toString('latin1'), undefined, charset), joinBytes(directory, name)),
    ),
  );
}

export function inNaturalOrder<Item extends { name: string }>(items: Item[]): Item[] {
  return items
    .map((item) => ({ item, key: naturalKey(item.name) }))
    .sort((a, b) => (a.key < b.key ? -1 : Number(a.key > b.key)))
    .map(({ item }) => item);
}

export function joinBytes(directory: DiskPath, name: DiskPath): DiskPath {
  const bytes = Buffer.concat([Buffer.from(directory), Buffer.from('/'), Buffer.from(name)]);
  return isUtf8(bytes) ? bytes.toString() : bytes;
}

/**
 * The file that `path` means. A name that is not UTF-8 reaches us with its odd bytes replaced, or
 * decoded as in the label that we printed for it, and is looked up among its neighbours.
 */
export function findOnDisk(path: string, charset?: CharsetOverride): DiskPath | undefined {
  if (statOf(path)) return path;
  const parent = /[^\0-\x7f]/.test(path) ? findOnDisk(dirname(path), charset) : undefined;
  if (parent === undefined || !statOf(parent)?.isDirectory()) return undefined;
  const wanted = basename(path);
  const matches = listDirectory(parent, charset).filter(
    (entry) => entry.name === wanted || basename(entry.path.toString()) === wanted,
  );
  return matches.length === 1 ? matches[0]?.path : undefined;
}

/** Opens a file, or standard input for `-`. */
export function openOnDisk(path: DiskPath, context: ReadContext): OpenStream | Promise<OpenStream> {
  const fd = path === '-' ? STANDARD_INPUT : attempt('open it', () => openSync(path, 'r'));
  const stats = fstatSync(fd);
  const hasChanged =
    stats.isFile() && stats.size > READ_AT_ONCE ? (): boolean => differ(stats, fstatSync(fd)) : undefined;
  if (!stats.isFile() || fd === STANDARD_INPUT)
    return openPipe(fd, context).then((pipe) => ({ ...pipe, hasChanged }));
  const source = new FileSource(fd, stats.size, context.buffers);
  if (typeof path === 'string') source.origin = { path, stats };
  try {
    return {
      content: ByteStream.ofRange({ source, start: 0, end: stats.size }),
      stats,
      hasChanged,
      close: () => source.close(),
    };
  } catch (error) {
    source.close();
    throw error;
  }
}

/** The first bytes of a file, or undefined if they cannot be had. It does not wait for a FIFO. */
export function headOnDisk(path: DiskPath): Buffer | undefined {
  let fd: number | undefined;
  try {
    fd = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
    const head = Buffer.allocUnsafe(HEAD_SIZE);
    return head.subarray(0, readSync(fd, head, 0, HEAD_SIZE, 0));
  } catch {
    return undefined;
  } finally {
    if (fd !== undefined) closeSync(fd);
  }
}

/** A mail program may rename a file without touching its bytes, so the time of that change does not count. */
function differ(before: Stats, now: Stats): boolean {
  return before.size !== now.size || before.mtimeMs !== now.mtimeMs;
}

async function openPipe(fd: number, context: ReadContext): Promise<OpenStream> {
  const content = await ByteStream.ofChunks(withProgress(copiesOf(readAll(fd)), context));
  return { content, close: () => (fd === STANDARD_INPUT ? undefined : closeSync(fd)) };
}

function* withProgress(chunks: Iterable<Buffer>, context: ReadContext): Generator<Buffer> {
  let size = 0;
  for (const chunk of chunks) {
    size += chunk.length;
    context.advanceTo(size, undefined);
    yield chunk;
  }
}

function describe(name: string, path: DiskPath, entry?: Dirent): DiskEntry {
  const type = entry && !entry.isSymbolicLink() ? entry : statOf(path);
  if (type?.isFile()) return { name, path, kind: 'file' };
  return { name, path, kind: type?.isDirectory() ? 'directory' : 'other' };
}

/** Each run of digits gets its length in front, so that text order is numeric order. */
function naturalKey(name: string): string {
  let key = '';
  let copied = 0;
  for (let at = 0; at < name.length; at++) {
    const start = at;
    while (at < name.length && isDigit(name.charCodeAt(at))) at++;
    if (at === start) continue;
    key += name.slice(copied, start) + String.fromCharCode(0x30, at - start);
    copied = start;
  }
  return key + name.slice(copied);
}

function isDigit(code: number): boolean {
  return code >= 0x30 && code <= 0x39;
}
