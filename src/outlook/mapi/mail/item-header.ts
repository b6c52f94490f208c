// The header of the mail that an item stands for.
import { dateAt, formatDate } from '../../../dates/dates';
import type { Person } from '../../../mime/header/address-types';
import { encodeNonAscii, encodePhrase, encodeText } from '../../../mime/header/encoding';
import { once } from '../../../system/memo';
import type { Fields } from '../fields';
import { type Item, PROPERTY } from '../item';
import { People, RECIPIENT, isSmtpAddress } from '../people';

/** Fields that describe the original's body, which is not the one that we put together. */
const BODY_FIELD = /^(content-(type|transfer-encoding|disposition|length|md5|id|description)|mime-version)$/i;

/** The transport header if there is one, and from the properties whatever it lacks. Lines end in CRLF. */
export function headerOf(item: Item, fields: Fields): string {
  const people = once(() => new People(item, fields));
  // Inside one organisation, Exchange may write a From with only a name or its own kind of address.
  const original = transportFields(fields.text(PROPERTY.transportHeader)).filter(
    ({ name, value }) =>
      !/^from$/i.test(name) ||
      (value.includes('@') && !/IMCEAEX-/i.test(value)) ||
      !isSmtpAddress(people().author().address),
  );
  const present = new Set(original.map(({ name }) => name.toLowerCase()));
  const listOf = (all: Person[]): string => all.map(formatPerson).filter(Boolean).join(',\r\n ');
  const recipients = (type: number) => (): string =>
    present.has('to') || present.has('cc') ? '' : listOf(people().recipients(type));
  const derived: Record<string, () => string> = {
    From: () => formatPerson(people().author()),
    Sender: () => (present.has('from') ? '' : listOf(people().delegate())),
    'Reply-To': () => (fields.properties.get(PROPERTY.replyEntries) ? listOf(people().replyTo()) : ''),
    To: recipients(RECIPIENT.to),
    Cc: recipients(RECIPIENT.cc),
    // A header that has travelled has no Bcc.
    Bcc: () => listOf(people().recipients(RECIPIENT.bcc)),
    Date: () => {
      const clock = fields.time(PROPERTY.submitTime, PROPERTY.deliveryTime, PROPERTY.creationTime);
      return clock === undefined ? '' : formatDate(dateAt(clock, 'utc'));
    },
    Subject: () => encodeText(fields.subject),
    'Message-ID': () => identifiers(fields.text(PROPERTY.messageId)),
    'In-Reply-To': () => identifiers(fields.text(PROPERTY.inReplyTo)),
    References: () => identifiers(fields.text(PROPERTY.references)),
  };
  const added = Object.entries(derived).flatMap(([name, derive]) => {
    const value = present.has(name.toLowerCase()) ? '' : derive();
    return value ? { name, value: ` ${value}` } : [];
  });
  return [...original, ...added].map(({ name, value }) => `${name}:${value}\r\n`).join('');
}

/** Exchange puts a title above the header, and the headers of the parts below it. */
function transportFields(text: string): { name: string; value: string }[] {
  const [header = ''] = text
    .replace(/^(?![!-9;-~]+:).*\r?\n/, '')
    .trimStart()
    .split(/\r?\n\r?\n/, 1);
  return header.split(/\r?\n(?![ \t])/).flatMap((line) => {
    const [, name, value = ''] = /^([!-9;-~]+):([^]*)$/.exec(line) ?? [];
    if (!name || BODY_FIELD.test(name)) return [];
    const lines = value.split(/[\r\n]+/).filter((each, index) => index === 0 || each.trim() !== '');
    return {
      name,
      value: lines
        .map((each, index) => encodeNonAscii(index > 0 && !/^[ \t]/.test(each) ? ` ${each}` : each))
        .join('\r\n'),
    };
  });
}

/** Someone with no SMTP address is written as an empty group, which keeps the name and makes up nothing. */
export function formatPerson({ name, address }: Person): string {
  if (!isSmtpAddress(address)) return name || address ? `${encodePhrase(name || address)} :;` : '';
  return name && name !== address ? `${encodePhrase(name)} <${address}>` : address;
}

function identifiers(text: string): string {
  return text
    .split(/[^!-~]+/)
    .filter(Boolean)
    .join('\r\n ');
}
