import { isMessageFile } from '../../mh/folder';
import { Scratch } from '../../mime/bytes/scratch';
import { Failure, isInternal } from '../../system/errors';
import { type Input, type TreeFile, below } from '../input';
import { flagsInSequenceFile } from '../marks';
import type { ReadContext } from '../read-context';
import type { ByteStream } from '../streams/byte-stream';
import { type OpenStream, inNaturalOrder } from '../streams/disk';
import { AppleFilesInArchive } from './apple-files';
import { SEQUENCE_FILE } from './directory';
import { mailboxDirectories } from './layout';

const MAX_SEQUENCE_FILE = 16 << 20;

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

/** The members of an archive as the files of a tree. */
export async function* filesOfArchive(
  input: Input,
  context: ReadContext,
  members: AsyncIterable<Member> | Iterable<Member>,
): AsyncGenerator<TreeFile> {
  const apple = new AppleFilesInArchive(new Scratch(context.buffers));
  /** By their directories, for the MH folders whose sequences have come before their messages. */
  const sequences = new Map<string, TreeFile['flagsOf']>();
  try {
    try {
      for await (const member of members) {
        const directories = piecesOf(member.name);
        const name = directories.pop() ?? '';
        if ('linkedTo' in member) {
          context.warn(
            `${input.label}/${piecesOf(member.name).join('/')}`,
            `it is a link to ${member.linkedTo}, and is read only there`,
          );
          continue;
        }
        const open = async (): Promise<OpenStream> => {
          const content = await member.open();
          return { content, close: () => content.close() };
        };
        const flagsOf = isMessageFile(name) ? sequences.get(directories.join('/')) : undefined;
        const file: TreeFile = { directories, name, modified: member.modified, flagsOf, open };
        if (name === SEQUENCE_FILE) {
          sequences.set(
            directories.join('/'),
            await sequencesIn(file).catch(
              (error: unknown) => void context.fail(below(input.label, ...directories, name), error),
            ),
          );
          context.passOver();
          continue;
        }
        if (!(await apple.holdsBack(file, member.isRepeatable ?? false))) yield file;
      }
    } catch (error) {
      // If the compressor around the archive broke off, it has the better explanation.
      if (!input.content.damage || isInternal(error)) context.fail(input.label, error);
    }
    yield* apple.heldBack();
  } finally {
    apple.close();
  }
}

async function sequencesIn(file: TreeFile): Promise<TreeFile['flagsOf']> {
  const opened = await file.open();
  try {
    const text = (await opened.content.take(MAX_SEQUENCE_FILE)).toString('latin1');
    if (opened.content.damage) throw new Failure(opened.content.damage);
    return flagsInSequenceFile(text);
  } finally {
    await opened.close();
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
