// Apple Mail keeps the files of Messages/12.partial.emlx in Attachments/12/PART/, one to a directory.
import type { Scratch } from '../../mime/bytes/scratch';
import type { Range } from '../../mime/bytes/source';
import { Failure, failTo } from '../../system/errors';
import { statOf } from '../../system/files/files';
import type { AttachmentFinder, TreeFile } from '../input';
import type { ReadContext } from '../read-context';
import { ByteStream } from '../streams/byte-stream';
import { type DiskPath, joinBytes, listDirectory, openOnDisk } from '../streams/disk';

const PARTIAL_NAME = /^(\d+)\.partial\.emlx$/i;
/** The end of the path of a directory that holds one such file. */
const PART_DIRECTORY = /(^|\/)Attachments\/\d+\/[\d.]+$/;

/** For a message on the disk, in `directory`. */
export function appleFilesOnDisk(
  directory: DiskPath,
  name: string,
  context: ReadContext,
): AttachmentFinder | undefined {
  const id = PARTIAL_NAME.exec(name)?.[1];
  if (!id) return undefined;
  return async (part, scratch) => {
    const place = joinBytes(directory, `../Attachments/${id}/${part}`);
    const files = statOf(place)?.isDirectory() ? listDirectory(place) : [];
    const file = files.find((each) => each.kind === 'file' && !isFinderFile(each.name));
    if (!file) return undefined;
    const opened = await openOnDisk(file.path, context);
    scratch.onClose(() => void opened.close());
    return opened.content.range;
  };
}

/** In an archive the files and their messages come in any order, so both wait until all have been seen. */
export class AppleFilesInArchive {
  /** By their directories. */
  private readonly files: Map<string, TreeFile[]> = new Map();
  private readonly messages: TreeFile[] = [];

  constructor(private readonly scratch: Scratch) {}

  /** Returns false for a file that is none of Apple Mail's, or needs no other. */
  async holdsBack(file: TreeFile): Promise<boolean> {
    const directory = file.directories.join('/');
    const isMessage = PARTIAL_NAME.test(file.name);
    if (!isMessage && (!PART_DIRECTORY.test(directory) || isFinderFile(file.name))) return false;
    const kept = file.isRepeatable ? file : await this.copyOf(file);
    if (isMessage) this.messages.push(kept);
    else this.files.set(directory, [...(this.files.get(directory) ?? []), kept]);
    return true;
  }

  /** The messages, and then the files that turn out not to lie in a store of Apple Mail's. */
  *heldBack(): Generator<TreeFile> {
    const storeOf = (file: TreeFile, levels: number): string[] => file.directories.slice(0, -levels);
    for (const message of this.messages) {
      const top = [...storeOf(message, 1), 'Attachments', PARTIAL_NAME.exec(message.name)?.[1]].join('/');
      yield {
        ...message,
        attachments: (part, scratch) => wholeOf(this.files.get(`${top}/${part}`)?.[0], scratch),
      };
    }
    const stores = new Set(this.messages.map((message) => storeOf(message, 1).join('/')));
    yield* [...this.files.values()].flat().filter((file) => !stores.has(storeOf(file, 3).join('/')));
  }

  close(): void {
    this.scratch.close();
  }

  private async copyOf(file: TreeFile): Promise<TreeFile> {
    try {
      const range = (await wholeOf(file, this.scratch)) as Range;
      return { ...file, open: () => ({ content: ByteStream.ofRange(range), close: () => undefined }) };
    } catch (error) {
      return { ...file, open: () => failTo('read it', error) };
    }
  }
}

async function wholeOf(file: TreeFile | undefined, scratch: Scratch): Promise<Range | undefined> {
  if (!file) return undefined;
  const opened = await file.open();
  try {
    const range = await opened.content.whole(scratch);
    if (opened.content.damage) throw new Failure(`its file ${file.name}: ${opened.content.damage}`);
    return range;
  } finally {
    await opened.close();
  }
}

function isFinderFile(name: string): boolean {
  return name === '.DS_Store' || name.startsWith('._');
}
