// Outlook for Mac's .olm: a zip with a file of XML for each message or list of items, and a member for each attached file.
import { Scratch } from '../../mime/bytes/scratch';
import type { Range } from '../../mime/bytes/source';
import { TYPE, type Value, valueOf } from '../../outlook/mapi/item';
import { isOlmItem, membersOfItem, olmItem } from '../../outlook/olm';
import { Failure } from '../../system/errors';
import { once } from '../../system/memo';
import { type XmlElement, XmlList } from '../../text/xml';
import { WRONG_CHECKSUM } from '../archives/inflate';
import { type ZipEntry, centralDirectory } from '../archives/zip/records';
import { canUnpackAtOnce, openListed, packedBytes, refuseOverlap, unpackAtOnce } from '../archives/zip/zip';
import { type Input, below } from '../input';
import type { ReadContext } from '../read-context';
import type { FoundMessage } from '../stored-message';
import { inNaturalOrder } from '../streams/disk';
import { accessTo } from './outlook';

/** Such as "Accounts/work/com.microsoft.__Messages/Inbox/message_00000.xml" and "Local/Calendar/Calendar.xml". */
const ITEM_FILE = /^(?:Local|Accounts\/([^/]+))\/(?:com\.microsoft\.__Messages\/)?(?:(.*)\/)?[^/]+\.xml$/s;
const ATTACHMENTS = 'com.microsoft.__Attachments/';
/** A file up to this size is unpacked only if its message is opened. */
const MAX_UNPACKED_LATE = 16 << 20;

export async function* readOlmFile(input: Input, context: ReadContext): AsyncGenerator<FoundMessage> {
  const scratch = new Scratch(context.buffers);
  try {
    const zip = await input.content.whole(scratch, Infinity);
    const entries = centralDirectory(zip, context.charset);
    if (!entries) throw new Failure('it is cut short or damaged at its end; try to mend it with "zip -FF"');
    refuseOverlap(zip, entries);
    const archive = new OlmArchive(
      zip,
      new Map(entries.map((entry) => [entry.name.normalize(), entry])),
      context,
    );
    for (const { name } of entries)
      if (isStrayItem(name))
        context.fail(below(input.label, name), 'it lies outside Accounts/ and Local/, and so was not read');
    for (const { folder, members } of foldersIn(entries))
      for (const member of members) {
        try {
          yield* archive.itemsIn(member, folder);
        } catch (error) {
          context.fail(below(input.label, member.name), error);
        }
      }
  } finally {
    scratch.close();
  }
}

function isStrayItem(name: string): boolean {
  const isData = name.endsWith('.xml') && name !== 'Categories.xml' && !name.includes(ATTACHMENTS);
  return isData && !ITEM_FILE.test(name) && !name.startsWith('__MACOSX/');
}

/** Folders have their account above them only if there is more than one. */
function foldersIn(entries: ZipEntry[]): { folder: FoundMessage['folder']; members: ZipEntry[] }[] {
  const files = inNaturalOrder(entries).flatMap((entry) => {
    const [isItems, account, path] = (!entry.name.includes(ATTACHMENTS) && ITEM_FILE.exec(entry.name)) || [];
    return isItems ? { entry, account, trail: path?.split('/') ?? [] } : [];
  });
  const hasAccounts = new Set(files.map(({ account }) => account)).size > 1;
  const byPath = new Map<string, ZipEntry[]>();
  for (const { entry, account, trail } of files) {
    const path = (hasAccounts && account ? [account, ...trail] : trail).join('/');
    if (!byPath.get(path)?.push(entry)) byPath.set(path, [entry]);
  }
  const paths = [...byPath.keys()].sort();
  return paths.map((path) => ({
    folder: {
      trail: path.split('/').filter(Boolean),
      hasSubfolders: paths.some((other) => other.startsWith(`${path}/`)),
    },
    members: byPath.get(path) ?? [],
  }));
}

class OlmArchive {
  constructor(
    private readonly zip: Range,
    private readonly byName: Map<string, ZipEntry>,
    private readonly context: ReadContext,
  ) {}

  async *itemsIn(member: ZipEntry, folder: FoundMessage['folder']): AsyncGenerator<FoundMessage> {
    for await (const element of this.elementsIn(member)) {
      if (!isOlmItem(element)) throw new Failure(`it holds items of an unknown kind, "${element.name}"`);
      const scratch = new Scratch(this.context.buffers);
      try {
        const files = new Map<string, Value | undefined>();
        for (const path of membersOfItem(element)) files.set(path, await this.file(path, scratch));
        const item = once(() => olmItem(element, (path) => files.get(path)));
        yield { fileIs: 'mailbox', folder, ...accessTo(item, this.context) };
      } finally {
        scratch.close();
      }
    }
  }

  private async *elementsIn(member: ZipEntry): AsyncGenerator<XmlElement> {
    const content = await openListed(this.zip, member);
    const list = new XmlList();
    const decoder = new TextDecoder();
    let count = 0;
    try {
      for (let isLast = false; !isLast;) {
        const chunk = await content.next();
        isLast = chunk === undefined;
        const elements = chunk ? list.write(decoder.decode(chunk, { stream: true })) : list.end();
        count += elements.length;
        yield* elements;
      }
    } finally {
      await content.close();
    }
    if (content.damage) throw new Failure(content.damage);
    if (list.fault) throw new Failure(`its XML is damaged (${list.fault}), so some of it may be missing`);
    const stated = Number(list.root?.attributes.elementCount ?? 0);
    if (stated > count) throw new Failure(`it is damaged: it counts ${stated} items, but has only ${count}`);
  }

  /** A fault is thrown only when the file is read, so that it costs nothing else. */
  private async file(path: string, scratch: Scratch): Promise<Value | undefined> {
    const entry = this.byName.get(path.normalize());
    if (!entry) return undefined;
    const late = (read: () => Buffer[]): Value => ({ type: TYPE.binary, size: entry.size, chunks: read });
    const failing = (error: unknown): never => {
      throw error;
    };
    if (canUnpackAtOnce(entry, MAX_UNPACKED_LATE))
      return late(() => [
        unpackAtOnce(packedBytes(this.zip, entry), entry, MAX_UNPACKED_LATE) ??
          failing(new Failure(WRONG_CHECKSUM)),
      ]);
    try {
      const content = await openListed(this.zip, entry);
      const range = await content.whole(scratch);
      if (content.damage) throw new Failure(content.damage);
      return valueOf(TYPE.binary, range);
    } catch (error) {
      return late(() => failing(error));
    }
  }
}
