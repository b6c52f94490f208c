// The fields at the top of a message's page.
import {
  type MailDate,
  SHORT_MONTHS,
  SHORT_WEEKDAYS,
  dateAt,
  formatIsoDate,
  formatZone,
  wallClock,
} from '../../dates/dates';
import { parseDate } from '../../dates/parse-date';
import { timeOf } from '../../mime/header/envelope';
import { shownValues } from '../../mime/header/shown-fields';
import type { Flag } from '../../mime/message-state';
import { type Part, decodedValue, fieldText } from '../../mime/part';
import { harmlessLine } from '../../text/harmless';
import { escapeHtml } from './frame';

/** What a page says of a message beyond its own fields. */
export interface Whereabouts {
  /** What it can be cited by. */
  label?: string;
  flags?: Flag[];
  mailboxes?: string[];
  /** When it was delivered, for a message that has no date. */
  time?: number;
}

const HEADER_FIELDS = ['From', 'To', 'Cc', 'Bcc', 'Reply-To'];
const NOTED_FLAGS: Partial<Record<Flag, string>> = { draft: 'Draft, not sent', deleted: 'Marked as deleted' };

/** On paper the date is in local time, as in the name of the file and in the manifest. */
export function headerOf(
  message: Part,
  { label, flags = [], mailboxes = [], time }: Whereabouts,
  isForPrint: boolean,
): string {
  const plain = (text: string): string => escapeHtml(harmlessLine(text));
  const textOf = (name: string): string =>
    plain(decodedValue(message, shownValues(message, name.toLowerCase()).join(',')));
  const row = (name: string, text: string, kind: string = ''): string =>
    text && `<dt${kind}>${name}</dt><dd${kind} dir="auto">${text}</dd>\n`;
  const date = parseDate(fieldText(message, 'date') ?? '');
  const own = date ? tidyDate(date) : textOf('Date');
  const status = flags.flatMap((flag) => NOTED_FLAGS[flag] ?? []).join('. ');
  const rows = [
    row('Status', status && `<b>${status}</b>`),
    ...HEADER_FIELDS.map((name) => row(name, textOf(name))),
    row('Date', isForPrint ? localDate(timeOf(message) ?? time, date, own) : own),
    row(mailboxes.length > 1 ? 'Mailboxes' : 'Mailbox', plain(mailboxes.join(', '))),
    row('Message-ID', textOf('Message-ID'), ' class="mh-cite"'),
    row('Label', plain(label ?? ''), ' class="mh-cite"'),
  ];
  return `<header>\n<h1 dir="auto">${textOf('Subject') || '(no subject)'}</h1>\n<dl>\n${rows.join('')}</dl>\n</header>\n`;
}

function localDate(time: number | undefined, date: MailDate | undefined, own: string): string {
  if (time === undefined) return own;
  const local = tidyDate(dateAt(time, 'local'));
  if (!date) return `${local} <small>(when it was delivered; its own date is ${own || 'missing'})</small>`;
  return local === own ? own : `${local} <small>(for the sender: ${own})</small>`;
}

/** Such as "Mon, 2 Mar 2026, 10:00 +0100". */
function tidyDate(date: MailDate): string {
  const day = `${SHORT_WEEKDAYS[wallClock(date).getUTCDay()]}, ${date.day} ${SHORT_MONTHS[date.month]} ${date.year}`;
  if (date.lacksTime) return day;
  return `${day}, ${formatIsoDate(date).slice(-14, -9)}${date.offset === undefined ? '' : ` ${formatZone(date.offset)}`}`;
}
