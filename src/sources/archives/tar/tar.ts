// A tar as a tree of files. The bytes of a file that has several names are in it only once.
// tar-stream is not used, since it loses every member after a damaged header.
import { Scratch } from '../../../mime/bytes/scratch';
import { Failure } from '../../../system/errors';
import { once } from '../../../system/memo';
import { dirname } from '../../../system/platform/paths';
import type { Input, TreeFile } from '../../input';
import type { ReadContext } from '../../read-context';
import { ByteStream } from '../../streams/byte-stream';
import { brokenLink, failInArchive, mayBeNameOfMail, type Member, memberPath } from '../../trees/archive';
import { filesOfArchive } from '../../trees/archive-files';
import { entriesOf, type TarEntry, type TarListener } from './entries';

/** Symbolic links may form a loop. */
const MAX_LINKS_IN_A_ROW = 20;

type Link = TarEntry & { linkedTo: string };

export function readTar(input: Input, context: ReadContext): AsyncIterable<TreeFile> {
  const { reopen } = input;
  const secondPass = reopen && { members: () => membersOnceMore(reopen, context), isCheap: false };
  return filesOfArchive(input, context, membersOf(input, context), secondPass);
}

/** Links are left out, since the first pass follows them. */
async function* membersOnceMore(
  reopen: NonNullable<Input['reopen']>,
  context: ReadContext,
): AsyncGenerator<Member> {
  const content = await reopen();
  try {
    for await (const entry of entriesOf(content, context.charset, () => undefined))
      if (entry.linkedTo === undefined) yield entry;
  } finally {
    await content.close();
  }
}

async function* membersOf(input: Input, context: ReadContext): AsyncGenerator<Member> {
  const { content, label } = input;
  const listener: TarListener = (severity, text) =>
    severity === 'error' ? context.fail(label, text) : context.warn(label, text);
  const links: Link[] = [];
  try {
    for await (const entry of entriesOf(content, context.charset, listener)) {
      const { name, linkedTo } = entry;
      if (linkedTo === undefined) yield entry;
      else if (mayBeNameOfMail(name)) links.push({ ...entry, linkedTo });
      else context.countNonMail();
    }
  } catch (error) {
    // The links before the place where the archive broke off are still followed.
    failInArchive(input, context, error);
  }
  if (links.length > 0) yield* linkedMembers(links, input, context);
}

/** Goes through the archive again, and gives the bytes of each link's target under the link's name. */
async function* linkedMembers(
  links: Link[],
  { reopen }: Input,
  context: ReadContext,
): AsyncGenerator<Member> {
  if (!reopen) {
    for (const { name, linkedTo, modified } of links) {
      const cause = `it is a link to ${linkedTo}, which cannot be read a second time from a pipe or another tar`;
      yield { name, modified, open: () => Promise.reject(new Failure(cause)) };
    }
    return;
  }
  const waiting = byTarget(links);
  const content = await reopen();
  try {
    for await (const entry of entriesOf(content, context.charset, () => undefined)) {
      const path = memberPath(entry.name);
      const names = entry.linkedTo === undefined ? waiting.get(path) : undefined;
      if (names) yield* underEachName(entry, names, context);
      if (names) waiting.delete(path);
      // As on the disk, a directory is read only once, whatever links to it.
      let above = path;
      while (above.includes('/')) {
        above = dirname(above);
        waiting.delete(above);
      }
      if (waiting.size === 0) return;
    }
  } catch (error) {
    // The first pass has named the damage.
    if (!(error instanceof Failure)) throw error;
  } finally {
    await content.close();
  }
  for (const link of [...waiting.values()].flat()) yield brokenLink(link, link.linkedTo);
}

/** By the name of the file at which each link ends. */
function byTarget(links: Link[]): Map<string, Link[]> {
  const next = new Map(links.map(({ name, linkedTo }) => [memberPath(name), linkedTo]));
  const groups = new Map<string, Link[]>();
  for (const link of links) {
    let target = link.linkedTo;
    for (let steps = 0; steps < MAX_LINKS_IN_A_ROW; steps++) target = next.get(target) ?? target;
    if (!groups.get(target)?.push(link)) groups.set(target, [link]);
  }
  return groups;
}

function* underEachName(entry: TarEntry, links: Link[], context: ReadContext): Generator<Member> {
  const scratch = new Scratch(context.buffers);
  const copy = once(async () => (await entry.open()).whole(scratch, Infinity));
  const open =
    links.length === 1 ? entry.open : async (): Promise<ByteStream> => ByteStream.ofRange(await copy());
  try {
    for (const { name } of links) yield { name, modified: entry.modified, open };
  } finally {
    scratch.close();
  }
}
