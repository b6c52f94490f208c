import type { Person } from '../../mime/header/address-types';
import { Fields } from './fields';
import { type Item, PROPERTY, type PropertyName } from './item';

/** The values of a recipient's type. */
export const RECIPIENT = { to: 1, cc: 2, bcc: 3 };

const SMTP_ADDRESS = /^[^\s@<>()",;:]+@[^\s@<>()",;:]+$/;
const DISPLAY_LISTS = [PROPERTY.displayTo, PROPERTY.displayCc, PROPERTY.displayBcc];
/** Where Outlook notes the SMTP address of the account that sent an item. */
const ACCOUNT_NAME: PropertyName = [0x62008, 0x8580];

export function isSmtpAddress(text: string): boolean {
  return SMTP_ADDRESS.test(text);
}

/** The sender and the recipients of an item. Where no SMTP address is known, a person has Exchange's own, or none. */
export class People {
  private readonly rows: Fields[];

  constructor(
    item: Item,
    private readonly fields: Fields,
  ) {
    this.rows = item.recipients().map((row) => new Fields(row, fields));
  }

  /** On whose behalf it was sent, which is what mail calls From. */
  author(): Person {
    const { fields } = this;
    const sender = personOf(fields, PROPERTY.senderName, PROPERTY.senderSmtpAddress, PROPERTY.senderAddress);
    const author = personOf(fields, PROPERTY.authorName, PROPERTY.authorSmtpAddress, PROPERTY.authorAddress);
    const person = author.name || author.address ? author : sender;
    if (isSmtpAddress(person.address)) return person;
    const isSender = sender.name === person.name;
    const asRecipient = this.rows.find(
      (row) => person.address && row.text(PROPERTY.address).toLowerCase() === person.address.toLowerCase(),
    );
    const candidates = [
      isSender ? sender.address : '',
      asRecipient?.text(PROPERTY.smtpAddress) ?? '',
      fields.text(ACCOUNT_NAME) === person.name ? person.name : '',
    ];
    return { name: person.name, address: candidates.find(isSmtpAddress) ?? person.address };
  }

  /** Without a table of recipients, the item still has a line of their names. */
  recipients(type: number): Person[] {
    if (this.rows.length === 0) {
      const names = this.fields.text(DISPLAY_LISTS[type - 1] ?? 0).split(';');
      return names
        .map((name) => name.trim())
        .filter(Boolean)
        .map((name) => ({ name, address: isSmtpAddress(name) ? name : '' }));
    }
    return this.rows
      .filter((row) => ((row.number(PROPERTY.recipientType) ?? RECIPIENT.to) & 0xf) === type)
      .map((row) => personOf(row, PROPERTY.displayName, PROPERTY.smtpAddress, PROPERTY.address));
  }
}

function personOf(
  fields: Fields,
  nameProperty: number,
  smtpProperty: number,
  addressProperty: number,
): Person {
  // Outlook puts single quotes around a name that it has not found in an address book.
  const name = fields
    .text(nameProperty)
    .trim()
    .replace(/^'(.*)'$/, '$1');
  const own = fields.text(addressProperty).trim();
  // This is what Outlook fills in when it has no account.
  if (own === 'Unknown') return { name: '', address: '' };
  return { name, address: [fields.text(smtpProperty).trim(), own, name].find(isSmtpAddress) ?? own };
}
