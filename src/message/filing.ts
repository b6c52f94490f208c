// How a message's owner had filed it: its flags, its kind and its mailboxes.
import { fieldValue } from '../mime/header/header';
import type { Flag, Kind } from '../mime/message-state';
import { type Part, fieldText } from '../mime/part';
import { flagsByBit, flagsByLetter } from '../sources/marks';
import type { StoredMessage } from '../sources/stored-message';
import { gmailLabelsOf } from './gmail-labels';

/** An open message, or what is kept of one. */
export interface Filed {
  message: StoredMessage;
  heading: Part;
}

/** The bit of X-Mozilla-Status2 for a message that is marked deleted on the IMAP server. */
const MOZILLA_IMAP_DELETED = 0x200000;
const APPLE_NOTE = 'com.apple.mail-note';

/** What the mailbox keeps outside the message is newer than any field in it. */
export function flagsOf({ message, heading }: Filed): Flag[] {
  return (
    message.filing.flags?.() ??
    mozillaFlags(heading) ??
    statusFlags(heading) ??
    gmailLabelsOf(heading)?.flags ??
    []
  );
}

/** The same as asking for all its flags, less the places that never have this one. */
export function isMarkedDeleted({ message, heading }: Filed): boolean {
  if (message.mailbox.folder) return false;
  return (
    (message.filing.flags?.() ?? mozillaFlags(heading) ?? statusFlags(heading))?.includes('deleted') ?? false
  );
}

export function kindOf({ message, heading }: Filed): Kind {
  return (
    message.filing.kind?.() ??
    (fieldText(heading, 'x-uniform-type-identifier') === APPLE_NOTE ? 'note' : 'mail')
  );
}

export function mailboxesOf(filed: Filed): string[] {
  const { filing, mailbox } = filed.message;
  const given =
    filing.mailboxes?.() ?? (isInTakeout(filed) ? gmailLabelsOf(filed.heading)?.mailboxes : undefined);
  return given ?? (mailbox.ownersName === undefined ? [] : [mailbox.ownersName]);
}

/**
 * A Takeout is an mbox in which labels take the place of folders. Mail that has since been filed in a Maildir or
 * by Thunderbird still has the labels in its header, but is in the folder where it lies.
 */
export function isInTakeout({ message, heading }: Filed): boolean {
  const { ownersName, isFile = false } = message.mailbox;
  return ownersName === undefined || (isFile && !message.filing.isFiled?.() && !mozillaFlags(heading));
}

function mozillaFlags(message: Part): Flag[] | undefined {
  const bitsIn = (name: string): number => parseInt(fieldValue(message.header, name) ?? '', 16);
  const status = bitsIn('x-mozilla-status');
  if (Number.isNaN(status)) return undefined;
  const expunged = bitsIn('x-mozilla-status2') & MOZILLA_IMAP_DELETED ? 8 : 0;
  return flagsByBit(status | expunged, { seen: 1, answered: 2, flagged: 4, deleted: 8 });
}

/** A delivery report has a Status too, such as 5.1.1, and so only letters count. */
function statusFlags({ header }: Part): Flag[] | undefined {
  const values = ['status', 'x-status'].map((name) => fieldValue(header, name)?.trim());
  const letters = values.filter((value) => value !== undefined && /^[A-Z$]{0,8}$/.test(value));
  if (letters.length === 0) return undefined;
  return flagsByLetter(letters.join(''), {
    seen: 'R',
    answered: 'A',
    flagged: 'F',
    draft: 'T',
    deleted: 'D',
  });
}
