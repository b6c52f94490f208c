import type { Input, Reading } from '../input';
import type { StoredMessage } from '../stored-message';
import type { ByteStream } from '../streams/byte-stream';
import { type OpenStream, inNaturalOrder } from '../streams/disk';
import { AppleFilesInArchive } from './apple-files';
import { Tree, type TreeFile } from './file-tree';
import { folderName, mailboxDirectories } from './layout';

/** A file in an archive. Its name is only ever a label, and never becomes a path on the disk. */
export type Member =
  | {
      name: string;
      modified: number;
      /** Otherwise it can be opened only until the next member is asked for. */
      isRepeatable?: boolean;
      open(): Promise<ByteStream> | ByteStream;
    }
  /** A second name for a member that has come before. */
  | { name: string; linkedTo: string };

/** Reads an archive like a directory tree. */
export async function* readArchive(
  input: Input,
  reading: Reading,
  depth: number,
  members: AsyncIterable<Member> | Iterable<Member>,
): AsyncGenerator<StoredMessage> {
  const trail = input.enrol ? [...input.trail, folderName(input.name)] : input.trail;
  const tree = new Tree({ label: input.label, path: input.path, trail, depth }, reading);
  const apple = new AppleFilesInArchive();
  try {
    try {
      for await (const member of members) {
        const directories = piecesOf(member.name);
        const name = directories.pop() ?? '';
        if ('linkedTo' in member) {
          reading.warn(
            `${input.label}/${piecesOf(member.name).join('/')}`,
            `it is a link to ${member.linkedTo}, and is read only there`,
          );
          continue;
        }
        const open = async (): Promise<OpenStream> => {
          const content = await member.open();
          return { content, close: () => content.close() };
        };
        const file: TreeFile = { directories, name, modified: member.modified, open };
        if (!(await apple.holdsBack(file, member.isRepeatable ?? false))) yield* tree.read(file);
      }
    } catch (error) {
      // If the compressor around the archive broke off, it has the better explanation.
      if (!input.content.damage) reading.fail(input.label, error);
    }
    for (const file of apple.heldBack()) yield* tree.read(file);
  } finally {
    apple.close();
  }
}

/** Sorts members as a directory is read: each mailbox's files together, and in the order of their names. */
export function inTreeOrder<Item extends { name: string }>(items: Item[]): Item[] {
  const keyed = items.map((item) => {
    const directories = piecesOf(item.name);
    const name = directories.pop();
    const mailbox = mailboxDirectories(directories);
    return { item, name: `${mailbox.join('\x02')}\x01${name}` };
  });
  return inNaturalOrder(keyed).map(({ item }) => item);
}

function piecesOf(name: string): string[] {
  return name.split('/').filter((piece) => piece !== '' && piece !== '.');
}
