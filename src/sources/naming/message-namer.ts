// The one place where the messages at a path are numbered, selected and named.
import { isMessageFile } from '../../mh/folder';
import { Failure } from '../../system/errors';
import { basename, resolve } from '../../system/platform/paths';
import { flagsInMaildirName, keywordsInMaildirName } from '../filing/marks';
import { type Input, type TreeFile, below } from '../input';
import type { Reading } from '../layouts/layout';
import { filingOf } from '../packed-message';
import type { Filing, FoundMessage, Mailbox, StoredMessage } from '../stored-message';
import type { OpenStream } from '../streams/disk';
import {
  APPLE_INNER_DIRECTORIES,
  DIGEST_IN_NAME,
  folderName,
  foldersOf,
  givenName,
  isMaildirPart,
  isMboxName,
  mailboxDirectories,
  maildirDepth,
  roleOf,
  timeInMaildirName,
} from '../trees/names';
import { type MailboxPath, ownersNameOf } from '../trees/owners-folders';
import type { DistinctStems } from './distinct-stems';
import { Numbering } from './numbering';
import type { Selection } from './select-messages';

/** The top of a directory tree or an archive. */
export interface TreeTop {
  label: string;
  /** Where it is, as a path from the working directory. */
  path: string;
  /** The folders above it, as `%{folder}` gives them. */
  trail: string[];
  /** The directories on the disk that lead to it. An archive has none. */
  above: string[];
  /** How many archives it lies in, itself included. */
  depth: number;
  /** Whether the tree is one mailbox that the user named, and not an export of many. */
  isOneMailbox?: boolean;
}

/** An input, with where it lies. Its reader is told none of this. */
export interface PlacedInput extends Input, Omit<TreeTop, 'isOneMailbox'> {
  /** The directories between the top of its tree and the file. */
  within: string[];
  /** Whether it has just been decompressed, so that a tar in it is no further archive. */
  isDecompressed?: boolean;
  /** Seconds since the epoch. */
  modified: number | undefined;
  /** Present if it was come upon in a tree: its directory, and the number that it has there if it is one message. */
  inDirectory?: { numbering: Numbering; number: () => number };
  /** What its layout knows of it. */
  reading?: Reading;
  hasChanged?: OpenStream['hasChanged'];
}

/** What the user asked of one path. */
export interface Wanted {
  selection: Selection;
  /** Whether the command line has other paths. */
  isOneOfMany: boolean;
  /** Set if the path leads into an archive or a .pst: the label of the only member or folder that is wanted. */
  target: string | undefined;
}

/** The words are nmh's. */
export class NamesForOneMessage extends Failure {
  constructor() {
    super('cannot specify msg and file at same time!');
  }
}

export class MessageNamer {
  private readonly numberings: Numbering[] = [];

  constructor(
    private readonly wanted: Wanted,
    private readonly stems: DistinctStems,
  ) {}

  /** The mailboxes that have been met, with the numbers that each has given out. */
  mailboxes(): { name: string; numbers: Uint32Array }[] {
    const byName = new Map<string, Set<number>>();
    for (const numbering of this.numberings) {
      const numbers = byName.get(numbering.mailbox.name) ?? new Set();
      for (const number of numbering.givenOut()) numbers.add(number);
      if (numbers.size > 0) byName.set(numbering.mailbox.name, numbers);
    }
    return Array.from(byName, ([name, numbers]) => ({ name, numbers: Uint32Array.from(numbers).sort() }));
  }

  /** Whether what has this label is the target, or holds it, or lies in it. */
  isOnTheWay(label: string): boolean {
    const { target } = this.wanted;
    return target === undefined || `${target}/`.startsWith(`${label}/`) || label.startsWith(`${target}/`);
  }

  /** Whether only some numbers are wanted, so that a file's number must not depend on what it holds. */
  get picksByNumber(): boolean {
    return this.wanted.selection.isPartial;
  }

  get hasTarget(): boolean {
    return this.wanted.target !== undefined;
  }

  isTarget(label: string): boolean {
    return label === this.wanted.target;
  }

  wants({ mailbox }: Numbering, number: number): boolean {
    return this.wanted.selection.wants(mailbox.name, number);
  }

  /** The mailbox that the loose messages around `file` make up. A Maildir's cur and new are one. */
  directoryOf(top: TreeTop, file: Pick<TreeFile, 'directories' | 'name' | 'isInTopMaildir'>): Numbering {
    const within = mailboxDirectories(file.directories);
    const name = within.length === 0 ? top.label : below(top.label, ...within);
    const isInPart = within.length === 0 && isMaildirPart(top.above.at(-1) ?? '');
    const isMaildir = isInPart || maildirDepth(file.directories) > 0;
    // `store -maildir` puts only the Inbox into a directory without a dot.
    const isOurInbox =
      DIGEST_IN_NAME.test(file.name) && !(within.at(-1) ?? top.above.at(isInPart ? -2 : -1))?.startsWith('.');
    let maildir: 'top' | 'any' | undefined = isMaildir ? 'any' : undefined;
    if (file.isInTopMaildir || (isMaildir && isOurInbox)) maildir = 'top';
    return this.numbering({
      kind: 'mailbox',
      name,
      trail: top.isOneMailbox ? foldersOf([basename(resolve(name))]) : [...top.trail, ...foldersOf(within)],
      ownersName: ownersNameOf({
        above: isInPart ? top.above.slice(0, -1) : top.above,
        within,
        maildir,
      }),
      isOneOfMany: this.wanted.isOneOfMany || !(top.isOneMailbox === true || this.isTarget(name)),
      givenName: top.isOneMailbox ? givenName(name) : undefined,
    });
  }

  /** The wanted messages among those that a reader finds in `input`. */
  async *wantedOf(found: AsyncIterable<FoundMessage>, input: PlacedInput): AsyncGenerator<StoredMessage> {
    let current: { folder: FoundMessage['folder']; numbering: Numbering | undefined } | undefined;
    for await (const each of found) {
      if (this.standsAlone(each, input)) {
        const message = this.alone(each, input);
        if (message) yield message;
        continue;
      }
      const { folder } = each;
      if (!current || current.folder !== folder) current = { folder, numbering: this.mailboxIn(input, each) };
      const { numbering } = current;
      if (!numbering) continue;
      const { mailbox } = numbering;
      const number = numbering.next();
      if (this.wants(numbering, number)) yield this.numbered(each, input, mailbox, number);
      if (!folder && number >= this.wanted.selection.highest(mailbox.name)) return;
    }
    if (!this.picksByNumber) input.reading?.atEnd?.();
  }

  /** The wanted and needed messages of an mbox that has `count`. `read` reads one, counted from 0. */
  async *wantedAt(
    input: PlacedInput,
    count: number,
    isNeeded: (ordinal: number) => boolean,
    read: (ordinal: number) => AsyncIterable<FoundMessage>,
  ): AsyncGenerator<StoredMessage> {
    const numbering = this.mailboxIn(input, { fileIs: 'mailbox' }) as Numbering;
    const { selection } = this.wanted;
    const { mailbox } = numbering;
    const last = Math.min(count, selection.highest(mailbox.name));
    numbering.countUpTo(last);
    if (!selection.isPartial || selection.countIn(mailbox.name)) this.reserveStem(numbering);
    // This loop is apart from the generator, in which V8 would not optimise it.
    const nextAfter = (previous: number): number => {
      let number = previous + 1;
      while (number <= last && !(this.wants(numbering, number) && isNeeded(number - 1))) number++;
      return number;
    };
    for (let number = nextAfter(0); number <= last; number = nextAfter(number))
      for await (const found of read(number - 1)) yield this.numbered(found, input, mailbox, number);
  }

  /** For a message that is not opened. Later mail gets the same names as if it had been. */
  reserveStem({ mailbox }: Numbering): void {
    this.stems.reserve(mailbox);
  }

  private numbered(found: FoundMessage, input: PlacedInput, mailbox: Mailbox, number: number): StoredMessage {
    const { open, header, place, folder, filing } = found;
    return {
      mailbox,
      number,
      stem: this.stems.inMailbox(mailbox, number),
      label: `${mailbox.name}:${number}`,
      path: folder ? below(input.path, ...folder.trail) : input.path,
      open,
      header,
      place,
      // The time of a file with folders in it, such as a .pst, says nothing of one item.
      filing: folder
        ? filing
        : { modifiedAt: () => input.modified, ...filing, ...filingBeside(found, input, number - 1) },
    };
  }

  /** A file that starts with a `From ` line is a mailbox, unless it holds one message and nothing says otherwise. */
  private standsAlone({ fileIs }: FoundMessage, { inDirectory, role, name }: PlacedInput): boolean {
    if (fileIs !== 'mailbox of one') return fileIs === 'message';
    return inDirectory ? role === 'numbered' : !this.wanted.selection.hasNames && !isMboxName(name);
  }

  /** The message that has `input` to itself, or undefined if it is not wanted. */
  private alone(found: FoundMessage, input: PlacedInput): StoredMessage | undefined {
    const { label, path, name, inDirectory } = input;
    if (!inDirectory && this.wanted.selection.hasNames) throw new NamesForOneMessage();
    const number = inDirectory?.number();
    if (inDirectory && !this.wants(inDirectory.numbering, inDirectory.number())) return undefined;
    const { open, header, filing } = found;
    const mailbox = inDirectory?.numbering.mailbox ?? this.mailboxOfFile(input);
    return {
      mailbox,
      number,
      stem: number === undefined ? this.stems.forFile(name) : this.stems.inMailbox(mailbox, number),
      label,
      path,
      open,
      header,
      // V8 is many times slower to add properties to a spread object.
      filing: Object.assign(
        {},
        filing,
        {
          flags: () => flagsInMaildirName(name) ?? filing.flags?.(),
          keywords: () => keywordsInMaildirName(name),
          isFiled: () => DIGEST_IN_NAME.test(name),
          arrivedAt: () => filing.arrivedAt?.() ?? timeInMaildirName(name),
          modifiedAt: () => input.modified,
        },
        filingBeside(found, input, 0),
      ),
    };
  }

  /** A file that is named by itself is in a folder only where it plainly lies in a Maildir, a store or an archive. */
  private mailboxOfFile({ label, trail, above, within, name }: PlacedInput): Mailbox {
    const directories = [...above, ...within];
    const isInMaildir = maildirDepth(directories) > 0 && roleOf(directories, name) === 'message';
    const isInStore = APPLE_INNER_DIRECTORIES.test(directories.join('/')) || isMessageFile(name);
    const place: MailboxPath =
      within.length > 0
        ? { above, within: mailboxDirectories(within) }
        : { above: mailboxDirectories(above), within };
    const hasFolder = isInMaildir || isInStore || within.length > 0;
    const ownersName = hasFolder
      ? ownersNameOf({ ...place, maildir: isInMaildir ? 'any' : undefined })
      : undefined;
    return { kind: 'file', name: label, trail, ownersName, isOneOfMany: this.wanted.isOneOfMany };
  }

  /** The mailbox that `input` is, or holds as a folder. Undefined for a folder outside the target. */
  private mailboxIn(
    input: PlacedInput,
    { folder, fileIs }: Pick<FoundMessage, 'folder' | 'fileIs'>,
  ): Numbering | undefined {
    const { target, selection, isOneOfMany } = this.wanted;
    const folders = folder?.trail ?? [];
    const name = folders.length > 0 ? below(input.label, ...folders) : input.label;
    if (folder && target !== undefined && !`${name}/`.startsWith(`${target}/`)) return undefined;
    const isNamed = name === target || (folders.length === 0 && !input.inDirectory);
    // Apple Mail exports the mailbox Work as Work.mbox/mbox.
    const own = input.name === 'mbox' && input.trail.length > 0 ? [] : [folderName(input.name)];
    const file = input.path === '-' && input.within.length === 0 ? undefined : input.name;
    return this.numbering({
      kind: 'mailbox',
      name,
      trail: [...input.trail, ...(folders.length > 0 && !input.inDirectory ? [] : own), ...folders],
      ownersName: folder
        ? folders.join('/') || undefined
        : file && ownersNameOf({ above: input.above, within: input.within, file }),
      isFile: !folder,
      // The folders below the one that was named are read too.
      isOneOfMany: isOneOfMany || !isNamed || (folder?.hasSubfolders === true && !selection.hasNames),
      givenName: isNamed && target === undefined ? givenName(name) : undefined,
      selected: fileIs === 'mailbox of one' ? 1 : undefined,
    });
  }

  private numbering(mailbox: Mailbox): Numbering {
    mailbox.selected ??= this.wanted.selection.countIn(mailbox.name);
    const numbering = new Numbering(mailbox);
    this.numberings.push(numbering);
    return numbering;
  }
}

/** What the side files say of a message goes before what its own file does. */
function filingBeside(found: FoundMessage, { reading }: PlacedInput, ordinal: number): Filing | undefined {
  const facts = reading?.facts ?? reading?.factsOf?.(found, ordinal);
  return facts && filingOf(facts);
}
