// The fields of a contact or a distribution list, as text.
import { oneOffPeopleIn } from './entry-ids';
import { type Fields, storedDay } from './fields';
import { type PropertyName, bytesOf } from './item';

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
const DAYS: [label: string, property: number][] = [
  ['Birthday', 0x3a42],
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

function membersOf(fields: Fields): string[] {
  const people = MEMBERS.flatMap((property) =>
    oneOffPeopleIn(bytesOf(fields.properties.get(property)), fields),
  );
  return [
    ...new Set(people.map(({ name, address }) => (name.includes(address) ? name : `${name} <${address}>`))),
  ];
}
