// Parts that only stand in for a file which the mail program has not kept in the message.
import { peek } from './bytes/source';
import { fieldValue } from './header/header';
import { type Part, fieldText, fileNameOf, isMultipart } from './part';

/** The field with which our own conversion of Outlook's mail marks such a part. */
export const ABSENCE_FIELD = 'X-Absent-Attachment';
const MAX_PLACEHOLDER = 512;
/** What Apple Mail's "Remove Attachments" leaves as the text of a part. */
const APPLE_REMOVAL = /^\s*\[The attachment .+ has been manually removed\]\s*$/;

/** Why the part's file is not there, or undefined if it is. A path that a stub names is never opened. */
export function absenceOf(part: Part): string | undefined {
  if (part.subtype === 'x-moz-deleted') return 'it was deleted in Thunderbird';
  // A stub is small, and is either one line of text or has a field that starts with X-.
  if (part.end - part.start > 8 * MAX_PLACEHOLDER || isMultipart(part)) return undefined;
  if (part.parent && part.type === 'text' && part.end - part.start < MAX_PLACEHOLDER) {
    if (APPLE_REMOVAL.test(peek(part, part.start, MAX_PLACEHOLDER))) return 'it was removed in Apple Mail';
  }
  if ((!part.parent && !fileNameOf(part)) || !/\nx-/i.test(part.header.text)) return undefined;
  if (isAppleStub(part)) return 'Apple Mail has not downloaded it, or keeps it in a file that is not here';
  const place = fieldText(part, 'x-mozilla-external-attachment-url');
  if (place) return `it was detached in Thunderbird, to ${place}`;
  if (/^Attachment(Deleted|Detached)/i.test(fieldText(part, 'x-mozilla-altered') ?? ''))
    return 'it was deleted in Thunderbird';
  if (fieldValue(part.header, 'x-mozilla-imap-part') !== undefined)
    return 'Thunderbird has not downloaded it';
  return fieldText(part, ABSENCE_FIELD.toLowerCase());
}

/** Apple Mail leaves the header of a part, with the size that its content had. */
export function isAppleStub(part: Part): boolean {
  const size = Number(fieldValue(part.header, 'x-apple-content-length'));
  return size > 0 && part.end - part.start < 8 && peek(part, part.start, 8).trim() === '';
}

/** Such as "plan.pdf is absent: it was deleted in Thunderbird". */
export function describeAbsence(part: Part): string | undefined {
  const absence = absenceOf(part);
  return absence && `${fileNameOf(part) ?? 'the file'} is absent: ${absence}`;
}
