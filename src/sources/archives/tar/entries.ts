// The headers of tar, as POSIX (ustar and pax) and GNU tar write them.
import { type CharsetOverride, decodeRaw } from '../../../mime/charsets/charsets';
import { Failure } from '../../../system/errors';
import type { Problem } from '../../../system/problems';
import { untilNul } from '../../../system/words';
import { ByteStream, CUT_OFF } from '../../streams/byte-stream';
import { memberPath, targetOfLink } from '../../trees/archive';
import { hasTarChecksum, TAR_BLOCK } from './tar-checksum';

const MAX_EXTENDED_HEADER = 1 << 20;
const TYPE = { hardLink: '1', symbolicLink: '2', pax: 'x', longName: 'L', longLink: 'K', sparse: 'S' };
const FILE_TYPES = ['0', '\0', '7'];
/** Where GNU's header of a sparse file, and each block that continues it, says that another such block follows. */
const GOES_ON = { header: 482, block: 504 };
/** tar fills its last record with zeros. This is the size of one, unless it is told otherwise. */
const RECORD = 20 * TAR_BLOCK;

/** What the headers before a member say about it, under the keywords of pax. */
type Overrides = Partial<Record<string, string>>;

/** A file, or a link to one. Its bytes can be had only until the next entry is asked for. */
export interface TarEntry {
  name: string;
  modified: number;
  /** For a link: the name of its target from the top of the archive. */
  linkedTo?: string;
  open: () => Promise<ByteStream>;
}

/** Hears of damage that the reading goes on after. */
export type TarListener = (severity: Problem['severity'], text: string) => void;

/** It reads to the very end, which also lets a compressor around the archive verify its checksum. */
export async function* entriesOf(
  content: ByteStream,
  charset: CharsetOverride,
  listener: TarListener,
): AsyncGenerator<TarEntry> {
  let overrides: Overrides = {};
  while (true) {
    const header = await nextHeader(content, listener);
    if (!header) break;
    const type = header.toString('latin1', 156, 157);
    const describesNext = [TYPE.pax, TYPE.longName, TYPE.longLink].includes(type);
    const size = Number((describesNext ? undefined : overrides.size) ?? numberIn(header, 124));
    if (!Number.isSafeInteger(size) || size < 0 || (describesNext && size > MAX_EXTENDED_HEADER))
      throw new Failure(
        `a tar header at byte ${content.position - TAR_BLOCK} has a false size, so the rest was not read`,
      );
    for (let goesOn = type === TYPE.sparse && header[GOES_ON.header]; goesOn;)
      goesOn = (await content.take(TAR_BLOCK))[GOES_ON.block];
    const end = content.position + size;
    if (describesNext) {
      const text = (await content.take(size)).toString('latin1');
      if (type === TYPE.pax) Object.assign(overrides, paxRecords(text));
      else overrides[type === TYPE.longName ? 'path' : 'linkpath'] = untilNul(text);
    } else {
      const entry = entryOf(header, overrides, charset, () =>
        ByteStream.ofChunks(content.exactly(size), size),
      );
      if (entry) yield entry;
      overrides = {};
    }
    await content.skipTo(end + (-size & (TAR_BLOCK - 1)));
  }
}

/** Undefined for a directory or a device. */
function entryOf(
  header: Buffer,
  overrides: Overrides,
  charset: CharsetOverride,
  open: TarEntry['open'],
): TarEntry | undefined {
  const decoded = (raw: string): string => decodeRaw(raw, undefined, charset);
  const type = header.toString('latin1', 156, 157);
  const name = decoded(overrides['GNU.sparse.name'] ?? overrides.path ?? nameIn(header));
  const entry = { name, modified: numberIn(header, 136), open };
  const target = (): string => decoded(overrides.linkpath ?? textIn(header, 157, 100));
  if (type === TYPE.sparse || Object.keys(overrides).some((key) => key.startsWith('GNU.sparse')))
    return {
      ...entry,
      open: () =>
        Promise.reject(
          new Failure('it is stored as a sparse file, which cannot be read; unpack it with tar'),
        ),
    };
  if (type === TYPE.hardLink) return { ...entry, linkedTo: memberPath(target()) };
  if (type === TYPE.symbolicLink) return { ...entry, linkedTo: targetOfLink(name, target()) };
  return FILE_TYPES.includes(type) && !name.endsWith('/') ? entry : undefined;
}

/** Blocks of zeros end an archive, but another may have been appended to it. After damage, the next sound header is searched for. */
async function nextHeader(content: ByteStream, listener: TarListener): Promise<Buffer | undefined> {
  const zeros = Buffer.alloc(TAR_BLOCK);
  const start = content.position;
  let isAllZeros = true;
  for (;;) {
    const at = content.position;
    const block = await content.take(TAR_BLOCK);
    const isEnd = block.length < TAR_BLOCK;
    if (isEnd && at === start) throw new Failure(CUT_OFF);
    if (isEnd && isAllZeros && at - start <= RECORD + TAR_BLOCK) return undefined;
    if (!isEnd && block.equals(zeros)) continue;
    if (!isEnd && !hasTarChecksum(block.toString('latin1'))) {
      isAllZeros = false;
      continue;
    }
    if (isEnd && isAllZeros && at % RECORD !== 0) {
      listener(
        'warning',
        `warning: it ends in ${at - start} zero bytes, which is damage unless it was written in large records`,
      );
      return undefined;
    }
    const bytes = `its bytes ${start} to ${at}`;
    const mayBePadding = isAllZeros && start > 0 && at - start > TAR_BLOCK && at % RECORD === 0;
    if (mayBePadding && !isEnd)
      listener(
        'warning',
        `warning: ${bytes} are zeros, which is damage unless two archives were joined there`,
      );
    else if (at > start)
      listener('error', `${bytes} are ${isAllZeros ? 'zeros' : 'damaged'}, so files in it may be missing`);
    return isEnd ? undefined : block;
  }
}

function nameIn(header: Buffer): string {
  const prefix = header.toString('latin1', 257, 263) === 'ustar\0' ? textIn(header, 345, 155) : '';
  return (prefix && `${prefix}/`) + textIn(header, 0, 100);
}

/** A field of twelve bytes: octal, or binary if its first bit is set. */
function numberIn(header: Buffer, offset: number): number {
  if (header.readUInt8(offset) & 0x80) return Number(header.readBigUInt64BE(offset + 4));
  return parseInt(textIn(header, offset, 12).trim() || '0', 8);
}

function textIn(header: Buffer, offset: number, length: number): string {
  return untilNul(header.toString('latin1', offset, offset + length));
}

/** Each record is its own length, a blank, `keyword=value` and a newline. */
function paxRecords(text: string): Overrides {
  const records: Overrides = {};
  for (let at = 0; at < text.length;) {
    const length = parseInt(text.slice(at, at + 20), 10);
    if (!(length > 0)) break;
    const [, keyword, value] = /^\d+ ([^=]+)=([^]*)\n$/.exec(text.slice(at, at + length)) ?? [];
    if (keyword) records[keyword] = value;
    at += length;
  }
  return records;
}
