// The names in a Maildir++: Inbox is the directory itself, and the folder Bills/2025 is .Bills.2025 in it.
import type { Flag } from '../../mime/message-state';
import { DOT_IN_FOLDER } from '../../sources/trees/names';
import { INBOX_NAME, distinctName, markOf } from '../filed-message';
import { mayHaveNotes } from '../mailbox-notes';
import { type SplitMessage, digestOf, lastingHeader } from '../message-identity';

export const FLAG_LETTERS: Record<Flag, string> = {
  draft: 'D',
  flagged: 'F',
  answered: 'R',
  seen: 'S',
  deleted: 'T',
};
/** The fields that the digest in a name leaves out. Maildirs that users have are named so, so this must not change. */
const NOT_IN_NAME_DIGEST =
  /^(?:status:[ \t]*[A-Z$]{0,8}[ \t]*(?=\r?\n)|(?:x-status|x-mozilla-status2?|content-length|x-uid|x-imap|x-imapbase)[ \t]*:[^\n]*)\r?\n(?:[ \t][^\n]*\n)*/gim;
/** Dovecot refuses a name with a control character, or one that starts with a tilde. */
const UNFIT_IN_NAME = /[\0-\x1f\x7f-\x9f\u2024]|^~/g;
const UNPORTABLE = /["*:<>?\\|]| $/g;
const STRAY_CR = /\r(?!\n)/;
const MAX_NAME_BYTES = 250;

export interface Digests {
  identity: string;
  inName: string;
}

/** For most messages the two are the same, and the body is read once. */
export function digestsOf({ header, body }: SplitMessage): Digests {
  const plain = header.replaceAll('\r', '');
  // A stray CR would make a line start in one form of the header, and not in the other.
  if (
    (plain.length === header.length || !STRAY_CR.test(header)) &&
    !mayHaveNotes(plain) &&
    plain.endsWith('\n\n')
  ) {
    const digest = digestOf({ header: plain, body });
    return { identity: digest, inName: digest };
  }
  const lasting = lastingHeader(plain);
  const named = header.replace(NOT_IN_NAME_DIGEST, '').replaceAll('\r', '');
  const identity = digestOf({ header: lasting, body });
  return { identity, inName: named === lasting ? identity : digestOf({ header: named, body }) };
}

/** The part of a file's name that mail programs keep. `copy` counts equal messages from 1. */
export function uniqueName(time: number, digest: string, copy: number): string {
  return `${String(time).padStart(10, '0')}.${digest}${copy > 1 ? `_${copy}` : ''}.mh`;
}

/** The mark of an empty first name would put a tilde at the start. */
export function directoryName(mailbox: string, isPortable: boolean): string {
  return formerDirectoryName(mailbox, isPortable).replace(/^\.~/, '._~');
}

/** As release 1.2.0 named it. Dovecot finds the folders below Inbox only if it is written INBOX. */
export function formerDirectoryName(mailbox: string, isPortable: boolean): string {
  const pieces = mailbox.replace(INBOX_NAME, 'INBOX').split('/');
  const name = pieces.map((own) => `.${toImapName(fitted(own, isPortable))}`).join('');
  if (name.length <= MAX_NAME_BYTES) return name;
  const start = name.slice(0, MAX_NAME_BYTES - 20).replace(/&[^-]*$/, '');
  return start + markOf(mailbox);
}

function fitted(own: string, isPortable: boolean): string {
  const fit = own.replace(UNFIT_IN_NAME, '_');
  const changed = isPortable ? fit.replace(UNPORTABLE, '_') : fit;
  return distinctName(own, changed, MAX_NAME_BYTES).replaceAll('.', DOT_IN_FOLDER);
}

/** Modified UTF-7 (RFC 3501, 5.1.3). */
function toImapName(name: string): string {
  return name.replace(/&|[^ -~]+/g, (text) =>
    text === '&'
      ? '&-'
      : `&${Buffer.from(text, 'utf16le').swap16().toString('base64').replace(/=+$/, '').replaceAll('/', ',')}-`,
  );
}
