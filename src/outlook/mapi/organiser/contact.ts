// The fields of a contact or a distribution list, as text and as a vCard.
import { oneOffPeopleIn } from '../entry-ids';
import { type Fields, storedDay } from '../fields';
import { type PropertyName, bytesOf } from '../item';
import { isSmtpAddress } from '../people';
import { escapedValue, joinedLines, textLine } from './content-lines';

const address = (id: number): PropertyName => [0x62004, id];

const FIELDS: [label: string, ...properties: (number | PropertyName)[]][] = [
  ['Name', 0x3001, address(0x8005)],
  ['Nickname', 0x3a4f],
  ['Company', 0x3a16],
  ['Department', 0x3a18],
  ['Job title', 0x3a17],
  ['Profession', 0x3a46],
  ['Office', 0x3a19],
  ['Manager', 0x3a4e],
  ['Assistant', 0x3a30],
  ['E-mail', address(0x8084), address(0x8083)],
  ['E-mail 2', address(0x8094), address(0x8093)],
  ['E-mail 3', address(0x80a4), address(0x80a3)],
  ['Messaging', address(0x8062)],
  ['Phone', 0x3a1a],
  ['Work phone', 0x3a08],
  ['Work phone 2', 0x3a1b],
  ['Company phone', 0x3a57],
  ['Home phone', 0x3a09],
  ['Home phone 2', 0x3a2f],
  ['Mobile', 0x3a1c],
  ['Other phone', 0x3a1f],
  ['Pager', 0x3a21],
  ['Work fax', 0x3a24],
  ['Home fax', 0x3a25],
  ['Work address', address(0x801b), 0x3a15],
  ['Home address', address(0x801a)],
  ['Other address', address(0x801c)],
  ['Web page', 0x3a51, address(0x802b)],
  ['Home page', 0x3a50],
  ['Partner', 0x3a48],
];
/** The fields that a vCard has as one value. */
const IN_VCARD = {
  Nickname: 'NICKNAME',
  'Job title': 'TITLE',
  Profession: 'ROLE',
  Phone: 'TEL;TYPE=PREF',
  'Work phone': 'TEL;TYPE=WORK',
  'Work phone 2': 'TEL;TYPE=WORK',
  'Company phone': 'TEL;TYPE=WORK',
  'Home phone': 'TEL;TYPE=HOME',
  'Home phone 2': 'TEL;TYPE=HOME',
  Mobile: 'TEL;TYPE=CELL',
  'Other phone': 'TEL',
  Pager: 'TEL;TYPE=PAGER',
  'Work fax': 'TEL;TYPE=WORK,FAX',
  'Home fax': 'TEL;TYPE=HOME,FAX',
  'Web page': 'URL',
  'Home page': 'URL',
};
/** The family, given and middle name, and what stands before and after them. */
const NAME_PARTS = [0x3a11, 0x3a06, 0x3a44, 0x3a45, 0x3a05];
/** The box, a line that Outlook lacks, and the street, town, region, postcode and country. */
const ADDRESS_PARTS: [label: string, kind: string, parts: (number | PropertyName)[]][] = [
  ['Work address', 'WORK', [address(0x804a), 0, ...[0x8045, 0x8046, 0x8047, 0x8048, 0x8049].map(address)]],
  ['Home address', 'HOME', [0x3a5e, 0, 0x3a5d, 0x3a59, 0x3a5c, 0x3a5b, 0x3a5a]],
  ['Other address', 'POSTAL', [0x3a64, 0, 0x3a63, 0x3a5f, 0x3a62, 0x3a61, 0x3a60]],
];
const BIRTHDAY = 0x3a42;
const DAYS: [label: string, property: number][] = [
  ['Birthday', BIRTHDAY],
  ['Anniversary', 0x3a41],
];
/** A list of over 15,000 bytes is kept in the second of these alone ([MS-OXOCNTC] 2.2.2.2.4). */
const MEMBERS = [address(0x8054), address(0x8064)];
const LABEL_WIDTH = 15;

/** Empty for an item of any other class. */
export function contactText(fields: Fields): string {
  if (!/^ipm\.(contact|distlist)/.test(fields.messageClass)) return '';
  const day = (clock: number | undefined): string => (clock === undefined ? '' : storedDay(clock));
  const rows = [
    ...FIELDS.map(([label, ...properties]) => [label, fields.text(...properties)]),
    ...DAYS.map(([label, property]) => [label, day(fields.time(property))]),
    ...membersOf(fields).map((member) => ['Member', member]),
  ];
  return rows
    .filter(([, value]) => value?.trim())
    .map(
      ([label, value = '']) =>
        `${`${label}:`.padEnd(LABEL_WIDTH)}${value
          .trim()
          .split(/[\r\n]+/)
          .join(', ')}\n`,
    )
    .join('');
}

/** As RFC 2426 has it. Empty for an item that is no contact. */
export function vcardOf(fields: Fields, notes: string): string {
  if (!fields.messageClass.startsWith('ipm.contact')) return '';
  const value = (label: string): string =>
    fields.text(...((FIELDS.find(([own]) => own === label)?.slice(1) ?? []) as number[])).trim();
  const structured = (name: string, texts: string[]): string =>
    texts.some(Boolean) ? `${name}:${texts.map(escapedValue).join(';')}` : '';
  const fullName = value('Name') || fields.subject || value('Company');
  const birthday = fields.time(BIRTHDAY);
  return joinedLines([
    'BEGIN:VCARD',
    'VERSION:3.0',
    `FN:${escapedValue(fullName)}`,
    structured(
      'N',
      NAME_PARTS.map((property) => fields.text(property)),
    ) || `N:${escapedValue(fullName)};;;;`,
    structured('ORG', [value('Company'), value('Department')]).replace(/(?<!\\);$/, ''),
    ...[0x8083, 0x8093, 0x80a3].map((id) =>
      textLine(
        'EMAIL;TYPE=INTERNET',
        [id, id + 1].map((each) => fields.text(address(each))).find(isSmtpAddress) ?? '',
      ),
    ),
    ...Object.entries(IN_VCARD).map(([label, name]) => textLine(name, value(label))),
    ...ADDRESS_PARTS.map(
      ([label, kind, parts]) =>
        structured(
          `ADR;TYPE=${kind}`,
          parts.map((part) => fields.text(part)),
        ) || structured(`ADR;TYPE=${kind}`, ['', '', value(label), '', '', '', '']),
    ),
    birthday === undefined ? '' : `BDAY:${storedDay(birthday)}`,
    textLine('NOTE', notes.trim()),
    'END:VCARD',
  ]);
}

function membersOf(fields: Fields): string[] {
  const people = MEMBERS.flatMap((property) =>
    oneOffPeopleIn(bytesOf(fields.properties.get(property)), fields),
  );
  return [
    ...new Set(people.map(({ name, address }) => (name.includes(address) ? name : `${name} <${address}>`))),
  ];
}
