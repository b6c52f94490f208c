// How a message's owner had filed it: its flags, its keywords, its kind and its mailboxes.
import { fieldValue } from '../mime/header/header';
import type { Flag, Kind } from '../mime/message-state';
import { type Part, fieldText } from '../mime/part';
import type { StoredMessage } from '../sources/stored-message';
import { gmailLabelsOf } from './gmail-labels';
import { mozillaFlags, mozillaKeywords, statusFlags, statusKeywords } from './status-fields';

/** An open message, or what is kept of one. */
export interface Filed {
  message: StoredMessage;
  heading: Part;
}

const APPLE_NOTE = 'com.apple.mail-note';
/** Each export and each mail program puts its notes above those that the message had, so the first is the newest. */
const FIRST_NOTE = /\n(?:(x-gmail-labels)|x-mozilla-status|status|x-status)[ \t]*:/i;

/** What the mailbox keeps outside the message is newer than any field in it. */
export function flagsOf({ message, heading }: Filed): Flag[] {
  return message.filing.flags?.() ?? notedFlags(heading) ?? gmailLabelsOf(heading)?.flags ?? [];
}

/** Whether a message has the flag `deleted`. It skips the places that never have that flag, to save time. */
export function isMarkedDeleted({ message, heading }: Filed): boolean {
  if (message.mailbox.folder) return false;
  return (message.filing.flags?.() ?? notedFlags(heading))?.includes('deleted') ?? false;
}

/** Its tags, and IMAP's keyword for forwarded mail. */
export function keywordsOf({ message, heading }: Filed): string[] {
  const { header } = heading;
  const known = message.filing.keywords?.();
  if (known || message.filing.flags?.()) return known ?? [];
  if (!notedFlags(heading)) return gmailLabelsOf(heading)?.keywords ?? [];
  return mozillaFlags(header) ? mozillaKeywords(header) : statusKeywords(header);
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

/** What its labels from Gmail mean, such as "important". Undefined for mail that has none. */
export function labelMeaningsOf({ message, heading }: Filed): string[] | undefined {
  return message.filing.labelMeanings?.() ?? gmailLabelsOf(heading)?.labelMeanings;
}

/**
 * A Takeout is an mbox in which labels take the place of folders. Mail that has since been filed in a Maildir or
 * by Thunderbird still has the labels in its header, but is in the folder where it lies.
 */
export function isInTakeout({ message, heading }: Filed): boolean {
  const { filing, mailbox } = message;
  if (mailbox.ownersName === undefined || filing.labelMeanings?.()) return true;
  if (filing.isFiled?.()) return false;
  if (!mailbox.isFile) return isAsDelivered(message) && gmailLabelsOf(heading)?.isFromGetmail === true;
  return !mozillaFlags(heading.header) || hasLabelsOnTop(heading);
}

/** getmail delivers all that it fetches to one place. Whatever lies elsewhere has been filed since. */
function isAsDelivered({ mailbox, path }: StoredMessage): boolean {
  return !mailbox.folder && (mailbox.ownersName === 'Inbox' || path.includes('/new/'));
}

/** The flags that Thunderbird or an mbox has noted in the header, unless Gmail's labels are newer. */
function notedFlags(heading: Part): Flag[] | undefined {
  const { header } = heading;
  const flags = mozillaFlags(header) ?? statusFlags(header);
  // mutt alone adds its notes at the end of the header, together with a Content-Length.
  const isOutdated =
    flags !== undefined &&
    hasLabelsOnTop(heading) &&
    fieldValue(header, 'content-length') === undefined &&
    !gmailLabelsOf(heading)?.isFromGetmail;
  return isOutdated ? undefined : flags;
}

function hasLabelsOnTop({ header }: Part): boolean {
  return FIRST_NOTE.exec(header.text)?.[1] !== undefined;
}
