// How a tree of mbox files is named, and how its entries note their flags: in the usual way, or in Thunderbird's.
import { flagsOf, keywordsOf } from '../../message/filing';
import type { OpenMessage } from '../../message/open-message';
import {
  MOZILLA_BITS,
  MOZILLA_FORWARDED,
  MOZILLA_IMAP_DELETED,
  statusKeywords,
} from '../../message/status-fields';
import type { Flag } from '../../mime/message-state';
import { FORWARDED } from '../../sources/filing/marks';
import { withHarmlessStatus, withoutField, withoutNotes } from '../mailbox-notes';

export interface MboxStyle {
  /** What follows a mailbox's name in its file, and in the directory of the mailboxes below it. */
  fileSuffix: string;
  directorySuffix: string;
  /** Whether the mailboxes in a directory are seen only if the one above them has a file. */
  needsParents: boolean;
  /** Whether the program takes Work and work for one mailbox. */
  ignoresCase: boolean;
  canBeSplit: boolean;
  /** Changes one name, which is safe for the file system already, where the program would take it for something else. */
  fit(name: string, isParent: boolean): string;
  /** Takes the raw header of a message, and gives it with the notes of its flags. */
  headerFor(open: OpenMessage, header: string): string;
}

const X_STATUS: [Flag, string][] = [
  ['answered', 'A'],
  ['flagged', 'F'],
  ['draft', 'T'],
  ['deleted', 'D'],
];
/** The names that Thunderbird passes over (nsShouldIgnoreFile), and the signs for which it would look under another. */
const THUNDERBIRD_FILE =
  /\.(msf|sbd|snm|toc|mozmsgs)$|^(feeditems_error.*|(msgFilterRules|rules|rulesbackup|popstate|sort)\.dat|(filter|junk)log\.html|mailfilt\.log|filters\.js|feed(s|items)\.(rdf|json).*)$/i;
const UNFIT_FOR_THUNDERBIRD = /[#;:?*|<>"]|%(?=[\da-f]{2})|[~. ]$/gi;
const MAX_THUNDERBIRD_NAME = 55;
/** The mark of a changed name, such as ~1f0c93ab. */
const MARK_LENGTH = 9;
/** Thunderbird writes new tags into this room. */
const KEYS_WIDTH = 80;

export const PLAIN_MBOX: MboxStyle = {
  fileSuffix: '.mbox',
  directorySuffix: '',
  needsParents: false,
  ignoresCase: false,
  canBeSplit: true,
  // A directory must not be called like the file of another mailbox.
  fit: (name, isParent) => (isParent ? name.replace(/\.mbox$/i, '_mbox') : name),
  headerFor(open, header) {
    const flags = flagsOf(open);
    const letters = X_STATUS.map(([flag, letter]) => (flags.includes(flag) ? letter : '')).join('');
    // Unread mail gets an empty Status, since Thunderbird takes the usual O for read.
    const notes = `Status:${flags.includes('seen') ? ' RO' : ''}\n${letters && `X-Status: ${letters}\n`}`;
    const own = withHarmlessStatus(withoutNotes(header));
    const keywords = keywordsOf(open).join(' ');
    if (keywords === '' || keywords === statusKeywords(open.root.header).join(' ')) return notes + own;
    return `${notes}X-Keywords: ${asBytes(keywords)}\n${withoutField(own, 'x-keywords')}`;
  },
};

export const THUNDERBIRD: MboxStyle = {
  fileSuffix: '',
  directorySuffix: '.sbd',
  needsParents: true,
  ignoresCase: true,
  canBeSplit: false,
  fit(name) {
    const plain = THUNDERBIRD_FILE.test(name) ? `_${name.replaceAll('.', '_')}` : name;
    const fit = plain.replace(UNFIT_FOR_THUNDERBIRD, '_');
    const isKept = fit === name && name.length <= MAX_THUNDERBIRD_NAME;
    return isKept ? name : fit.slice(0, MAX_THUNDERBIRD_NAME - MARK_LENGTH).replace(/[\ud800-\udbff]$/, '');
  },
  headerFor(open, header) {
    const flags = flagsOf(open);
    const keywords = keywordsOf(open);
    let status = keywords.includes(FORWARDED) ? MOZILLA_FORWARDED : 0;
    for (const flag of ['seen', 'answered', 'flagged'] as const)
      if (flags.includes(flag)) status |= MOZILLA_BITS[flag];
    // With the other bit for deleted mail, Thunderbird would hide the message and then drop it.
    const status2 = flags.includes('deleted') ? MOZILLA_IMAP_DELETED : 0;
    const tags = asBytes(keywords.filter((keyword) => keyword !== FORWARDED).join(' '));
    const notes = [
      `X-Mozilla-Status: ${status.toString(16).padStart(4, '0')}`,
      `X-Mozilla-Status2: ${status2.toString(16).padStart(8, '0')}`,
      `X-Mozilla-Keys: ${tags.padEnd(KEYS_WIDTH)}`,
    ];
    return `${notes.join('\n')}\n${withoutField(withHarmlessStatus(withoutNotes(header)), 'x-mozilla-keys')}`;
  },
};

function asBytes(text: string): string {
  return Buffer.from(text).toString('latin1');
}
