import type ICAL from 'ical.js';
import { dateAt, formatDate } from '../../format/dates';
import { ical } from '../../system/libraries';
import { Paragraphs } from '../text/wrap';

type Component = InstanceType<typeof ICAL.Component>;
type Property = InstanceType<typeof ICAL.Property>;
type Time = InstanceType<typeof ICAL.Time>;

const HEADINGS: Partial<Record<string, string>> = {
  REQUEST: 'Invitation',
  CANCEL: 'Cancelled event',
  REPLY: 'Reply to an invitation',
  COUNTER: 'Proposed change to an invitation',
};
const DAY = 86400;
const INDENT = ' '.repeat(11);

/** What, when, where and who, for each event. Returns undefined if there is none that can be read. */
export function summariseCalendar(text: string, width: number): string | undefined {
  try {
    const parsed = ical().parse(text.trim()) as unknown[];
    const calendars = (typeof parsed[0] === 'string' ? [parsed] : parsed).map(
      (each) => new (ical().Component)(each as unknown[]),
    );
    const summaries = calendars.flatMap((calendar) =>
      [...calendar.getAllSubcomponents('vevent'), ...calendar.getAllSubcomponents('vtodo')].map((event) =>
        summarise(event, String(calendar.getFirstPropertyValue('method')).toUpperCase(), width),
      ),
    );
    return summaries.join('\n') || undefined;
  } catch {
    return undefined;
  }
}

function summarise(event: Component, method: string, width: number): string {
  const value = (name: string): string => String(event.getFirstPropertyValue(name) ?? '').trim();
  const rows: [string, string[]][] = [
    ['What', [value('summary')]],
    ['When', [describeSpan(event)]],
    [
      'Repeats',
      [
        value('rrule')
          .toLowerCase()
          .replace(/^freq=/, '')
          .replaceAll(';', ', ')
          .replaceAll('=', ' '),
      ],
    ],
    ['Where', [value('location')]],
    ['Organizer', event.getAllProperties('organizer').map(describePerson)],
    ['Who', event.getAllProperties('attendee').map(describePerson)],
  ];
  const page = new Paragraphs(width);
  page.line(
    value('status').toUpperCase() === 'CANCELLED' ? 'Cancelled event' : (HEADINGS[method] ?? 'Event'),
  );
  for (const [label, lines] of rows) {
    lines.filter(Boolean).forEach((line, index) => {
      page.open(INDENT, index === 0 ? `${label}:`.padEnd(INDENT.length) : INDENT);
      page.add(line.replace(/\s+/g, ' '));
    });
  }
  for (const line of value('description') ? ['', ...value('description').split(/\r?\n/)] : []) {
    page.open('');
    page.add(line);
  }
  page.close();
  return page.take();
}

function describePerson(property: Property): string {
  const address = String(property.getFirstValue() ?? '').replace(/^mailto:/i, '');
  const name = property.getFirstParameter('cn');
  const status = property.getFirstParameter('partstat')?.toLowerCase();
  const person = name && name !== address ? `${name} <${address}>` : address;
  return status && status !== 'needs-action' ? `${person} (${status})` : person;
}

function describeSpan(event: Component): string {
  const first = event.getFirstProperty('dtstart') ?? event.getFirstProperty('due');
  if (!first) return '';
  const last = event.getFirstProperty('dtend');
  const duration = event.getFirstPropertyValue('duration') as InstanceType<typeof ICAL.Duration> | null;
  const start = instantOf(first);
  const end = last ? instantOf(last).clock : start.clock + (duration?.toSeconds() ?? 0);
  const isAllDay = (first.getFirstValue() as Time).isDate;
  // "Mon, 02 Mar 2026 10:00:00 +0100" holds the day, the time and the zone at fixed places.
  const fields = (clock: number): { day: string; time: string; zone: string } => {
    const text = formatDate(dateAt(clock, start.zone === undefined ? 'local' : 'utc'));
    return { day: text.slice(0, 16), time: text.slice(17, 22), zone: text.slice(26) };
  };
  const from = fields(start.clock);
  const to = fields(isAllDay ? Math.max(start.clock, end - DAY) : end);
  if (isAllDay) return `${from.day}${to.day === from.day ? '' : ` to ${to.day}`} (all day)`;
  const until = end === start.clock ? '' : ` to ${to.day === from.day ? '' : `${to.day} `}${to.time}`;
  return `${from.day} ${from.time}${until} ${start.zone ?? from.zone}`.trimEnd();
}

/** If the time cannot be placed, `clock` holds its wall-clock fields and `zone` says what is known. */
function instantOf(property: Property): { clock: number; zone?: string } {
  const time = property.getFirstValue() as Time;
  const name = property.getFirstParameter('tzid') as string | undefined;
  const wall = Date.UTC(time.year, time.month - 1, time.day, time.hour, time.minute, time.second) / 1000;
  if (time.isDate) return { clock: wall, zone: '' };
  if (time.zone !== ical().Timezone.localTimezone) return { clock: time.toUnixTime() };
  if (!name) return { clock: wall, zone: '' };
  try {
    // The calendar names a zone without defining it.
    return { clock: wall - offsetAt(name, wall - offsetAt(name, wall)) };
  } catch {
    return { clock: wall, zone: `(${name})` };
  }
}

function offsetAt(timeZone: string, clock: number): number {
  const text = new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset' }).format(clock * 1000);
  const [, sign, hours = 0, minutes = 0] = /GMT([+-])(\d\d):(\d\d)/.exec(text) ?? [];
  return (sign === '-' ? -60 : 60) * (Number(hours) * 60 + Number(minutes));
}
