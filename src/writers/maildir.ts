// Maildir++: Inbox is the directory itself, and the folder Bills/2025 is .Bills.2025 in it.
import { closeSync, futimesSync, linkSync, openSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { flagsOf } from '../message/filing';
import type { OpenMessage } from '../message/open-message';
import { type Range, chunksOf } from '../mime/bytes/source';
import type { Flag } from '../mime/message-state';
import { DOT_IN_FOLDER } from '../sources/trees/layout';
import { attempt, failTo, rethrowIfInternal } from '../system/errors';
import { statOf } from '../system/files/files';
import { uniqueName } from '../system/files/temporary';
import { writeChunks } from '../system/files/write-chunks';
import { KeyNumbers } from '../system/key-numbers';
import { crypto } from '../system/libraries';
import { ownCopy } from '../system/memo';
import { NumberList } from '../system/number-list';
import {
  INBOX_NAME,
  arrivalOf,
  digestOfFileAt,
  digestOfMessage,
  distinctName,
  filedMessageOf,
  mailboxesToWrite,
  makeDirectoryFor,
} from './filed-message';
import type { MessageWriter, WriterHost } from './writer';

/** In the order in which a name has them. */
const LETTERS: [Flag, string][] = [
  ['draft', 'D'],
  ['flagged', 'F'],
  ['answered', 'R'],
  ['seen', 'S'],
  ['deleted', 'T'],
];
/** Our names have the message's digest, which mail programs keep when they change its flags. */
const DIGEST_IN_NAME = /^\d+\.([\da-f]{32})(?:_\d+)?\.mh\b/;
/** Dovecot refuses a name with a control character, or one that starts with a tilde. */
const UNFIT_IN_NAME = /[\0-\x1f\x7f-\x9f\u2024]|^~/g;
const UNPORTABLE = /["*:<>?\\|]/g;
const MAX_NAME_BYTES = 250;

interface MaildirFolder {
  path: string;
  /** How often it held each message before the run. A folder may hold the same one twice. */
  counts: Map<string, number>;
}

export class MaildirWriter implements MessageWriter {
  private readonly folders: Map<string, MaildirFolder> = new Map();
  /** How often each folder has been given each message. */
  private readonly keys: KeyNumbers = new KeyNumbers();
  private readonly given: NumberList = new NumberList(Int32Array);
  private readonly temporaryName: string = uniqueName();
  private unfinished: string | undefined;
  private readonly cancelCleanup: () => void;

  constructor(private readonly host: WriterHost) {
    this.cancelCleanup = host.files.onExit(() => this.removeUnfinished());
  }

  async write(open: OpenMessage): Promise<void> {
    const { host } = this;
    const filed = filedMessageOf(open);
    const { whole } = filed;
    const [digest, time, flags] = [digestOfMessage(filed), arrivalOf(open), flagsOf(open)];
    const letters = LETTERS.map(([flag, letter]) => (flags.includes(flag) ? letter : '')).join('');
    const content = (): Iterable<Buffer> => chunksOf(whole);
    const size = whole.end - whole.start;
    let first: string | undefined;
    for (const name of mailboxesToWrite(open)) {
      const folder = this.folder(host.directory(open), name);
      const copy = this.countGiven(`${digest}${folder.path}`);
      if (copy <= (folder.counts.get(digest) ?? 0)) {
        host.announce(open, { content, size, path: folder.path, isKnown: true });
        continue;
      }
      const path = `${folder.path}/cur/${String(time).padStart(10, '0')}.${digest}${copy > 1 ? `_${copy}` : ''}.mh:2,${letters}`;
      if (!host.options.dryrun && !(first && tryToLink(first, path)))
        await this.deliver(whole, time, folder, path);
      first ??= path;
      host.remember(path);
      host.announce(open, { content, size, path });
    }
  }

  close(): void {
    this.removeUnfinished();
    this.cancelCleanup();
  }

  private countGiven(key: string): number {
    const number = this.keys.numberOf(key);
    if (number === this.given.length) this.given.push(0);
    this.given.set(number, this.given.get(number) + 1);
    return this.given.get(number);
  }

  private async deliver(message: Range, time: number, folder: MaildirFolder, path: string): Promise<void> {
    const temporary = `${folder.path}/tmp/${this.temporaryName}`;
    try {
      const fd = openSync(temporary, 'wx', 0o600);
      this.unfinished = temporary;
      try {
        await writeChunks(fd, chunksOf(message), this.host.files.buffers);
        futimesSync(fd, time, time);
      } finally {
        closeSync(fd);
      }
      renameSync(temporary, path);
      this.unfinished = undefined;
    } catch (error) {
      this.removeUnfinished();
      failTo(`write ${path}`, error);
    }
  }

  private removeUnfinished(): void {
    if (this.unfinished) rmSync(this.unfinished, { force: true });
    this.unfinished = undefined;
  }

  private folder(top: string, name: string): MaildirFolder {
    const key = `${top}\0${name}`;
    const known = this.folders.get(key);
    if (known) return known;
    const { dryrun, portable } = this.host.options;
    const path = name === 'Inbox' ? top : `${top}/${directoryName(name, portable)}`;
    // A reader finds no folders unless the top is a Maildir too.
    for (const part of ['cur', 'new', 'tmp']) makeDirectoryFor(`${top}/${part}`, dryrun);
    if (path !== top) for (const part of ['', '/cur', '/new', '/tmp']) makeDirectoryFor(path + part, dryrun);
    const folder = { path, counts: this.messagesIn(path) };
    this.folders.set(ownCopy(key), folder);
    return folder;
  }

  /** A file with a name of another program's is read to find its digest. */
  private messagesIn(folder: string): Map<string, number> {
    const counts = new Map<string, number>();
    for (const directory of [`${folder}/new`, `${folder}/cur`].filter((each) => statOf(each)))
      for (const name of attempt(`read the directory ${directory}`, () => readdirSync(directory))) {
        const digest = DIGEST_IN_NAME.exec(name)?.[1] ?? this.digestIfReadable(`${directory}/${name}`);
        counts.set(digest, (counts.get(digest) ?? 0) + 1);
      }
    return counts;
  }

  /** At worst, the message in a file that cannot be read is added once more. */
  private digestIfReadable(path: string): string {
    try {
      return digestOfFileAt(path, this.host.files.buffers);
    } catch (error) {
      rethrowIfInternal(error);
      return '';
    }
  }
}

/** Returns whether it has made the link. */
function tryToLink(existing: string, path: string): boolean {
  try {
    linkSync(existing, path);
    return true;
  } catch {
    // Not every file system has hard links. Any real fault recurs when the file is written.
    return false;
  }
}

/** Dovecot finds the folders below Inbox only if it is written INBOX. */
function directoryName(mailbox: string, isPortable: boolean): string {
  const name = mailbox
    .replace(INBOX_NAME, 'INBOX')
    .split('/')
    .map((own) => {
      const fit = own.replace(UNFIT_IN_NAME, '_');
      return `.${toImapName(distinctName(own, isPortable ? fit.replace(UNPORTABLE, '_') : fit, MAX_NAME_BYTES).replaceAll('.', DOT_IN_FOLDER))}`;
    })
    .join('');
  if (name.length <= MAX_NAME_BYTES) return name;
  const start = name.slice(0, MAX_NAME_BYTES - 20).replace(/&[^-]*$/, '');
  return `${start}~${crypto().hash('sha256', mailbox).slice(0, 8)}`;
}

/** Modified UTF-7 (RFC 3501, 5.1.3). */
function toImapName(name: string): string {
  return name.replace(/&|[^ -~]+/g, (text) =>
    text === '&'
      ? '&-'
      : `&${Buffer.from(text, 'utf16le').swap16().toString('base64').replace(/=+$/, '').replaceAll('/', ',')}-`,
  );
}
