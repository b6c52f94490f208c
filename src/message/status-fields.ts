// The fields in which an mbox notes flags. Senders use two of the names too, as in "Status: CLOSED".
import { type Header, fieldValue, fieldValues } from '../mime/header/header';
import type { Flag } from '../mime/message-state';
import { FORWARDED, flagsByBit, flagsByLetter } from '../sources/filing/marks';

/** Read and old, or the U and N with which POP servers and elm mark unread mail. */
const STATUS = /^(?:RO?|OR?|UO?|N)?$/;
/** Each letter at most once. Dovecot and UW's server fill the gaps with dollar signs. */
const X_STATUS = /^(?!.*([AFTD]).*\1)[AFTD$]{0,4}$/;
/** KMail starts with one letter for read, old, new or unread. */
const KMAIL_X_STATUS = /^[RONU][OCSPGQTAF]{0,3}$/;
/** Thunderbird's bits, in nsMsgMessageFlags.idl. */
export const MOZILLA_BITS = { seen: 1, answered: 2, flagged: 4, deleted: 8 };
export const MOZILLA_FORWARDED = 0x1000;
/** The bit of X-Mozilla-Status2 for a message that is marked deleted on the IMAP server. */
export const MOZILLA_IMAP_DELETED = 0x200000;

/** Whether a Status or X-Status with this value is a mailbox's note, and not a sender's text. */
export function isStatusNote(name: string, value: string): boolean {
  const letters = value.trim();
  if (name.toLowerCase() === 'status') return STATUS.test(letters);
  return X_STATUS.test(letters) || KMAIL_X_STATUS.test(letters);
}

export function statusFlags(header: Header): Flag[] | undefined {
  const notes = ['status', 'x-status'].flatMap(
    (name) => fieldValues(header, name).find((value) => isStatusNote(name, value)) ?? [],
  );
  if (notes.length === 0) return undefined;
  return flagsByLetter(notes.join(''), { seen: 'R', answered: 'A', flagged: 'F', draft: 'T', deleted: 'D' });
}

export function mozillaFlags(header: Header): Flag[] | undefined {
  const status = bitsIn(header, 'x-mozilla-status');
  if (Number.isNaN(status)) return undefined;
  const isDeletedOnServer = (bitsIn(header, 'x-mozilla-status2') & MOZILLA_IMAP_DELETED) !== 0;
  return flagsByBit(isDeletedOnServer ? status | MOZILLA_BITS.deleted : status, MOZILLA_BITS);
}

/** Thunderbird's tags, and its mark for forwarded mail. */
export function mozillaKeywords(header: Header): string[] {
  const tags = wordsIn(header, 'x-mozilla-keys');
  return bitsIn(header, 'x-mozilla-status') & MOZILLA_FORWARDED ? [FORWARDED, ...tags] : tags;
}

/** The keywords that Dovecot and UW's server keep in a header. */
export function statusKeywords(header: Header): string[] {
  return wordsIn(header, 'x-keywords');
}

function bitsIn(header: Header, name: string): number {
  return parseInt(fieldValue(header, name) ?? '', 16);
}

function wordsIn(header: Header, name: string): string[] {
  const text = Buffer.from(fieldValue(header, name) ?? '', 'latin1').toString();
  return text.split(/[\s,]+/).filter(Boolean);
}
