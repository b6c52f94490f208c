// tar as POSIX (ustar and pax) and GNU tar write it.
import { decodeRaw } from '../../mime/charsets/charsets';
import { Failure } from '../../system/errors';
import { untilNul } from '../../system/words';
import type { Input, TreeFile } from '../input';
import type { ReadContext } from '../read-context';
import { ByteStream, CUT_OFF } from '../streams/byte-stream';
import { type Member, filesOfArchive } from '../trees/archive';
import { TAR_BLOCK, hasTarChecksum } from './tar-checksum';

const MAX_EXTENDED_HEADER = 1 << 20;
const TYPE = { hardLink: '1', pax: 'x', longName: 'L', longLink: 'K', sparse: 'S' };
const FILE_TYPES = ['0', '\0', '7'];

/** What the headers before a member say about it, under the keywords of pax. */
type Overrides = Partial<Record<string, string>>;

export function readTar(input: Input, context: ReadContext): AsyncIterable<TreeFile> {
  return filesOfArchive(input, context, membersOf(input, context));
}

async function* membersOf({ content, label }: Input, context: ReadContext): AsyncGenerator<Member> {
  const decoded = (raw: string): string => decodeRaw(raw, undefined, context.charset);
  let overrides: Overrides = {};
  // Reading to the very end also lets a compressor around the archive verify its checksum.
  for (let header; (header = await nextHeader(content));) {
    const type = header.toString('latin1', 156, 157);
    const describesNext = [TYPE.pax, TYPE.longName, TYPE.longLink].includes(type);
    const size = Number((describesNext ? undefined : overrides.size) ?? numberIn(header, 124));
    if (!Number.isSafeInteger(size) || size < 0 || (describesNext && size > MAX_EXTENDED_HEADER))
      throw new Failure(
        `a tar header at byte ${content.position - TAR_BLOCK} has a false size, so the rest was not read`,
      );
    const end = content.position + size;
    if (describesNext) {
      const text = (await content.take(size)).toString('latin1');
      Object.assign(
        overrides,
        type === TYPE.pax
          ? paxRecords(text)
          : { [type === TYPE.longName ? 'path' : 'linkpath']: untilNul(text) },
      );
    } else {
      const name = decoded(overrides['GNU.sparse.name'] ?? overrides.path ?? nameIn(header));
      const isSparse =
        type === TYPE.sparse || Object.keys(overrides).some((key) => key.startsWith('GNU.sparse'));
      if (isSparse)
        context.fail(
          `${label}/${name}`,
          'it is stored as a sparse file, which cannot be read; unpack it with tar',
        );
      else if (type === TYPE.hardLink)
        yield { name, linkedTo: decoded(overrides.linkpath ?? textIn(header, 157, 100)) };
      else if (FILE_TYPES.includes(type) && !name.endsWith('/'))
        yield {
          name,
          modified: numberIn(header, 136),
          open: () => ByteStream.ofChunks(content.exactly(size), size),
        };
      overrides = {};
    }
    await content.skipTo(end + (-size & (TAR_BLOCK - 1)));
    if (content.position < end) throw new Failure(CUT_OFF);
  }
}

/** Blocks of zeros end an archive, but another may have been appended to it. */
async function nextHeader(content: ByteStream): Promise<Buffer | undefined> {
  const zeros = Buffer.alloc(TAR_BLOCK);
  for (let hasEnded = false; ; hasEnded = true) {
    const block = await content.take(TAR_BLOCK);
    if (hasEnded && block.length < TAR_BLOCK) return undefined;
    if (block.length < TAR_BLOCK) throw new Failure(CUT_OFF);
    if (block.equals(zeros)) continue;
    if (hasTarChecksum(block.toString('latin1'))) return block;
    throw new Failure(
      `the tar header at byte ${content.position - TAR_BLOCK} is damaged, so the rest was not read`,
    );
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
  for (let at = 0, length; (length = parseInt(text.slice(at, at + 20), 10)) > 0; at += length) {
    const [, keyword, value] = /^\d+ ([^=]+)=([^]*)\n$/.exec(text.slice(at, at + length)) ?? [];
    if (keyword) records[keyword] = value;
  }
  return records;
}
