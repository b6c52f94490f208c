import type { Person } from '../../mime/header/address-types';
import { unwrappedAddress, wrappedAddress } from '../../mime/header/imcea';
import { once } from '../../system/memo';
import { untilNul } from '../../system/words';
import { unlessDamaged } from '../damage';
import { entriesInList, personInEntry } from './entry-ids';
import { Fields } from './fields';
import { type Item, PROPERTY, type PropertyName, bytesOf } from './item';

/** The values of a recipient's type. */
export const RECIPIENT = { to: 1, cc: 2, bcc: 3 };

/** The properties that describe the person in one role. */
interface Role {
  name: number;
  address: number;
  smtpAddress: number;
  entryId: number;
  searchKey?: number;
}

const SENDER: Role = {
  name: PROPERTY.senderName,
  address: PROPERTY.senderAddress,
  smtpAddress: 0x5d01,
  entryId: 0x0c19,
  searchKey: 0x0c1d,
};
const AUTHOR: Role = {
  name: PROPERTY.authorName,
  address: PROPERTY.authorAddress,
  smtpAddress: 0x5d02,
  entryId: 0x0041,
  searchKey: 0x003b,
};
const ROW: Role = {
  name: PROPERTY.displayName,
  address: PROPERTY.address,
  smtpAddress: 0x39fe,
  entryId: 0x0fff,
  searchKey: 0x300b,
};
const CREATOR: Role = { name: 0x3ff8, address: 0x4023, smtpAddress: 0x5d0a, entryId: 0x3ff9 };
/** Who changed the item last, received it, and for whom. Like its creator, they may be the sender too. */
const OTHER_ROLES: Role[] = [
  { name: 0x3ffa, address: 0x4025, smtpAddress: 0x5d0b, entryId: 0x3ffb },
  { name: 0x0040, address: 0x0076, smtpAddress: 0x5d07, entryId: 0x003f },
  { name: 0x0044, address: 0x0078, smtpAddress: 0x5d08, entryId: 0x0043 },
];
const RECEIVERS = OTHER_ROLES.slice(1);
const SMTP_ADDRESS = /^[^\s@<>()",;:]+@[^\s@<>()",;:]+$/;
/** Outlook puts them around a name that it has not found in an address book. */
const SINGLE_QUOTES = /^'(.*)'$/;
const DISPLAY_LISTS = [PROPERTY.displayTo, PROPERTY.displayCc, PROPERTY.displayBcc];
/** Where Outlook notes the SMTP address of the account that sent an item. */
const ACCOUNT_NAME: PropertyName = [0x62008, 0x8580];

export function isSmtpAddress(text: string): boolean {
  return SMTP_ADDRESS.test(text);
}

export function recipientIn(row: Fields): Person {
  return personOf(row, ROW);
}

/** The sender and the recipients of an item. Where no SMTP address is known, a person has Exchange's own, or none. */
export class People {
  private readonly rows: Fields[];
  /** The SMTP address for each of Exchange's own that the item has beside one. Nothing is matched by name. */
  private readonly known: () => Map<string, string> = once(() => {
    const roles = [
      ...[SENDER, AUTHOR, CREATOR, ...OTHER_ROLES].map((role) => ({ fields: this.fields, role })),
      ...this.rows.map((fields) => ({ fields, role: ROW })),
    ];
    return new Map(
      roles.flatMap(({ fields, role }) => {
        const { address } = personOf(fields, role);
        return isInternetAddress(address)
          ? ownAddresses(fields, role).map((own) => [keyFor(own), address] as const)
          : [];
      }),
    );
  });

  constructor(
    item: Item,
    private readonly fields: Fields,
  ) {
    this.rows = item.recipients().map((row) => new Fields(row, fields));
  }

  /** On whose behalf it was sent, which is what mail calls From. */
  author(): Person {
    const sender = this.resolved(personOf(this.fields, SENDER));
    const author = this.resolved(personOf(this.fields, AUTHOR));
    const person = author.name || author.address ? author : sender;
    if (isSmtpAddress(person.address)) return person;
    const candidates = [
      sender.name === person.name ? sender.address : '',
      this.fields.text(ACCOUNT_NAME) === person.name ? person.name : '',
      sender.name === person.name || !sender.name ? this.addressAsCreator(person) : '',
    ];
    return { name: person.name, address: candidates.find(isSmtpAddress) ?? person.address };
  }

  /** Who sent it, if that is someone other than its author. */
  delegate(): Person[] {
    const sender = this.resolved(personOf(this.fields, SENDER));
    const author = this.author();
    const areComparable = isSmtpAddress(sender.address) && isSmtpAddress(author.address);
    const differ =
      keyFor(sender.address) !== keyFor(author.address) && (areComparable || sender.name !== author.name);
    return sender.address && differ ? [sender] : [];
  }

  replyTo(): Person[] {
    const entries =
      unlessDamaged(() => entriesInList(bytesOf(this.fields.properties.get(PROPERTY.replyEntries)))) ?? [];
    const names = this.fields.text(PROPERTY.replyNames).split(';');
    return entries.map((entry, index) => {
      const { name = '', address = '' } = personInEntry(entry, this.fields) ?? {};
      return this.resolved({ name: name || (names[index] ?? '').trim(), address });
    });
  }

  /** Without a table of recipients, the item still has a line of their names. */
  recipients(type: number): Person[] {
    if (this.rows.length === 0) {
      const names = this.fields.text(DISPLAY_LISTS[type - 1] ?? 0).split(';');
      return names
        .map((name) => name.trim().replace(SINGLE_QUOTES, '$1'))
        .filter(Boolean)
        .map((name) => ({ name, address: isSmtpAddress(name) ? name : '' }));
    }
    return this.rows
      .filter((row) => ((row.number(PROPERTY.recipientType) ?? RECIPIENT.to) & 0xf) === type)
      .map((row) => this.resolved(recipientIn(row)));
  }

  /**
   * Exchange may keep the sender's SMTP address only as that of the creator. But an item that was imported or
   * received may have the mailbox's owner there, so nothing must speak against it.
   */
  private addressAsCreator(sender: Person): string {
    const creator = personOf(this.fields, CREATOR);
    if (sender.address !== '' && ownAddresses(this.fields, CREATOR).length > 0) return '';
    if (creator.name !== '') return creator.name === sender.name ? creator.address : '';
    const others = [...RECEIVERS.map((role) => personOf(this.fields, role)), ...this.rows.map(recipientIn)];
    const isOther = others.some(({ address }) => keyFor(address) === keyFor(creator.address));
    return sender.address.startsWith('/') && !isOther ? creator.address : '';
  }

  private resolved(person: Person): Person {
    if (person.address === '' || isInternetAddress(person.address)) return person;
    const inner = wrappedAddress(person.address);
    const address = this.known().get(keyFor(person.address)) ?? person.address;
    return { name: person.name || (address === person.address && inner) || '', address };
  }
}

function personOf(fields: Fields, role: Role): Person {
  const name = fields.text(role.name).trim().replace(SINGLE_QUOTES, '$1');
  // This is what Outlook fills in when it has no account.
  if (fields.text(role.address).trim() === 'Unknown') return { name: '', address: '' };
  const stated = fields.text(role.smtpAddress).trim();
  if (isInternetAddress(stated)) return { name, address: stated };
  const own = ownAddresses(fields, role);
  const candidates = [stated, ...own, name].map(unwrappedAddress);
  return {
    name,
    address: candidates.find(isInternetAddress) ?? candidates.find(isSmtpAddress) ?? own[0] ?? '',
  };
}

/** What the address, the entry ID and the search key of a role say. The last is in capitals, such as "SMTP:ANN@EXAMPLE.ORG". */
function ownAddresses(fields: Fields, role: Role): string[] {
  const key = untilNul(bytesOf(fields.properties.get(role.searchKey ?? 0)).toString('latin1'));
  return [
    fields.text(role.address).trim(),
    personInEntry(bytesOf(fields.properties.get(role.entryId)), fields)?.address ?? '',
    /^(SMTP|EX):(.+)/.exec(key)?.[2]?.toLowerCase() ?? '',
  ].filter(Boolean);
}

/** Whether it is an SMTP address, and not one that only wraps another kind. */
function isInternetAddress(address: string): boolean {
  return isSmtpAddress(address) && !address.startsWith('/') && wrappedAddress(address) === undefined;
}

function keyFor(address: string): string {
  return (wrappedAddress(address) ?? address).toLowerCase();
}
