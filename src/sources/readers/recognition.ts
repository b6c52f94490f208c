// Whether a file that nobody has called mail is mail, and what it is if not.
import { FIELD_START } from '../../mime/header/header';

const MAIL_FIELDS =
  /^(from|to|cc|subject|date|sender|reply-to|received|return-path|message-id|mime-version|delivered-to|x-mozilla-status|dkim-signature|content-type)[ \t]*:/gim;
/** Fields that settings files, HTTP replies and notes have too. */
const COMMON_FIELDS = ['date', 'content-type', 'subject'];
/** Fields that only mail has. In today's mail, they alone may fill the sample. */
const TRACE_FIELDS = ['received', 'return-path', 'delivered-to', 'dkim-signature', 'x-mozilla-status'];

/** Something well known that is not a message. */
interface OtherFormat {
  start: RegExp;
  /** What follows "it seems to be". */
  description: string;
  /** It would be wrong to pass over such a file in silence. */
  mayHoldMail?: boolean;
}

const OTHER_FORMATS: readonly OtherFormat[] = [
  { start: /^\xd0\xcf\x11\xe0/, description: 'a Microsoft Office file' },
  { start: /^!BDN/, description: 'a .pst or .ost file; to have it read, name it by its path' },
  { start: /^%PDF-/, description: 'a PDF document' },
  {
    start: /^(7z\xbc\xaf|Rar!\x1a|\x1f\x9d|\x04\x22\x4d\x18|LZIP)/,
    description: 'an archive of a kind that cannot be read; unpack it first',
    mayHoldMail: true,
  },
  {
    start: /^(PK[\x03\x05]|\x1f\x8b|BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd)/,
    description: 'compressed; to have it unpacked, name it by its path',
  },
  { start: /^(\x89PNG|\xff\xd8\xff|GIF8[79]a)/, description: 'an image' },
  { start: /^\{\\rtf/, description: 'an RTF document' },
  { start: /^<(!doctype html|html)/i, description: 'an HTML page' },
  { start: /^BEGIN:VCALENDAR/i, description: 'a calendar file' },
  { start: /^BEGIN:VCARD/i, description: 'a vCard' },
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
export function otherFormatOf(head: string): OtherFormat | undefined {
  return OTHER_FORMATS.find(({ start }) => start.test(head));
}
