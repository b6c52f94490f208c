// The name under which its owner saw a folder: without the directories of a profile, a server or an export.
import { APPLE_INNER_DIRECTORIES, folderName, foldersOf } from './names';

/** Where a mailbox lies. */
export interface MailboxPath {
  /** The directories above the tree that is being read. They count only where a program's layout shows in them. */
  above: string[];
  /** The directories from there to the mailbox. */
  within: string[];
  /** The name of the mailbox's own file, if it is one. */
  file?: string;
  /** Whether it is a Maildir, and whether that is known to be the `top` one of Maildir++. */
  maildir?: 'top' | 'any';
}

const INBOX = 'Inbox';
const APPLE_FOLDER = /\.(imap)?mbox$/;
/** Thunderbird, and programs that copy an IMAP account, have a directory for each account below Mail. */
const ACCOUNT_DIRECTORY =
  /^(.*\/)?((Imap)?Mail\/(Feeds|[\w@-]+(\.(?!sbd\/|mbo?x\/)[\w@-]+)+)|Local Folders)\/(?=.)/s;
/** Dovecot's sdbox keeps the messages of Inbox in mailboxes/INBOX/dbox-Mails. */
const SDBOX_TOP = /^(.*?\/)??mailboxes\/(?=.+\/dbox-Mails$)/s;
const EVOLUTION_ACCOUNT = /^(.*\/)?mail\/[^/]+\/folders\/(?=.)/s;
/** Takeout has one directory for each service, named in the account's language. */
const EXPORT_DIRECTORIES =
  /^((.*\/)?(Takeout\/[^/]+|\.?[Mm]aildir)|(((.*\/)?(home|Users)\/[^/]+|root|var(\/spool)?)\/)?[Mm]ail)(\/|$)/s;
const TOP_MAILDIR = /(^|\/)(\.?maildir|evolution\/mail\/local)$/i;

/** Such as "Inbox/Bills". Undefined for messages that lie loose at the top of an export. */
export function ownersNameOf(place: MailboxPath): string | undefined {
  return withUsualInbox(ownersFolders(place).join('/')) || undefined;
}

/** IMAP has the one name INBOX, in any letter case, and mail programs show it as Inbox. */
export function withUsualInbox(name: string): string {
  return name.replace(/^INBOX(?=\/|$)/, INBOX);
}

function ownersFolders({ above, within, file, maildir }: MailboxPath): string[] {
  // Apple Mail and readpst export the mailbox Work as a directory with a file called mbox in it.
  const isInOwnDirectory = file === 'mbox' && within.length + above.length > 0;
  const own = file === undefined || isInOwnDirectory ? within : [...within, file];
  const all = [...above, ...own];
  const path = all.join('/');
  if (maildir && (maildir === 'top' || all.length === 0 || TOP_MAILDIR.test(path))) return [INBOX];
  if (maildir && all.at(-1)?.startsWith('.')) return foldersOf(all.slice(-1));
  if (APPLE_INNER_DIRECTORIES.test(path))
    return foldersOf(all.slice(all.findIndex((name) => APPLE_FOLDER.test(name))));
  const account = SDBOX_TOP.exec(path) ?? ACCOUNT_DIRECTORY.exec(path) ?? EVOLUTION_ACCOUNT.exec(path);
  if (account) return foldersOf(path.slice(account[0].length).split('/'));
  // Thunderbird keeps a folder's children in NAME.sbd.
  const parent = all.findIndex((name) => name.endsWith('.sbd'));
  if (parent >= 0) return foldersOf(all.slice(parent));
  const names = (own.length > 0 ? own : above.slice(-1)).join('/');
  const folders = foldersOf(names.replace(EXPORT_DIRECTORIES, '').split('/'));
  if (folders.length > 0) return folders;
  if (maildir) return [INBOX];
  return file === undefined ? [] : [folderName(all.at(-1) ?? file)];
}
