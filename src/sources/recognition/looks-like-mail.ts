// Whether a file that nobody has called mail is mail.
import { FIELD_START } from '../../mime/header/header';
import { HEAD_SIZE } from '../streams/byte-stream';

const MAIL_FIELDS =
  /^(from|to|cc|subject|date|sender|reply-to|received|return-path|message-id|mime-version|delivered-to|x-mozilla-status|dkim-signature|content-type)[ \t]*:/gim;
/** Fields that settings files, HTTP replies and notes have too. */
const COMMON_FIELDS = ['date', 'content-type', 'subject'];
/** Fields that only mail has. In today's mail, they alone may fill the sample. */
const TRACE_FIELDS = ['received', 'return-path', 'delivered-to', 'dkim-signature', 'x-mozilla-status'];

/** The control characters that no text has. Escapes are part of Japanese, and a form feed may start a page. */
export const BINARY_BYTE = /[\0-\x08\x0e-\x1a\x1c-\x1f]/;
/** The name of a field as mailers write it, which `{"error":` is not. */
const PLAIN_FIELD = /^[\w.$-]+[ \t]*:/;
const EXTENSION_FIELD = /^(x|content|resent|list)-[\w-]+:|^(status|bcc|newsgroups|path|in-reply-to):/im;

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

/** A lower bar, for a file that someone has called mail. The header may be too long for its end to be seen. */
export function mayStartMessage(text: string): boolean {
  const end = text.search(/\n\r?\n/);
  const header = end < 0 ? text : text.slice(0, end);
  return (
    PLAIN_FIELD.test(text) &&
    (header.search(MAIL_FIELDS) >= 0 || EXTENSION_FIELD.test(header) || header.length >= HEAD_SIZE / 2)
  );
}
