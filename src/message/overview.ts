// What a selection of mail holds, as `list -stats` gives it.
import { dateAt } from '../dates/dates';
import type { Person } from '../mime/header/address-types';
import { addressesIn, peopleIn } from '../mime/header/addresses';
import { senderOf } from '../mime/header/envelope';
import { decodedSize } from '../mime/part-content';
import { type Criteria, firstBranch, selectParts } from '../mime/selection/select-parts';
import { effectiveType } from '../mime/selection/suffixes';
import { timeOfMessage } from '../sources/filing/message-time';
import { ownCopy } from '../system/memo';
import { mailboxesOf } from './filing';
import type { OpenMessage } from './open-message';

const DOMAIN = /@([^@\s]+)$/;

/** A number of messages or files, and their bytes. */
type Amount = [count: number, bytes: number];

type PersonRow = Person & { messages: number; bytes: number };

/** What one message adds to an overview. */
export interface MessageFacts {
  size: number;
  mailboxes: string[];
  year: number | null;
  sender: Person;
  recipients: Person[];
  files: [type: string, size: number][];
}

export interface OverviewRecord {
  messages: number;
  bytes: number;
  mailboxes: { name: string | null; messages: number; bytes: number }[];
  years: { year: number | null; messages: number; bytes: number }[];
  senders: PersonRow[];
  types: { type: string; files: number; bytes: number }[];
  recipients: PersonRow[];
  /** The domains of senders and recipients alike. A message counts once for each. */
  domains: { domain: string; messages: number; bytes: number }[];
}

/** The message's containers must have been opened. */
export function factsOf(open: OpenMessage, criteria: Criteria): MessageFacts {
  const time = timeOfMessage(open.root, open.message);
  return {
    size: open.size,
    mailboxes: mailboxesOf(open),
    year: time === undefined ? null : dateAt(time, 'local').year,
    sender: senderOf(open.root),
    recipients: ['to', 'cc', 'bcc'].flatMap((name) => peopleIn(addressesIn(open.root, name))),
    files: selectParts(open.root, { ...criteria, attachments: true }, firstBranch).map((part) => [
      effectiveType(part),
      decodedSize(part, 'exact'),
    ]),
  };
}

export class Overview {
  private readonly total: Amount = [0, 0];
  private readonly mailboxes: Map<string | null, Amount> = new Map();
  private readonly years: Map<number | null, Amount> = new Map();
  private readonly senders: PeopleCount = new PeopleCount();
  private readonly recipients: PeopleCount = new PeopleCount();
  private readonly domains: Map<string, Amount> = new Map();
  private readonly types: Map<string, Amount> = new Map();

  add({ size, mailboxes, year, sender, recipients, files }: MessageFacts): void {
    this.total[0]++;
    this.total[1] += size;
    for (const name of mailboxes.length > 0 ? mailboxes : [null]) increase(this.mailboxes, name, 1, size);
    increase(this.years, year, 1, size);
    this.senders.add(sender, 1, size);
    for (const person of new Map(recipients.map((each) => [keyOf(each), each])).values())
      this.recipients.add(person, 1, size);
    for (const domain of new Set(
      [sender, ...recipients].flatMap(({ address }) => DOMAIN.exec(address.toLowerCase())?.[1] ?? []),
    ))
      increase(this.domains, domain, 1, size);
    for (const [type, bytes] of files) increase(this.types, type, 1, bytes);
  }

  merge(other: OverviewRecord): void {
    this.total[0] += other.messages;
    this.total[1] += other.bytes;
    for (const { name, messages, bytes } of other.mailboxes) increase(this.mailboxes, name, messages, bytes);
    for (const { year, messages, bytes } of other.years) increase(this.years, year, messages, bytes);
    for (const sender of other.senders) this.senders.add(sender, sender.messages, sender.bytes);
    for (const person of other.recipients) this.recipients.add(person, person.messages, person.bytes);
    for (const { domain, messages, bytes } of other.domains) increase(this.domains, domain, messages, bytes);
    for (const { type, files, bytes } of other.types) increase(this.types, type, files, bytes);
  }

  record(): OverviewRecord {
    return {
      messages: this.total[0],
      bytes: this.total[1],
      mailboxes: largestFirst(this.mailboxes).map(([name, [messages, bytes]]) => ({ name, messages, bytes })),
      years: [...this.years]
        .sort(([a], [b]) => (a ?? Infinity) - (b ?? Infinity))
        .map(([year, [messages, bytes]]) => ({ year, messages, bytes })),
      senders: this.senders.rows(),
      types: largestFirst(this.types).map(([type, [files, bytes]]) => ({ type, files, bytes })),
      recipients: this.recipients.rows(),
      domains: largestFirst(this.domains).map(([domain, [messages, bytes]]) => ({ domain, messages, bytes })),
    };
  }
}

class PeopleCount {
  private readonly amounts: Map<string, Amount> = new Map();
  private readonly people: Map<string, Person> = new Map();

  /** Of several names for one address the fullest is kept, so that the order of the mail does not matter. */
  add(person: Person, count: number, bytes: number): void {
    const { name, address } = person;
    const key = keyOf(person);
    const known = this.people.get(key);
    const isFuller =
      !known || name.length > known.name.length || (name.length === known.name.length && name < known.name);
    if (isFuller)
      this.people.set(known ? key : ownCopy(key), {
        address: ownCopy(address.toLowerCase()),
        name: ownCopy(name),
      });
    increase(this.amounts, key, count, bytes);
  }

  rows(): PersonRow[] {
    return largestFirst(this.amounts).map(([key, [messages, bytes]]) => ({
      address: '',
      name: '',
      ...this.people.get(key),
      messages,
      bytes,
    }));
  }
}

/** The address in lower case, or the name of a person who has none. */
function keyOf({ name, address }: Person): string {
  return address.toLowerCase() || name;
}

function increase<Key extends string | number | null>(
  amounts: Map<Key, Amount>,
  key: Key,
  count: number,
  bytes: number,
): void {
  const amount = amounts.get(key);
  if (!amount) {
    amounts.set(typeof key === 'string' ? (ownCopy(key) as Key) : key, [count, bytes]);
    return;
  }
  amount[0] += count;
  amount[1] += bytes;
}

function largestFirst<Key>(amounts: Map<Key, Amount>): [Key, Amount][] {
  return [...amounts].sort(
    ([a, first], [b, second]) =>
      second[0] - first[0] || second[1] - first[1] || (String(a) < String(b) ? -1 : 1),
  );
}
