import { basename, resolve } from 'node:path';
import { once } from '../../system/memo';
import { type AttachmentFinder, type Input, type Reading, below, isOnTheWay } from '../input';
import type { Mailbox, StoredMessage } from '../stored-message';
import type { OpenStream } from '../streams/disk';
import { type Role, foldersOf, givenName, isYearName, mailboxDirectories, roleOf } from './layout';

/** A file in a directory or an archive. */
export interface TreeFile {
  /** The directories between the top of the tree and the file. */
  directories: string[];
  name: string;
  /** Given where the file's neighbours say more than its name does. */
  role?: Role;
  modified?: number;
  attachments?: AttachmentFinder;
  open(): OpenStream | Promise<OpenStream>;
}

export interface TreeTop extends Pick<Input, 'label' | 'path' | 'trail' | 'depth'> {
  /** Whether the tree is one mailbox that the user named, and not an export of many. */
  isOneMailbox?: boolean;
}

/** The loose messages of one directory, or of a Maildir's cur and new, which make one mailbox. */
class Directory {
  private readonly numbers: Set<number> = new Set();
  /** All numbers up to this one are taken, which spares most directories the set. */
  private counted: number = 0;
  private highest: number = 0;
  /** Whether a numbered file in it has been mail, so that it is an MH folder. */
  isFolder: boolean = false;

  constructor(readonly mailbox: Mailbox) {}

  /** A message keeps the number that it is named by. The others count on from the highest. */
  enrol(own?: number): { mailbox: Mailbox; number: number } {
    const number = own !== undefined && (own > this.highest || !this.isTaken(own)) ? own : this.highest + 1;
    if (own === undefined && this.numbers.size === 0) this.counted = number;
    else this.numbers.add(number);
    this.highest = Math.max(this.highest, number);
    this.isFolder ||= own !== undefined;
    return { mailbox: this.mailbox, number };
  }

  private isTaken(number: number): boolean {
    return number <= this.counted || this.numbers.has(number);
  }
}

/** Reads the files of a directory tree or an archive, in whatever order they come. */
export class Tree {
  private readonly directories: Map<string, Directory> = new Map();

  constructor(
    private readonly top: TreeTop,
    private readonly reading: Reading,
  ) {}

  async *read(file: TreeFile): AsyncGenerator<StoredMessage> {
    const { top, reading } = this;
    const { directories, name } = file;
    const label = below(top.label, ...directories, name);
    const role = file.role ?? roleOf(directories, name);
    if (!isOnTheWay(reading, label)) return;
    if (role === 'leftover') return reading.passOver();
    const directory = this.directoryOf(directories);
    const enrol = once(() => directory.enrol(role === 'numbered' ? parseInt(name, 10) : undefined));
    const isNamed = label === reading.target;
    // Such a file has its number whatever it holds, so it need not be opened unless it is wanted.
    const isSurelyMessage =
      role === 'message' || (role === 'numbered' && directory.isFolder && !isYearName(name));
    if (isSurelyMessage && !isNamed && !reading.selection.wants(directory.mailbox, enrol().number)) return;
    let opened: OpenStream | undefined;
    try {
      opened = await file.open();
      if (opened.stats && reading.isOwnOutput(opened.stats)) return;
      yield* reading.read({
        label,
        path: below(top.path, ...directories, name),
        name,
        trail: directories.length === 0 ? top.trail : directory.mailbox.trail,
        depth: top.depth,
        modified: opened.stats ? opened.stats.mtimeMs / 1000 : file.modified,
        content: opened.content,
        role: isSurelyMessage ? 'message' : role,
        enrol: isNamed ? undefined : enrol,
        attachments: file.attachments,
      });
    } catch (error) {
      reading.fail(label, error);
    } finally {
      await opened?.close();
    }
  }

  private directoryOf(path: string[]): Directory {
    const own = mailboxDirectories(path);
    const key = own.join('/');
    let directory = this.directories.get(key);
    if (!directory) {
      const { top, reading } = this;
      const name = own.length === 0 ? top.label : below(top.label, ...own);
      const isNamed = top.isOneMailbox === true || name === reading.target;
      directory = new Directory({
        kind: 'mailbox',
        name,
        trail: top.isOneMailbox ? foldersOf([basename(resolve(name))]) : [...top.trail, ...foldersOf(own)],
        isOneOfMany: reading.isOneOfMany || !isNamed,
        givenName: top.isOneMailbox ? givenName(name) : undefined,
      });
      this.directories.set(key, directory);
    }
    return directory;
  }
}
