// Whether a file that nobody has called mail is mail, and what it is if not.
import { FIELD_START } from '../../mime/header/header';

const MAIL_FIELDS =
  /^(from|to|cc|subject|date|sender|reply-to|received|return-path|message-id|mime-version|delivered-to|x-mozilla-status|dkim-signature|content-type)[ \t]*:/gim;
/** Fields that settings files, HTTP replies and notes have too. */
const COMMON_FIELDS = ['date', 'content-type', 'subject'];
/** Fields that only mail has. In today's mail, they alone may fill the sample. */
const TRACE_FIELDS = ['received', 'return-path', 'delivered-to', 'dkim-signature', 'x-mozilla-status'];

const OTHER_FORMATS: [RegExp, string][] = [
  [/^\xd0\xcf\x11\xe0/, 'a Microsoft Office file'],
  [/^!BDN/, 'a .pst or .ost file; to have it read, name it by its path'],
  [/^%PDF-/, 'a PDF document'],
  [
    /^(7z\xbc\xaf|Rar!\x1a|\x1f\x9d|\x04\x22\x4d\x18|LZIP)/,
    'an archive of a kind that cannot be read; unpack it first',
  ],
  [
    /^(PK[\x03\x05]|\x1f\x8b|BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd)/,
    'compressed; to have it unpacked, name it by its path',
  ],
  [/^(\x89PNG|\xff\xd8\xff|GIF8[79]a)/, 'an image'],
  [/^\{\\rtf/, 'an RTF document'],
  [/^<(!doctype html|html)/i, 'an HTML page'],
  [/^BEGIN:VCALENDAR/i, 'a calendar file'],
  [/^BEGIN:VCARD/i, 'a vCard'],
];

/** The well-known fields in the header that `text` starts with, in lower case. */
export function mailFieldsIn(text: string): Set<string> {
  const end = text.search(/\n\r?\n/);
  const header = end < 0 ? text : text.slice(0, end);
  return new Set(Array.from(header.matchAll(MAIL_FIELDS), (match) => match[1]?.toLowerCase() ?? ''));
}

export function startsWithMailHeader(text: string): boolean {
  if (!FIELD_START.test(text)) return false;
  const fields = [...mailFieldsIn(text)];
  if (fields.some((name) => TRACE_FIELDS.includes(name)) || /^(X-MS-|ARC-Seal:|X-GM-THRID:)/i.test(text))
    return true;
  return fields.length >= 2 && fields.some((name) => !COMMON_FIELDS.includes(name));
}

/** What a file with this start seems to be, if it is something well known that is not mail. */
export function otherFormatOf(head: string): string | undefined {
  return OTHER_FORMATS.find(([pattern]) => pattern.test(head))?.[1];
}

/** An archive that may well hold mail, which it would be wrong to pass over in silence. */
export function isUnreadableArchive(head: string): boolean {
  return otherFormatOf(head)?.startsWith('an archive') ?? false;
}
