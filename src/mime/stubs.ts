// Parts that only stand in for a file which the mail program has not kept in the message.
import { peek } from './bytes/source';
import { fieldValue, readHeader } from './header/header';
import { type Part, fieldText, fileNameOf, isMultipart } from './part';
import { firstChunkOf } from './part-content';

/** The field with which our own conversion of Outlook's mail marks such a part. */
export const ABSENCE_FIELD = 'X-Absent-Attachment';
const MAX_PLACEHOLDER = 1024;
/** What programs leave as the text of a part, in place of its file. */
const PLACEHOLDERS: readonly [text: RegExp, reason: string][] = [
  [/^\[The\sattachment\s[^]+\shas\sbeen\smanually\sremoved\]$/, 'it was removed in Apple Mail'],
  [
    /^You deleted an attachment from this message\.\sThe\soriginal\sMIME\sheaders/,
    'it was deleted in Thunderbird',
  ],
  [/^This body part will be downloaded on demand\.$/, 'Thunderbird has not downloaded it'],
];
const PLACEHOLDER_START = /^\s*(\[The|=5BThe|You deleted|This body|W1RoZSBh|WW91IGRlbGV0|VGhpcyBib2R5)/;
const FURTHER_FIELD = /^[\r\n]*(?=(?:Content|X)-[\w-]+:)/i;

/** Why the part's file is not there, or undefined if it is. A path that a stub names is never opened. */
export function absenceOf(part: Part): string | undefined {
  if (part.subtype === 'x-moz-deleted') return 'it was deleted in Thunderbird';
  // A stub is small, and is either one line of text or has a field that starts with X-.
  if (part.end - part.start > 4 * MAX_PLACEHOLDER || isMultipart(part)) return undefined;
  const field =
    (part.parent || fileNameOf(part)) && /\nx-/i.test(part.header.text) ? absenceInFields(part) : undefined;
  return field ?? (part.parent && absenceInText(part));
}

/** A stray blank line in a stub's header makes the rest of that header its text. */
function absenceBelowBlankLine(part: Part, blanks: number): string | undefined {
  const header = readHeader(part, part.start + blanks, () => false);
  if (header.end <= part.start) return undefined;
  return absenceOf({
    ...part,
    header: { ...header, text: part.header.text + header.text, index: undefined },
    start: header.end,
  });
}

function absenceInText(part: Part): string | undefined {
  const start = peek(part, part.start, 48);
  const blanks = FURTHER_FIELD.exec(start)?.[0].length;
  if (blanks !== undefined) return absenceBelowBlankLine(part, blanks);
  if (part.end - part.start >= MAX_PLACEHOLDER || !PLACEHOLDER_START.test(start)) return undefined;
  // The header may still claim the encoding that the file had.
  const texts = [firstChunkOf(part, MAX_PLACEHOLDER), peek(part, part.start, MAX_PLACEHOLDER)];
  return PLACEHOLDERS.find(([pattern]) => texts.some((text) => pattern.test(text.trim())))?.[1];
}

function absenceInFields(part: Part): string | undefined {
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
  const size = parseInt(fieldValue(part.header, 'x-apple-content-length') ?? '', 10);
  return (
    size > 0 &&
    part.end - part.start < Math.min(MAX_PLACEHOLDER, Math.max(size, 8)) &&
    peek(part, part.start, MAX_PLACEHOLDER).trim() === ''
  );
}

/** Such as "plan.pdf is absent: it was deleted in Thunderbird". */
export function describeAbsence(part: Part): string | undefined {
  const absence = absenceOf(part);
  return absence && `${fileNameOf(part) ?? 'the file'} is absent: ${absence}`;
}
