// What the names in a tree of mail say: where messages belong, and what the folders are called.
import { isMessageFile } from '../../mh/folder';
import { basename, resolve } from '../../system/platform/paths';

/** What a file's name and place say it is. Its content still decides the format. */
export type Role =
  /** Exactly one message belongs here: in a Maildir, or under a name such as a.eml. */
  | 'message'
  /** A number, as in an MH folder. */
  | 'numbered'
  /** Mail of some kind, such as a.mbox, or whatever the user named. */
  | 'mail'
  /** Anything, so it is passed over unless it looks like mail. */
  | 'unknown'
  /** A deleted or half-delivered message, or a Mac's resource fork. */
  | 'leftover';

const MESSAGE_NAME = /\.emlx?$/i;
const MBOX_NAME = /\.mbo?x$/i;
/** Such a name promises a certain format, so text that merely has a colon in it is no message there. */
const CONTAINER_NAME = /\.(msg|pst|ost|olm|zip|tar|tgz|txz|tbz2|tzst)$/i;
const COMPRESSION_SUFFIX = /\.(gz|zst|xz|bz2)$/i;
/** MH renames a removed message to ",12" or "#12". macOS keeps metadata in "._name". Thunderbird writes excerpts for desktop search. Our own unfinished files are .mh-*.tmp. */
const LEFTOVER_NAME = /^([,#]\d+$|\._|\.mh-.*\.tmp$)|\.(wds|moz)eml$/;
/** Such as "1700000000.M1P1.host:2,S", which starts with the time of delivery. */
const MAILDIR_NAME = /^(\d{9,10})\./;
/** The names that `store -maildir` gives have the message's digest, which mail programs keep when they change flags. */
export const DIGEST_IN_NAME = /^\d+\.([\da-f]{32})(?:_\d+)?\.mh\b/;
/** Such as "notes.txt", which no mail program would put in a Maildir. */
const DOCUMENT_NAME = /^\D[^:]*\.\w{1,4}$/;
/** Evolution spreads a folder's messages over directories such as cur/0c. */
const BUCKET = /^[\da-f]{2}$/;
/** The directories between one of Apple Mail's folders and its messages: UUID/Data/1/2/Messages. */
export const APPLE_INNER_DIRECTORIES = /(?<=\.(?:imap)?mbox)(\/[^/]+\/Data(\/\d)*)?\/Messages$/;

/** Maildir++ parts its folders with dots, so `store -maildir` writes this sign, which looks the same, for a dot in a name. */
export const DOT_IN_FOLDER = '\u2024';

/** `directories` are those above the file, the nearest last. */
export function roleOf(directories: string[], fullName: string): Role {
  const name = withoutCompression(fullName);
  const parent = directories.at(-1) ?? '';
  if (LEFTOVER_NAME.test(name) || (parent === 'tmp' && MAILDIR_NAME.test(name))) return 'leftover';
  if (name.startsWith('.')) return 'unknown';
  if (isMessageName(name)) return 'message';
  if (isMboxName(name) || name === 'mbox' || CONTAINER_NAME.test(name)) return 'mail';
  // A directory that merely happens to be called "new" may hold documents, whose names end in a suffix.
  if (maildirDepth(directories) > 0 && (parent !== 'new' || !DOCUMENT_NAME.test(name))) return 'message';
  // Thunderbird keeps a folder's children in NAME.sbd, as mboxes with no suffix.
  if (parent.endsWith('.sbd') && !name.includes('.')) return 'mail';
  return isMessageFile(name) ? 'numbered' : 'unknown';
}

export function mustBeMail({ role }: { role?: Role }): boolean {
  return role === 'message' || role === 'mail';
}

export function isMessageName(name: string): boolean {
  return MESSAGE_NAME.test(name);
}

export function isContainerName(name: string): boolean {
  return CONTAINER_NAME.test(name) || COMPRESSION_SUFFIX.test(name);
}

/** Whether a file has a name that a Maildir's own programs would give it. */
export function isMaildirName(name: string): boolean {
  return MAILDIR_NAME.test(name) || /[:;]2,/.test(name);
}

export function isMboxName(name: string): boolean {
  return MBOX_NAME.test(name);
}

/** A file called "2025" or "202506" may be a message of an MH folder, or the mbox of that period. */
export function isYearName(name: string): boolean {
  return /^(19|20)\d\d([01]\d)?$/.test(withoutCompression(name));
}

export function isMaildirPart(name: string): boolean {
  return name === 'cur' || name === 'new';
}

/** How many of the last `directories` are a Maildir's own: 1 for cur, 2 for cur/0c, and otherwise 0. */
export function maildirDepth(directories: string[]): number {
  const parent = directories.at(-1) ?? '';
  if (isMaildirPart(parent)) return 1;
  return directories.at(-2) === 'cur' && BUCKET.test(parent) ? 2 : 0;
}

/** The directories down to a file's mailbox, which leaves out a Maildir's own. */
export function mailboxDirectories(directories: string[]): string[] {
  return directories.slice(0, directories.length - maildirDepth(directories));
}

export function timeInMaildirName(name: string): number | undefined {
  return Number(MAILDIR_NAME.exec(name)?.[1]) || undefined;
}

export function withoutCompression(name: string): string {
  return name.replace(COMPRESSION_SUFFIX, '');
}

/** What a mail program calls the folder that is kept under this name. */
export function folderName(name: string): string {
  return fromImapName(
    withoutCompression(name).replace(/\.(sbd|mbo?x|imapmbox|pst|ost|olm|zip|tar|tgz)$/i, '') || name,
  );
}

/** What `%m` starts with for a mailbox that is one of several on the command line. */
export function givenName(path: string): string {
  return withoutCompression(basename(resolve(path))).replace(MBOX_NAME, '');
}

/** The folders that a path of directories stands for. */
export function foldersOf(directories: string[]): string[] {
  const path = directories.join('/').replace(APPLE_INNER_DIRECTORIES, '');
  return path.split('/').flatMap((name, index, all) => {
    // Evolution puts "subfolders" between a folder and its children.
    if (
      name === '' ||
      name === 'dbox-Mails' ||
      (name === 'subfolders' && index > 0 && index < all.length - 1)
    )
      return [];
    // Maildir++ calls the folder Archive/2025 ".Archive.2025".
    return name.startsWith('.')
      ? name
          .split('.')
          .filter(Boolean)
          .map((each) => fromImapName(each).replaceAll(DOT_IN_FOLDER, '.'))
      : folderName(name);
  });
}

/** IMAP servers write "Entwürfe" as "Entw&APw-rfe" (RFC 3501, 5.1.3). What no server would write, such as "R&D-team", stays. */
export function fromImapName(name: string): string {
  return name.replace(/&([A-Za-z\d+,]*)-/g, (whole, written: string) => {
    if (written === '') return '&';
    const encoded = written.replaceAll(',', '/');
    const bytes = Buffer.from(encoded, 'base64');
    if (bytes.length % 2 !== 0 || bytes.toString('base64').replace(/=+$/, '') !== encoded) return whole;
    const text = bytes.swap16().toString('utf16le');
    return /[\0-\x9f]/.test(text) ? whole : text;
  });
}

/** Whether a name ends like "notes.txt", and not like "Inbox", "lists.announce" or "2025.06". */
export function hasSuffix(name: string): boolean {
  return /\.[a-z][a-z\d]{0,3}$/i.test(withoutCompression(name));
}
