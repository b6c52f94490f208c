import { Failure, isInternal } from '../../system/errors';
import { posix } from '../../system/platform/paths';
import type { Input } from '../input';
import type { ReadContext } from '../read-context';
import type { ByteStream } from '../streams/byte-stream';
import { inNaturalOrder } from '../streams/disk';
import { hasSuffix, mailboxDirectories, type Role, roleOf } from './names';

/** A file in an archive. Its name is only ever a label, and never becomes a path on the disk. */
export interface Member {
  name: string;
  modified: number;
  /** Whether it can still be opened once the next member has been asked for. */
  isRepeatable?: boolean;
  /** Given where the archive says more than the name does. */
  role?: Role;
  open(): Promise<ByteStream> | ByteStream;
}

export function failInArchive({ content, label }: Input, context: ReadContext, error: unknown): void {
  // If the compressor around the archive broke off, it has the better explanation.
  if (!content.damage || isInternal(error)) context.fail(label, error);
}

/** A link to something that the archive does not hold. It is worth a word only where mail should be. */
export function brokenLink({ name, modified }: Pick<Member, 'name' | 'modified'>, target: string): Member {
  const directories = piecesOf(name);
  const role = roleOf(directories.slice(0, -1), directories.at(-1) ?? '');
  return {
    name,
    modified,
    role: role === 'unknown' ? 'leftover' : role,
    open: () => Promise.reject(new Failure(`it is a link to ${target}, which is not in the archive`)),
  };
}

/** The one way to write a member's name, by which links are looked up. */
export function memberPath(name: string): string {
  return piecesOf(name).join('/');
}

/** The member that a symbolic link leads to. Archivers take the first slash off a name, but not off a target. */
export function targetOfLink(name: string, target: string): string {
  return memberPath(target.startsWith('/') ? target : posix.join(posix.dirname(name), target));
}

/** A name with some other suffix, such as .pdf, is plainly that of something else. */
export function mayBeNameOfMail(path: string): boolean {
  const directories = piecesOf(path);
  const name = directories.pop() ?? '';
  return roleOf(directories, name) !== 'unknown' || !hasSuffix(name);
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

export function piecesOf(name: string): string[] {
  return name.split('/').filter((piece) => piece !== '' && piece !== '.');
}
