// An mboxrd file for each mailbox, or one for all. A file gets its name only when the run has given it all its mail.
import type { OpenMessage } from '../../message/open-message';
import { totalSize } from '../../mime/bytes/source';
import { FILED_LINE } from '../../sources/readers/from-line';
import { Failure, HopelessFailure, causeOf } from '../../system/errors';
import { portableName, safeName } from '../../system/files/file-names';
import { statOf } from '../../system/files/files';
import { ownCopy } from '../../system/memo';
import { resolve } from '../../system/platform/paths';
import { bytesIn } from '../../text/sizes';
import {
  arrivalOf,
  distinctName,
  filedMessageOf,
  mailboxesToWrite,
  makeDirectoryFor,
  sourceOf,
} from '../filed-message';
import { MailboxContents, identityOf } from '../message-identity';
import { Spellings } from '../spellings';
import type { Coverage, MessageWriter, PendingFile, Target, WriterHost } from '../writer';
import { entryOf, timeForFromLine } from './entry';
import { piecePath } from './pieces';
import type { MboxStyle } from './styles';
import { identitiesIn } from './survey';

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

/** The file of a mailbox, or under -split one of its files. */
interface Piece {
  wanted: string;
  /** Undefined if the user has refused it. */
  file: PendingFile | undefined;
  target: Target;
  size: number;
}

interface Mbox {
  /** The last is being written. */
  pieces: Piece[];
  /** Under -unique, the files of earlier runs, whose messages are left out. */
  earlier: Target[];
  /** How many numbers those have taken under -split. */
  earlierPieces: number;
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
  private readonly maxSize: number | undefined;
  private readonly spellings: Spellings;

  constructor(
    private readonly host: WriterHost,
    private readonly style: MboxStyle,
  ) {
    this.spellings = new Spellings(() => host.nameRules().ignoresCase, style.fileSuffix);
    const { split } = host.options;
    this.maxSize = split === undefined || !style.canBeSplit ? undefined : bytesIn(split, '-split');
    if (this.maxSize === 0) throw new Failure('-split takes a size above 0, such as 500M');
  }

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
    for (const [key, mbox] of this.mboxes) {
      const next = this.maxSize === undefined ? undefined : this.nextPath(key, mbox);
      for (const piece of mbox.pieces)
        await this.commit(piece, mbox, next).catch((error: unknown) => this.host.fail(error));
      if (next && statOf(next))
        this.host.warn(
          `${this.host.shown(next)} is left from an earlier run, like any pieces after it, and is no part of this one`,
        );
    }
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
    for (const { pieces } of this.mboxes.values()) for (const { file } of pieces) file?.dispose();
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
    if (!isKnown) await this.makeRoom(open, place.path, mbox, content);
    const piece = mbox.pieces.at(-1) as Piece;
    const size = isKnown ? totalSize(content()) : await this.append(piece, content());
    if (!isKnown) contents.add(place.path, identity);
    this.host.hold(open, { target: holder ?? piece.target, content, size, isKnown });
  }

  /** Under -split, begins the next piece if the entry does not fit in the last. */
  private async makeRoom(open: OpenMessage, key: string, mbox: Mbox, entry: Entry['content']): Promise<void> {
    const { maxSize } = this;
    const last = mbox.pieces.at(-1) as Piece;
    if (maxSize === undefined || !last.file || last.file.isSpoilt) return;
    const size = totalSize(entry());
    if (size > maxSize)
      open.warn(open.root, 'warning: it is larger than -split allows, and so gets a piece to itself');
    if (last.size > 0 && last.size + size > maxSize) await this.addPiece(this.nextPath(key, mbox), mbox);
  }

  private nextPath(key: string, { pieces, earlierPieces }: Mbox): string {
    if (this.maxSize === undefined) return key;
    return piecePath(key || resolve(this.host.options.outfile as string), earlierPieces + pieces.length + 1);
  }

  private async addPiece(wanted: string, mbox: Mbox): Promise<Piece> {
    const { host, style } = this;
    const piece: Piece = { wanted, file: undefined, target: { path: wanted, outcome: 'failed' }, size: 0 };
    // If it cannot be begun, that is said only once.
    mbox.pieces.push(piece);
    // An empty file only stands for the mailboxes below it.
    const replaces = style.needsParents && host.options.clobber === undefined && statOf(wanted)?.size === 0;
    piece.file = await host.begin({ path: wanted || undefined, isMailbox: true, replaces });
    return piece;
  }

  /** A file that has failed takes no more mail, and so its error is given once. */
  private async append(piece: Piece, entry: Iterable<Buffer>): Promise<number> {
    const { file } = piece;
    if (!file || file.isSpoilt) return 0;
    this.limitDescriptors(file);
    try {
      const size = await file.write(entry);
      piece.size += size;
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

  private async commit(
    { wanted: key, file, target, size }: Piece,
    { earlier, pieces }: Mbox,
    afterLast: string | undefined,
  ): Promise<void> {
    const { host } = this;
    if (!file || file.isSpoilt || size === 0) return;
    // Of an earlier run's pieces only the last can be completed, and only if those before it are the same.
    const following = pieces[pieces.findIndex((piece) => piece.target === target) + 1]?.wanted ?? afterLast;
    const isOtherSet =
      pieces.some((piece) => piece.target.outcome === 'stored' && piece.file?.isRenamed) ||
      (following !== undefined && statOf(following) !== undefined);
    let coverage: Coverage | undefined = isOtherSet ? undefined : 'whole';
    if (earlier.length > 0) coverage = 'addition';
    else if (host.hasMissedMail()) coverage = 'partial';
    target.outcome = await file.commit(coverage);
    target.path = file.path;
    if (target.outcome !== 'stored' || !file.isRenamed) return;
    const wanted = key ? host.shown(key) : host.options.outfile;
    const own = host.shown(file.path);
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
    const mbox: Mbox = { pieces: [], earlier: [], earlierPieces: 0 };
    this.mboxes.set(ownCopy(key), mbox);
    const earlierPaths: string[] = [];
    try {
      for (const parent of above) {
        makeDirectoryFor(parent + style.directorySuffix, host);
        if (style.needsParents) this.parents.add(parent + style.fileSuffix);
      }
    } catch (error) {
      mbox.pieces.push({ wanted: key, file: undefined, target: { path: key, outcome: 'failed' }, size: 0 });
      throw error;
    }
    const { unique, outfile } = host.options;
    for (; unique && this.maxSize !== undefined && statOf(this.nextPath(key, mbox)); mbox.earlierPieces++)
      earlierPaths.push(...host.earlierFiles(this.nextPath(key, mbox)));
    const { file } = await this.addPiece(this.nextPath(key, mbox), mbox);
    if (unique && file?.isRenamed) earlierPaths.push(...host.earlierFiles(outfile ?? key));
    for (const path of earlierPaths) {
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
    const { needsPortableNames, ignoresCase } = host.nameRules();
    const paths: string[] = [];
    for (const [index, name] of mailbox.split('/').entries()) {
      const fit = style.fit(safeName(name.replaceAll('\\', '_')), index < mailbox.split('/').length - 1);
      const own = distinctName(name, needsPortableNames ? portableName(fit) : fit, MAX_NAME_BYTES);
      const directory = index === 0 ? host.directory(open) : `${paths.at(-1)}${style.directorySuffix}`;
      paths.push(
        `${directory}/${style.ignoresCase || ignoresCase ? this.spellings.apart(directory, own) : own}`,
      );
    }
    return { path: `${paths.pop()}${style.fileSuffix}`, above: paths };
  }
}
