// The small files that Dovecot and Courier keep beside the mail of a Maildir.
import { closeSync, constants, openSync, readFileSync } from 'node:fs';
import { FORWARDED, keywordsInDovecotFile } from '../../sources/filing/marks';
import { Failure, attempt } from '../../system/errors';
import { cutAppended, writeAll } from '../../system/files/descriptors';
import { readText, statOf } from '../../system/files/files';
import { lock } from '../../system/files/locks';
import type { WriterHost } from '../writer';

/** Since version 2.3, Dovecot starts its subscriptions so, and then separates the names of a folder with tabs. */
const TABBED_VERSION = 'V\t2\n';
const KEYWORD_LETTERS = 'abcdefghijklmnopqrstuvwxyz';
const APPENDING = constants.O_RDWR | constants.O_CREAT | constants.O_APPEND | constants.O_NOFOLLOW;

/** Courier's README.maildirquota, which defines Maildir++, asks for this empty file in each folder. */
export function markAsFolder(folder: string, host: WriterHost): void {
  const path = `${folder}/maildirfolder`;
  if (!statOf(path)) append(path, host, () => '');
}

/** Mail programs show only the folders that are subscribed. `name` is such as "Bills.2025". */
export function subscribe(top: string, name: string, host: WriterHost): void {
  const path = `${top}/subscriptions`;
  append(path, host, (text) => {
    const line = text.startsWith(TABBED_VERSION) ? name.replaceAll('.', '\t') : name;
    return text.split('\n').includes(line) ? '' : `${line}\n`;
  });
}

/** The keywords of one folder. Each has a letter, which stands in the names of its messages. */
export class Keywords {
  private readonly path: string;
  private names: string[] | undefined;

  constructor(
    folder: string,
    private readonly host: WriterHost,
  ) {
    this.path = `${folder}/dovecot-keywords`;
  }

  /** Adds the keyword to the folder's list, if that lacks it. Undefined if no letter is left. */
  letterFor(keyword: string): string | undefined {
    if (keyword.toLowerCase() === FORWARDED.toLowerCase()) return 'P';
    this.names ??= statOf(this.path) ? keywordsInDovecotFile(readText(this.path)) : [];
    if (this.numberOf(keyword) < 0 && this.names.length < KEYWORD_LETTERS.length)
      this.add(keyword, this.names);
    return KEYWORD_LETTERS[this.numberOf(keyword)];
  }

  /** IMAP's keywords are the same in any letter case. */
  private numberOf(keyword: string): number {
    return this.names?.findIndex((name) => name?.toLowerCase() === keyword.toLowerCase()) ?? -1;
  }

  private add(keyword: string, names: string[]): void {
    if (this.host.options.dryrun) {
      names.push(keyword);
      return;
    }
    // Another program may have added others meanwhile.
    const text = append(this.path, this.host, (before) => {
      this.names = keywordsInDovecotFile(before);
      const isNeedless = this.numberOf(keyword) >= 0 || this.names.length >= KEYWORD_LETTERS.length;
      return isNeedless ? '' : `${this.names.length} ${keyword}\n`;
    });
    this.names = keywordsInDovecotFile(text);
  }
}

/** Adds whole lines or nothing, and returns the new text. */
function append(path: string, host: WriterHost, linesFor: (text: string) => string): string {
  return attempt(`write ${path}`, () => {
    const fd = openSync(path, APPENDING, 0o600);
    let unlock: (() => void) | undefined;
    try {
      unlock = lockIfPossible(fd, path);
      host.unsynced.addFound(path);
      const before = readFileSync(fd);
      const text = before.toString();
      const lines = linesFor(text);
      const added = lines && /[^\n]$/.test(text) ? `\n${lines}` : lines;
      writeOrUndo(fd, path, added, before.length);
      return text + added;
    } finally {
      unlock?.();
      closeSync(fd);
    }
  });
}

/** Dovecot's own dot lock would outlive a run that is killed, and block the server. This one ends with its process. */
function lockIfPossible(fd: number, path: string): (() => void) | undefined {
  try {
    return lock(fd, path, 'fcntl');
  } catch (error) {
    // Some network file systems have no locks.
    if (error instanceof Failure) throw error;
    return undefined;
  }
}

function writeOrUndo(fd: number, path: string, text: string, oldSize: number): void {
  try {
    writeAll(fd, Buffer.from(text));
  } catch (error) {
    cutAppended(fd, path, oldSize);
    throw error;
  }
}
