// Meetings and tasks as iCalendar, so that they are shown as invitations are.
import type { Person } from '../../mime/header/address-types';
import { type Fields, storedDay } from './fields';
import { type Item, PROPERTY, type PropertyName, bytesOf } from './item';
import { People, RECIPIENT, isSmtpAddress } from './people';

const appointment = (id: number): PropertyName => [0x62002, id];
const task = (id: number): PropertyName => [0x62003, id];
const MEETING = {
  location: appointment(0x8208),
  start: appointment(0x820d),
  end: appointment(0x820e),
  isAllDay: appointment(0x8215),
  repeats: appointment(0x8231),
  repeatsInWords: appointment(0x8232),
  identifier: [0x6ed8da90, 0x0003] as PropertyName,
  where: [0x6ed8da90, 0x0002] as PropertyName,
};
const TASK = { start: task(0x8104), due: task(0x8105), isComplete: task(0x811c), owner: task(0x811f) };

/** By message class. The names with "microsoft schedule" are those that winmail.dat uses. */
const METHODS: [RegExp, string, string?][] = [
  [/\.meeting\.request|schedule\.mtgreq/, 'REQUEST'],
  [/\.meeting\.canceled|schedule\.mtgcncl/, 'CANCEL'],
  [/\.meeting\.resp\.pos|schedule\.mtgrespp/, 'REPLY', 'ACCEPTED'],
  [/\.meeting\.resp\.neg|schedule\.mtgrespn/, 'REPLY', 'DECLINED'],
  [/\.meeting\.resp\.tent|schedule\.mtgrespa/, 'REPLY', 'TENTATIVE'],
  // The class with a GUID is that of one changed occurrence of a series.
  [/^ipm\.(appointment|task($|\.)|ole\.class\.\{00061055-)/, 'PUBLISH'],
];
const FREQUENCIES = ['', 'daily', 'weekly', 'monthly', 'yearly'];

/** Undefined for an item that is neither a meeting nor a task. */
export function eventOf(item: Item, fields: Fields): { method: string; text: string } | undefined {
  const { messageClass } = fields;
  const [, method, answer] = METHODS.find(([pattern]) => pattern.test(messageClass)) ?? [];
  if (!method) return undefined;
  const kind = messageClass.startsWith('ipm.task') ? 'VTODO' : 'VEVENT';
  const stamp = fields.time(PROPERTY.submitTime, PROPERTY.creationTime);
  const lines = [
    'BEGIN:VCALENDAR',
    'VERSION:2.0',
    'PRODID:-//mh//Outlook item//EN',
    `METHOD:${method}`,
    `BEGIN:${kind}`,
    textLine('UID', bytesOf(item.get(MEETING.identifier)).toString('hex').toUpperCase()),
    timeLine('DTSTAMP', stamp),
    textLine('SUMMARY', fields.subject),
    ...(kind === 'VTODO' ? taskLines(fields) : meetingLines(fields)),
    ...peopleLines(new People(item, fields), answer),
    `END:${kind}`,
    'END:VCALENDAR',
  ];
  return {
    method,
    text: lines
      .filter(Boolean)
      .map((line) => `${folded(line)}\r\n`)
      .join(''),
  };
}

function meetingLines(fields: Fields): string[] {
  const line = fields.isTrue(MEETING.isAllDay) ? dayLine : timeLine;
  return [
    line('DTSTART', fields.time(MEETING.start, PROPERTY.startDate)),
    line('DTEND', fields.time(MEETING.end, PROPERTY.endDate)),
    textLine('LOCATION', fields.text(MEETING.location, MEETING.where)),
    textLine(
      'X-REPEATS',
      fields.text(MEETING.repeatsInWords) || (FREQUENCIES[fields.number(MEETING.repeats) ?? 0] ?? ''),
    ),
  ];
}

function taskLines(fields: Fields): string[] {
  return [
    dayLine('DTSTART', fields.time(TASK.start)),
    dayLine('DUE', fields.time(TASK.due)),
    fields.isTrue(TASK.isComplete) ? 'STATUS:COMPLETED' : '',
    personLine('ATTENDEE', { name: fields.text(TASK.owner), address: '' }),
  ];
}

/** A reply comes from an attendee, and goes to the organizer. */
function peopleLines(people: People, answer: string | undefined): string[] {
  const author = people.author();
  const others = Object.values(RECIPIENT).flatMap((type) => people.recipients(type));
  if (answer)
    return [
      ...others.slice(0, 1).map((each) => personLine('ORGANIZER', each)),
      personLine(`ATTENDEE;PARTSTAT=${answer}`, author),
    ];
  return [personLine('ORGANIZER', author), ...others.map((each) => personLine('ATTENDEE', each))];
}

/** "invalid:nomail" is what Outlook itself exports for someone without an address. */
function personLine(property: string, { name, address }: Person): string {
  if (!name && !isSmtpAddress(address)) return '';
  const parameter = name && `;CN="${name.replace(/["\0-\x1f]/g, ' ')}"`;
  return `${property}${parameter}:${isSmtpAddress(address) ? `mailto:${address}` : 'invalid:nomail'}`;
}

function textLine(name: string, text: string): string {
  return text && `${name}:${text.replace(/[\\;,]/g, '\\$&').replace(/\r\n?|\n/g, '\\n')}`;
}

function timeLine(name: string, clock: number | undefined): string {
  return clock === undefined ? '' : `${name}:${compact(clock)}Z`;
}

function dayLine(name: string, clock: number | undefined): string {
  return clock === undefined ? '' : `${name};VALUE=DATE:${storedDay(clock).replaceAll('-', '')}`;
}

function compact(clock: number): string {
  return new Date(clock * 1000).toISOString().slice(0, 19).replace(/[-:]/g, '');
}

/** Lines may have 75 bytes, and a character up to four. */
function folded(line: string): string {
  return (line.match(/[\0-\x7f]{1,74}$|[\0-\x7f]{19,74}|[^]{1,18}/gu) ?? []).join('\r\n ');
}
