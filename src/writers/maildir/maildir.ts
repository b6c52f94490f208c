// Each message as a file in each of its folders of a Maildir++.
import type { OpenMessage } from '../../message/open-message';
import { type Range, chunksOf } from '../../mime/bytes/source';
import { placeOf } from '../../sources/stored-message';
import { statOf } from '../../system/files/files';
import { removeLeftovers } from '../../system/files/leftovers';
import { KeyNumbers } from '../../system/key-numbers';
import { ownCopy, remembered } from '../../system/memo';
import { QUEUED_BYTES, SYNC_FILES } from '../../system/tuning';
import { counted } from '../../system/words';
import { filedMessageOf, makeDirectoryFor, sourceOf } from '../filed-message';
import { MailboxContents } from '../message-identity';
import { Spellings } from '../spellings';
import type { MessageWriter, WriterHost } from '../writer';
import { Elsewhere } from './elsewhere';
import { directoryName, formerDirectoryName, uniqueName } from './names';
import { type Parcel, parcelOf } from './parcel';
import { Keywords, markAsFolder, subscribe } from './server-files';
import { type Consignment, type StagedFile, Staging, stagedFile } from './staging';
import { filesInFolder, isTornCopy } from './survey';

interface Folder {
  path: string;
  keywords: Keywords;
  /** By the digests in their names: the files that a server has compressed, and those that have other bytes than they had. */
  packed: Map<string, number>;
  changed: Map<string, string[]>;
  wasEmpty: boolean;
  /** Whether it had mail before the run, but none of the files for a server. */
  isUnfurnished: boolean;
  /** Whether its directories and the server's files are there. */
  isReady: boolean;
}

export class MaildirWriter implements MessageWriter<Parcel> {
  /** By their paths. */
  private readonly folders: Map<string, Folder> = new Map();
  /** For each Maildir, whether it had a list of subscriptions before the run. */
  private readonly hadSubscriptions: Map<string, boolean> = new Map();
  private readonly contents: MailboxContents = new MailboxContents();
  /** The names that are taken in each folder, without their flags. */
  private readonly names: KeyNumbers = new KeyNumbers();
  private readonly staging: Staging;
  private readonly elsewhere: Elsewhere = new Elsewhere();
  private keptByPath: number = 0;
  private unannounced: number = 0;

  private readonly spellings: Spellings = new Spellings(() => true);
  private readonly directoryNamesOf: (mailbox: string) => { present: string; former: string };

  constructor(private readonly host: WriterHost) {
    this.directoryNamesOf = remembered((mailbox) => {
      const { needsPortableNames } = host.nameRules();
      return {
        present: directoryName(mailbox, needsPortableNames),
        former: formerDirectoryName(mailbox, needsPortableNames),
      };
    });
    this.staging = new Staging(host, this.contents);
  }

  async write(open: OpenMessage): Promise<void> {
    const filed = filedMessageOf(open);
    const consignment = this.consign(open, parcelOf(open, filed), filed.whole);
    if (consignment && filed.whole.end - filed.whole.start > QUEUED_BYTES)
      await this.staging.addLarge(consignment);
    else if (consignment) this.staging.add(consignment);
    this.landIfDue();
  }

  writePrepared(open: OpenMessage, parcel: Parcel): void {
    const consignment = this.consign(open, parcel, open.range);
    if (consignment) this.staging.add(consignment);
    this.landIfDue();
  }

  flush(): void {
    this.staging.writeQueued();
  }

  finish(): void {
    const { host, keptByPath } = this;
    this.land();
    const doubled = this.elsewhere.describe((path) => host.shown(path));
    if (doubled) host.warn(doubled);
    if (keptByPath > 0)
      host.warn(
        `an earlier release has filed ${counted(keptByPath, 'message')} there without the backup's own folders; to get those, store into a new directory`,
      );
  }

  stop(): void {
    this.land();
  }

  close(): void {
    this.staging.close();
  }

  /** Notes the message in each of its folders. Undefined if none of them needs a file. */
  private consign(open: OpenMessage, parcel: Parcel, whole: Range): Consignment | undefined {
    const { host, contents } = this;
    const { identity, inName, time } = parcel;
    const content = (): Iterable<Buffer> => chunksOf(whole);
    const size = whole.end - whole.start;
    const top = host.directory(open);
    const folders = this.foldersFor(open, top, parcel);
    const paths = folders.map(({ path }) => path);
    // A copy that is still waiting counts only once it has been written.
    if (paths.some((path) => contents.countIn(path, identity) > 0)) this.staging.writeQueued();
    else this.elsewhere.note(top, inName, paths);

    const files: StagedFile[] = [];
    for (const folder of folders) {
      const present = contents.countIn(folder.path, identity) + (folder.packed.get(inName) ?? 0);
      const copy = contents.offer(folder.path, identity, sourceOf(open));
      if (copy <= present) {
        host.hold(open, { content, size, target: { path: folder.path, outcome: 'known' }, isKnown: true });
        continue;
      }
      const path = this.pathIn(folder, open, parcel, { whole, copy });
      const file = stagedFile(folder.path, path);
      if (host.options.dryrun) file.target.outcome = 'stored';
      else files.push(file);
      contents.add(folder.path, identity);
      host.hold(open, { content, size, target: file.target });
    }
    return files.length > 0 ? { place: placeOf(open.message), whole, identity, time, files } : undefined;
  }

  private landIfDue(): void {
    if (++this.unannounced >= SYNC_FILES || this.staging.isFull) this.land();
  }

  private land(): void {
    this.staging.land();
    this.host.announceDeliveries();
    this.unannounced = 0;
  }

  /** Release 1.2.0 knew no side files, and so filed a backup's messages by their paths. It wrote no files for a server. */
  private folderByPath({ message }: OpenMessage, top: string, identity: string): Folder | undefined {
    if (!message.filing.mailboxes?.()) return undefined;
    const name = message.mailbox.ownersName ?? 'Inbox';
    const path = name === 'Inbox' ? top : `${top}/${this.directoryNamesOf(name).former}`;
    const folder = this.folderAt(path);
    return folder.isUnfurnished && this.contents.countIn(path, identity) > 0 ? folder : undefined;
  }

  /** Gmail's Inbox is the top folder in any language. A message stays where release 1.2.0 has put it. */
  private foldersFor(
    open: OpenMessage,
    top: string,
    { identity, mailboxes: names, gmailInbox }: Parcel,
  ): Folder[] {
    const byPath = this.folderByPath(open, top, identity);
    if (byPath && names.join() !== (open.message.mailbox.ownersName ?? 'Inbox')) {
      this.keptByPath++;
      return [byPath];
    }
    const folders = names.map((name) => {
      const isInbox = name === 'Inbox' || name === gmailInbox;
      const { present, former: formerName } = this.directoryNamesOf(name);
      const path = isInbox ? top : `${top}/${this.spelt(top, present)}`;
      const formerPath = name === 'Inbox' ? top : `${top}/${formerName}`;
      // Where case is ignored, the former name may lead to the folder of another spelling.
      const hasFormer = formerPath !== path && (isInbox || formerName !== present);
      const former = hasFormer ? this.folderAt(formerPath) : undefined;
      if (former && this.contents.countIn(former.path, identity) > 0) return former;
      return this.prepared(top, path);
    });
    return [...new Set(folders)];
  }

  private spelt(top: string, name: string): string {
    return this.host.nameRules().ignoresCase ? this.spellings.apart(top, name) : name;
  }

  /** A file that a crash has torn is replaced. One that differs in any other way stays, and keeps its name. */
  private pathIn(
    folder: Folder,
    open: OpenMessage,
    { inName, time, flagLetters, keywords }: Parcel,
    { whole, copy }: { whole: Range; copy: number },
  ): string {
    const { host } = this;
    const changed = folder.changed.get(inName) ?? [];
    const torn = changed.find((path) => isTornCopy(path, whole, host.files.buffers));
    if (torn) {
      changed.splice(changed.indexOf(torn), 1);
      open.warn(
        open.root,
        `warning: its file ${host.shown(torn)} is cut short or damaged, so it is written again`,
      );
      return torn;
    }
    for (const path of changed)
      open.warn(
        open.root,
        `warning: its file ${host.shown(path)} has been changed, so a whole copy is added`,
      );
    const letters = [...flagLetters];
    for (const keyword of keywords) {
      const letter = folder.keywords.letterFor(keyword);
      if (!letter)
        open.warn(
          open.root,
          `warning: its tag ${keyword} is lost, since a folder of a Maildir holds only 26`,
        );
      else if (!letters.includes(letter)) letters.push(letter);
    }
    let number = copy;
    while (this.names.has(folder.path + uniqueName(time, inName, number))) number++;
    const name = uniqueName(time, inName, number);
    this.names.numberOf(folder.path + name);
    // mbsync writes a semicolon where a name cannot have a colon. The format asks for the letters in the order of ASCII.
    const separator = host.nameRules().needsPortableNames ? ';' : ':';
    return `${folder.path}/cur/${name}${separator}2,${letters.sort().join('')}`;
  }

  private prepared(top: string, path: string): Folder {
    const { host } = this;
    const known = this.folders.get(path);
    if (known?.isReady) return known;
    // A reader finds no folders unless the top is a Maildir too.
    for (const part of ['cur', 'new', 'tmp']) makeDirectoryFor(`${top}/${part}`, host);
    if (path !== top) for (const part of ['', '/cur', '/new', '/tmp']) makeDirectoryFor(path + part, host);
    const folder = this.folderAt(path);
    if (!host.options.dryrun) this.furnish(top, folder);
    folder.isReady = true;
    return folder;
  }

  /** A folder that has mail and is not subscribed stays so, since that is its owner's choice. */
  private furnish(top: string, { path, wasEmpty }: Folder): void {
    const { host, hadSubscriptions } = this;
    removeLeftovers(`${path}/tmp`);
    // A run that was killed may have left names there that are not on the disk yet.
    host.unsynced.addDirectory(`${path}/cur`);
    if (path !== top) markAsFolder(path, host);
    if (!hadSubscriptions.has(top)) hadSubscriptions.set(top, statOf(`${top}/subscriptions`) !== undefined);
    if (wasEmpty || !hadSubscriptions.get(top))
      subscribe(top, path === top ? 'INBOX' : path.slice(`${top}/.`.length), host);
  }

  private folderAt(path: string): Folder {
    const known = this.folders.get(path);
    if (known) return known;
    const folder: Folder = {
      path: ownCopy(path),
      keywords: new Keywords(path, this.host),
      packed: new Map(),
      changed: new Map(),
      wasEmpty: true,
      isUnfurnished: false,
      isReady: false,
    };
    for (const { path: file, ownName, identity, otherDigest } of filesInFolder(
      path,
      this.host.files.buffers,
    )) {
      folder.wasEmpty = false;
      if (ownName) this.names.numberOf(path + ownName);
      if (identity) this.contents.add(path, identity);
      if (otherDigest && identity)
        folder.changed.set(otherDigest, [...(folder.changed.get(otherDigest) ?? []), file]);
      else if (otherDigest) folder.packed.set(otherDigest, (folder.packed.get(otherDigest) ?? 0) + 1);
    }
    folder.isUnfurnished =
      !folder.wasEmpty && !statOf(`${path}/maildirfolder`) && !statOf(`${path}/subscriptions`);
    this.folders.set(folder.path, folder);
    return folder;
  }
}
