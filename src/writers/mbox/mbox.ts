// An mboxrd file for each mailbox, or one for all. A file gets its name only when the run has given it all its mail.
import type { OpenMessage } from '../../message/open-message';
import { Scratch } from '../../mime/bytes/scratch';
import { totalSize } from '../../mime/bytes/source';
import { ReadContext } from '../../sources/read-context';
import { FILED_LINE } from '../../sources/readers/from-line';
import { readMbox } from '../../sources/readers/mbox';
import { openOnDisk } from '../../sources/streams/disk';
import { Failure, HopelessFailure, causeOf, rethrowIfInternal } from '../../system/errors';
import { portableName, safeName } from '../../system/files/file-names';
import { statOf } from '../../system/files/files';
import { ownCopy } from '../../system/memo';
import {
  arrivalOf,
  distinctName,
  filedMessageOf,
  mailboxesToWrite,
  makeDirectoryFor,
  sourceOf,
} from '../filed-message';
import { MailboxContents, identityOf, splitMessage } from '../message-identity';
import type { MessageWriter, PendingFile, Target, WriterHost } from '../writer';
import { entryOf, timeForFromLine } from './entry';
import { Spellings } from './spellings';
import type { MboxStyle } from './styles';

const MAX_OPEN_FILES = 32;
const MAX_NAME_BYTES = 200;

/** Where a mailbox's file is to be. The paths of the mailboxes above it lack their suffixes. */
interface Place {
  path: string;
  above: string[];
}

/** It stands for the one file that -outfile names. */
const OUTFILE: Place = { path: '', above: [] };

interface Entry {
  identity: string;
  source: string;
  content: () => Iterable<Buffer>;
}

interface Mbox {
  /** Undefined if the user has refused it. */
  file: PendingFile | undefined;
  target: Target;
  /** Under -unique, the files of earlier runs, whose messages are left out. */
  earlier: Target[];
  hasEntries: boolean;
}

export class MboxWriter implements MessageWriter {
  /** By the path that was wanted. */
  private readonly mboxes: Map<string, Mbox> = new Map();
  /** The paths of the mailboxes that have others below them. */
  private readonly parents: Set<string> = new Set();
  /** The files that may have a descriptor, the last used last. */
  private readonly recent: Set<PendingFile> = new Set();
  /** The earlier files whose messages have been counted. */
  private readonly surveyed: Set<string> = new Set();
  private readonly contents: MailboxContents = new MailboxContents();
  private readonly spellings: Spellings = new Spellings();

  constructor(
    private readonly host: WriterHost,
    private readonly style: MboxStyle,
  ) {}

  async write(open: OpenMessage): Promise<void> {
    const filed = filedMessageOf(open);
    const isSingle = this.host.options.outfile !== undefined;
    const start = `${isSingle ? 'From MAILER-DAEMON ' : FILED_LINE}${timeForFromLine(arrivalOf(open))}\n`;
    const header = this.style.headerFor(open, filed.header);
    const entry = {
      identity: identityOf(filed),
      source: isSingle ? open.message.mailbox.name : sourceOf(open),
      content: () => entryOf(start, { ...filed, header }),
    };
    const places = isSingle ? [OUTFILE] : mailboxesToWrite(open).map((name) => this.placeOf(open, name));
    // A fault in one mailbox must not leave the others without the message.
    const faults: unknown[] = [];
    for (const place of places)
      await this.deliver(open, entry, place, places).catch((error: unknown) => faults.push(error));
    for (const fault of faults.slice(1)) this.host.fail(fault);
    if (faults.length > 0) throw faults[0];
  }

  async finish(): Promise<void> {
    for (const [wanted, mbox] of this.mboxes)
      await this.commit(wanted, mbox).catch((error: unknown) => this.host.fail(error));
    for (const path of this.parents)
      if (!this.mboxes.has(path) && !statOf(path))
        await this.addEmpty(path).catch((error: unknown) => this.host.fail(error));
    this.host.announceDeliveries();
  }

  /** Any of the files may lack mail that has not been read, so none gets its name. */
  stop(): void {
    this.host.announceDeliveries();
  }

  close(): void {
    for (const { file } of this.mboxes.values()) file?.dispose();
  }

  private async deliver(
    open: OpenMessage,
    { identity, source, content }: Entry,
    place: Place,
    allPlaces: Place[],
  ): Promise<void> {
    const { contents } = this;
    const mbox = this.mboxes.get(place.path) ?? (await this.begin(place));
    const countIn = ({ path }: Target): number => contents.countIn(`\0${path}`, identity);
    // The file Bills-1 is no further file of Bills for a message that has both labels.
    const earlier = mbox.earlier.filter(
      ({ path }) => path === place.path || !allPlaces.some((other) => other.path === path),
    );
    const held = earlier.reduce((sum, file) => sum + countIn(file), contents.countIn(place.path, identity));
    const isKnown = contents.offer(place.path, identity, source) <= held;
    const holder = isKnown ? earlier.find((file) => countIn(file) > 0) : undefined;
    const size = isKnown ? totalSize(content()) : await this.append(mbox, content());
    if (!isKnown) contents.add(place.path, identity);
    this.host.hold(open, { target: holder ?? mbox.target, content, size, isKnown });
  }

  /** A file that has failed takes no more mail, and so its error is given once. */
  private async append(mbox: Mbox, entry: Iterable<Buffer>): Promise<number> {
    const { file } = mbox;
    if (!file || file.isSpoilt) return 0;
    this.limitDescriptors(file);
    try {
      const size = await file.write(entry);
      mbox.hasEntries = true;
      return size;
    } catch (error) {
      if (!file.isSpoilt) throw error;
      file.dispose();
      const isOnlyFile = this.mboxes.has(OUTFILE.path);
      const text = `${causeOf(error)}, so none of that mailbox is stored`;
      throw new (isOnlyFile ? HopelessFailure : Failure)(text, { cause: (error as Error).cause });
    }
  }

  private limitDescriptors(file: PendingFile): void {
    this.recent.delete(file);
    const [oldest] = this.recent.add(file);
    if (!oldest || this.recent.size <= MAX_OPEN_FILES) return;
    this.recent.delete(oldest);
    try {
      oldest.pause();
    } catch (error) {
      this.host.fail(error);
    }
  }

  private async commit(key: string, { file, target, earlier, hasEntries }: Mbox): Promise<void> {
    const { host } = this;
    if (!file || file.isSpoilt || !hasEntries) return;
    target.outcome = await file.commit(
      earlier.length > 0 ? 'addition' : host.hasMissedMail() ? 'partial' : 'whole',
    );
    target.path = file.path;
    if (target.outcome !== 'stored' || !file.isRenamed) return;
    const [wanted, own] = [host.options.outfile ?? host.shown(key), host.shown(file.path)];
    const cause =
      host.hasMissedMail() && host.options.clobber === 'always'
        ? 'may have mail that could not be read now'
        : 'is there already';
    host.warn(
      `${wanted} ${cause} and stays as it is, so ${earlier.length > 0 ? 'the mail that it lacks' : 'its mail'} goes to ${own}`,
    );
  }

  private async addEmpty(path: string): Promise<void> {
    const file = await this.host.begin({ path, isMailbox: true });
    try {
      await file?.write([]);
      await file?.commit();
    } finally {
      file?.dispose();
    }
  }

  private async begin({ path: key, above }: Place): Promise<Mbox> {
    const { host, style } = this;
    const mbox: Mbox = {
      file: undefined,
      target: { path: key, outcome: 'failed' },
      earlier: [],
      hasEntries: false,
    };
    // If it cannot be begun, that is said only once.
    this.mboxes.set(ownCopy(key), mbox);
    for (const parent of above) {
      makeDirectoryFor(parent + style.directorySuffix, host);
      if (style.needsParents) this.parents.add(parent + style.fileSuffix);
    }
    // An empty file only stands for the mailboxes below it.
    const replaces = style.needsParents && host.options.clobber === undefined && statOf(key)?.size === 0;
    mbox.file = await host.begin({ path: key || undefined, isMailbox: true, replaces });
    if (!host.options.unique || !mbox.file?.isRenamed) return mbox;
    for (const path of host.earlierFiles(host.options.outfile ?? key)) {
      mbox.earlier.push({ path, outcome: 'known' });
      host.unsynced.addFound(path);
      if (this.surveyed.has(path)) continue;
      this.surveyed.add(path);
      for await (const identity of identitiesIn(path, host)) this.contents.add(`\0${path}`, identity);
    }
    return mbox;
  }

  private placeOf(open: OpenMessage, mailbox: string): Place {
    const { host, style } = this;
    const paths: string[] = [];
    for (const [index, name] of mailbox.split('/').entries()) {
      const fit = style.fit(safeName(name.replaceAll('\\', '_')), index < mailbox.split('/').length - 1);
      const own = distinctName(name, host.options.portable ? portableName(fit) : fit, MAX_NAME_BYTES);
      const directory = index === 0 ? host.directory(open) : `${paths.at(-1)}${style.directorySuffix}`;
      paths.push(`${directory}/${style.ignoresCase ? this.spellings.apart(directory, own) : own}`);
    }
    return { path: `${paths.pop()}${style.fileSuffix}`, above: paths };
  }
}

/** Of a file that is damaged or no mbox, as much counts as can be read. At worst, a message is stored once more. */
async function* identitiesIn(path: string, host: WriterHost): AsyncGenerator<string> {
  const { buffers } = host.files;
  const context = new ReadContext({ buffers, onProblem: () => undefined });
  try {
    const opened = await openOnDisk(path, context);
    try {
      for await (const { open } of readMbox(
        { content: opened.content, label: path, name: '', role: 'mail' },
        context,
      )) {
        const scratch = new Scratch(buffers);
        try {
          yield identityOf(splitMessage(open(scratch).range));
        } finally {
          scratch.close();
        }
      }
    } finally {
      await opened.close();
    }
  } catch (error) {
    rethrowIfInternal(error);
    host.warn(`-unique is unable to read all of ${host.shown(path)}: ${causeOf(error)}`);
  }
}
