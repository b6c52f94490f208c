// Meetings and tasks as iCalendar, so that they are shown as invitations are.
import type { Person } from '../../../mime/header/address-types';
import { crypto } from '../../../system/libraries';
import { ByteReader } from '../../byte-reader';
import { describeDamage } from '../../damage';
import { OWN_CALENDAR } from '../../signatures';
import type { Body } from '../body';
import { type Fields, storedDay } from '../fields';
import { type Item, PROPERTY, type PropertyName, bytesOf } from '../item';
import { People, RECIPIENT, isSmtpAddress } from '../people';
import { compactTime, joinedLines, textLine } from './content-lines';
import { type EventZone, fixedZone, offsetAtWall, zoneLines, zoneOfEvent } from './event-zone';
import { readRecurrence, readSeries } from './recurrence';

const appointment = (id: number): PropertyName => [0x62002, id];
const task = (id: number): PropertyName => [0x62003, id];
export const MEETING = {
  location: appointment(0x8208),
  start: appointment(0x820d),
  end: appointment(0x820e),
  isAllDay: appointment(0x8215),
  pattern: appointment(0x8216),
  repeats: appointment(0x8231),
  repeatsInWords: appointment(0x8232),
  identifier: [0x6ed8da90, 0x0003] as PropertyName,
  where: [0x6ed8da90, 0x0002] as PropertyName,
};
export const TASK = {
  pattern: task(0x8116),
  start: task(0x8104),
  due: task(0x8105),
  isComplete: task(0x811c),
  owner: task(0x811f),
};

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

const DAY = 86_400;

export interface CalendarText {
  method: string;
  text: string;
  /** Why its repetition is missing, if it is. */
  fault?: string;
}

/** The lines that say when something is. */
interface Schedule {
  zone?: EventZone;
  lines: string[];
  /** The lines of each occurrence that differs from its series. */
  changes?: string[][];
}

/** Undefined for an item that is neither a meeting nor a task. */
export function eventOf(item: Item, fields: Fields, body: Body): CalendarText | undefined {
  const { messageClass } = fields;
  const [, method, answer] = METHODS.find(([pattern]) => pattern.test(messageClass)) ?? [];
  if (!method) return undefined;
  const kind = messageClass.startsWith('ipm.task') ? 'VTODO' : 'VEVENT';
  let schedule: Schedule;
  let fault: string | undefined;
  try {
    schedule =
      kind === 'VTODO' ? taskSchedule(fields, true) : (seriesSchedule(fields) ?? singleSchedule(fields));
  } catch (error) {
    fault = `its calendar entry has no rule for its repetition: ${describeDamage(error)}`;
    schedule = kind === 'VTODO' ? taskSchedule(fields, false) : singleSchedule(fields);
  }
  const stamp = fields.time(PROPERTY.submitTime, PROPERTY.creationTime, MEETING.start);
  const component = (own: string[]): string[] => [
    `BEGIN:${kind}`,
    textLine('UID', identifierOf(fields, schedule, stamp)),
    timeLine('DTSTAMP', stamp),
    ...own,
    ...peopleLines(new People(item, fields), answer),
    textLine('DESCRIPTION', body.text?.bytes.toString().trim() ?? ''),
    `END:${kind}`,
  ];
  const lines = [
    'BEGIN:VCALENDAR',
    'VERSION:2.0',
    `PRODID:${OWN_CALENDAR}`,
    `METHOD:${method}`,
    ...(schedule.zone ? zoneLines(schedule.zone) : []),
    ...component([textLine('SUMMARY', fields.subject), ...schedule.lines]),
    ...(schedule.changes ?? []).flatMap(component),
    'END:VCALENDAR',
  ];
  return { method, text: joinedLines(lines), fault };
}

/** A calendar imports nothing without an identifier. One that is made from the item keeps a second import from doubling it. */
function identifierOf(fields: Fields, { lines }: Schedule, stamp: number | undefined): string {
  const own = bytesOf(fields.properties.get(MEETING.identifier)).toString('hex').toUpperCase();
  return (
    own ||
    crypto()
      .createHash('sha256')
      .update(JSON.stringify([fields.subject, lines, stamp]))
      .digest('hex')
      .slice(0, 32)
  );
}

function singleSchedule(fields: Fields): Schedule {
  const zone = zoneOfEvent(fields);
  const line = (name: string, clock: number | undefined): string => {
    if (clock === undefined || !fields.isTrue(MEETING.isAllDay)) return timeLine(name, clock);
    const offset = zone && offsetAtWall(zone, clock + zone.standard);
    return dayLine(name, clock, offset !== undefined && (clock + offset) % DAY === 0 ? offset : undefined);
  };
  return {
    lines: [
      line('DTSTART', fields.time(MEETING.start, PROPERTY.startDate)),
      line('DTEND', fields.time(MEETING.end, PROPERTY.endDate)),
      ...detailLines(fields),
    ],
  };
}

/** A series keeps its time of day in its own zone, so its times are given in that. */
function seriesSchedule(fields: Fields): Schedule | undefined {
  const pattern = bytesOf(fields.properties.get(MEETING.pattern));
  if (pattern.length === 0) return undefined;
  const { rule, firstDay, lastDay, alteredDays, startsAt, endsAt, changes } = readSeries(pattern, fields);
  const isAllDay = fields.isTrue(MEETING.isAllDay);
  const impliedOffset = (firstDay + startsAt - (fields.time(MEETING.start) ?? firstDay + startsAt)) % DAY;
  const zone = zoneOfEvent(fields) ?? fixedZone(impliedOffset);
  const line = (name: string, wall: number, isDay: boolean = isAllDay): string =>
    isDay ? dayLine(name, wall, 0) : `${name};TZID=${zone.name}:${compactTime(wall)}`;
  const until = (wall: number): string =>
    isAllDay ? compactTime(wall).slice(0, 8) : `${compactTime(wall - offsetAtWall(zone, wall))}Z`;
  const changedDays = new Set(changes.map(({ originalStart }) => Math.floor(originalStart / DAY) * DAY));
  const location = fields.text(MEETING.location, MEETING.where);
  return {
    zone,
    lines: [
      line('DTSTART', firstDay + startsAt),
      line('DTEND', firstDay + endsAt),
      `RRULE:${rule}${lastDay === undefined ? '' : `;UNTIL=${until(lastDay + startsAt)}`}`,
      ...alteredDays.filter((day) => !changedDays.has(day)).map((day) => line('EXDATE', day + startsAt)),
      ...detailLines(fields),
    ],
    changes: changes.map((change) => [
      textLine('SUMMARY', change.subject ?? fields.subject),
      line('RECURRENCE-ID', change.originalStart),
      line('DTSTART', change.start, change.isAllDay),
      line('DTEND', change.end, change.isAllDay),
      textLine('LOCATION', change.location ?? location),
    ]),
  };
}

function detailLines(fields: Fields): string[] {
  return [
    textLine('LOCATION', fields.text(MEETING.location, MEETING.where)),
    textLine(
      'X-REPEATS',
      fields.text(MEETING.repeatsInWords) || (FREQUENCIES[fields.number(MEETING.repeats) ?? 0] ?? ''),
    ),
  ];
}

/** A rule needs a start, so a task that repeats and has none starts when it is due. */
function taskSchedule(fields: Fields, withRule: boolean): Schedule {
  const pattern = bytesOf(fields.properties.get(TASK.pattern));
  const recurrence = withRule && pattern.length > 0 ? readRecurrence(new ByteReader(pattern)) : undefined;
  const until =
    recurrence?.lastDay === undefined ? '' : `;UNTIL=${compactTime(recurrence.lastDay).slice(0, 8)}`;
  return {
    lines: [
      dayLine('DTSTART', recurrence ? fields.time(TASK.start, TASK.due) : fields.time(TASK.start)),
      dayLine('DUE', fields.time(TASK.due)),
      recurrence ? `RRULE:${recurrence.rule}${until}` : '',
      fields.isTrue(TASK.isComplete) ? 'STATUS:COMPLETED' : '',
      personLine('ATTENDEE', { name: fields.text(TASK.owner), address: '' }),
    ],
  };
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

function timeLine(name: string, clock: number | undefined): string {
  return clock === undefined ? '' : `${name}:${compactTime(clock)}Z`;
}

function dayLine(name: string, clock: number | undefined, offset?: number): string {
  return clock === undefined ? '' : `${name};VALUE=DATE:${storedDay(clock, offset).replaceAll('-', '')}`;
}
