// What we know but do not read: stores and archives that may hold mail, and files that plainly hold none.
import { Failure } from '../../system/errors';
import { BINARY_BYTE } from './looks-like-mail';

interface UnreadFormat {
  start?: RegExp;
  /** Its name counts only if its first bytes are those of nothing that we read. */
  name?: RegExp;
  /** What follows "it seems to be". */
  description: string;
  /** What the user can do about it. */
  advice: string;
}

export const JOIN_SPLIT_ZIP = 'join the pieces with "zip -s 0 NAME.zip --out whole.zip"';

/** It would be wrong to pass over such a file in silence. mh(1) has the same list. */
const UNREAD_FORMATS: readonly UnreadFormat[] = [
  { name: /\.z\d\d+$/i, description: 'one piece of a split zip', advice: JOIN_SPLIT_ZIP },
  {
    name: /\.(zip|7z|rar|tar|tgz|gz|pst|mbox)\.(\d{2,3}|part\w+|a[a-z])$/i,
    description: 'one piece of a file that was split',
    advice: 'join the pieces with cat',
  },
  { start: /^7z\xbc\xaf/, name: /\.7z$/i, description: 'a 7z archive', advice: 'unpack it with "7z x"' },
  {
    start: /^Rar!\x1a/,
    name: /\.(rar|r\d\d)$/i,
    description: 'a rar archive',
    advice: 'unpack it with "unrar x"',
  },
  { start: /^MSCF\0\0\0\0/, description: 'a cabinet archive', advice: 'unpack it with "7z x"' },
  { start: /^(StuffIt|SIT!)/, description: 'a StuffIt archive', advice: 'unpack it with unar' },
  { start: /^\x1f\x9d/, description: 'packed with compress', advice: 'unpack it with uncompress' },
  {
    start: /^(\x04\x22\x4d|\x02\x21\x4c)\x18/,
    name: /\.lz4$/i,
    description: 'packed with lz4',
    advice: 'unpack it with "lz4 -d"',
  },
  { start: /^LZIP/, name: /\.lz$/i, description: 'packed with lzip', advice: 'unpack it with "lzip -d"' },
  { name: /\.(lzma|tlz)$/i, description: 'packed with lzma', advice: 'unpack it with "xz -d"' },
  {
    name: /\.(eml|mbo?x|pst|zip|tar|tgz|gz|xz|zst|bz2)\.(gpg|pgp|age|enc)$/i,
    description: 'encrypted',
    advice: 'decrypt it first',
  },
  {
    start: /^(\xcf\xad\x12\xfe|JMF[69])/,
    name: /\.dbx$/i,
    description: 'a store of Outlook Express',
    advice: 'turn it into .eml files with undbx',
  },
  {
    start: /^\x1a\0\0\x04\0\0/,
    name: /\.ns[f2-8]$/i,
    description: 'a store of Lotus Notes',
    advice: 'export its mail from Notes as .eml files',
  },
  {
    name: /\.edb$/i,
    description: 'a database of Exchange',
    advice: 'export its mailboxes from Exchange as .pst files',
  },
  {
    start: /^Nostromo/,
    name: /(\.hxd|\.olk1[45](Message|MsgSource))$/i,
    description: "a part of Outlook's own store",
    advice: 'export the mail from Outlook',
  },
  {
    start: /^(<\?xml[^>]*>\s*)?<emails[ >]/,
    description: 'a message out of an unpacked .olm',
    advice: 'name the .olm itself',
  },
  { name: /\.(tbb|tbn|tbk)$/i, description: 'a store of The Bat!', advice: 'export its mail as an mbox' },
  {
    name: /\.pmm$/i,
    description: 'a store of Pegasus Mail',
    advice: 'copy its mail to a folder of the Unix kind in Pegasus',
  },
  { name: /\.imm$/i, description: 'a store of IncrediMail', advice: 'export its mail as .eml files' },
  {
    start: /^\*mbx\*\r\n/,
    description: "an mbx mailbox of UW's IMAP server or Pine",
    advice: 'turn it into an mbox with mailutil',
  },
  {
    start: /^BABYL OPTIONS:/,
    description: "a Babyl file of Emacs's Rmail",
    advice: 'turn it into an mbox with "M-x unrmail"',
  },
  {
    start: /^CRYPTED\x03\x07/,
    description: 'a message that Dovecot has encrypted',
    advice: 'copy the mail out with "doveadm backup"',
  },
];

const PLAINLY_OTHER: readonly [start: RegExp, description: string][] = [
  [/^\xd0\xcf\x11\xe0/, 'a Microsoft Office file'],
  [/^!BDN/, 'a .pst or .ost file; to have it read, name it by its path'],
  [/^%PDF-/, 'a PDF document'],
  [
    /^(PK[\x03\x05]|\x1f\x8b|BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd|Dovecot-LZ4)/,
    'compressed; to have it unpacked, name it by its path',
  ],
  [/^(\x89PNG|\xff\xd8\xff|GIF8[79]a)/, 'an image'],
  [/^\x7fELF/, 'a program'],
  [/^SQLite format 3\0/, 'an SQLite database'],
  [/^\{\\rtf/, 'an RTF document'],
  [/^<(!doctype html|html)/i, 'an HTML page'],
  [/^BEGIN:VCALENDAR/i, 'a calendar file'],
  [/^BEGIN:VCARD/i, 'a vCard'],
];

/** What a file with this start seems to be, if it is something well known that is not a message. */
export function otherFormatOf(head: string): string | undefined {
  return PLAINLY_OTHER.find(([start]) => start.test(head))?.[1];
}

/** The error for a file that may hold mail in a form which we do not read. */
export function unreadFormatOf(head: string, fileName: string = ''): Failure | undefined {
  const format =
    UNREAD_FORMATS.find(({ start }) => start?.test(head)) ??
    UNREAD_FORMATS.find(({ name }) => name?.test(fileName));
  return format && new Failure(`it cannot be read: it seems to be ${format.description}; ${format.advice}`);
}

/** Throws if a file with this start is something well known that is not a message. */
export function refuseOtherFormats(head: string): void {
  if (unreadFormatOf(head) ?? otherFormatOf(head)) throw whyNotMail(head);
}

export function whyNotMail(head: string): Failure {
  const unread = unreadFormatOf(head);
  if (unread) return unread;
  if (head.trim() === '') return new Failure('this is not mail: it is empty');
  const kind =
    otherFormatOf(head.trimStart()) ??
    (BINARY_BYTE.test(head) ? 'binary data' : 'text without a mail header');
  return new Failure(`this is not mail: it seems to be ${kind}`);
}
