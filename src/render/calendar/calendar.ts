import { OWN_CALENDAR } from '../../outlook/signatures';
import { InternalError } from '../../system/errors';
import { ical } from '../../system/libraries';
import { Paragraphs } from '../text/wrap';
import { CalendarTimes, describeInstant, describeSpan } from './times';
import { type Component, type Property, rawValues, rawValuesOf, writtenDuration } from './values';
import type { Rule } from './zone-definitions';

const HEADINGS: Partial<Record<string, string>> = {
  REQUEST: 'Invitation',
  REPLY: 'Reply to an invitation',
  COUNTER: 'Proposed change to an invitation',
};
const INDENT = ' '.repeat(11);

/** What, when, where and who, for each event. Returns undefined if there is none that can be read. */
export function summariseCalendar(text: string, width: number, statedMethod?: string): string | undefined {
  try {
    const parsed = ical().parse(text.trim()) as unknown[];
    const calendars = (typeof parsed[0] === 'string' ? [parsed] : parsed).map(
      (each) => new (ical().Component)(each as unknown[]),
    );
    const summaries = calendars.flatMap((calendar) => {
      const times = new CalendarTimes(calendar);
      const method = String(calendar.getFirstPropertyValue('method') ?? statedMethod).toUpperCase();
      return [...calendar.getAllSubcomponents('vevent'), ...calendar.getAllSubcomponents('vtodo')].map(
        (event) => {
          // An Outlook item's own text has been shown beside its calendar.
          if (calendar.getFirstPropertyValue('prodid') === OWN_CALENDAR)
            event.removeAllProperties('description');
          return summarise(event, times, method, width);
        },
      );
    });
    return summaries.join('\n') || undefined;
  } catch (error) {
    // ical.js throws all kinds of error for a calendar that it cannot read.
    if (error instanceof InternalError) throw error;
    return undefined;
  }
}

function summarise(event: Component, placed: CalendarTimes, method: string, width: number): string {
  const value = (name: string): string => textOf(rawValuesOf(event, name)[0]);
  const times = (name: string): string[] =>
    event
      .getAllProperties(name)
      .flatMap((each) => placed.of(each))
      .map(describeInstant);
  const isCancelled = value('status').toUpperCase() === 'CANCELLED' || method === 'CANCEL';
  // An event with a RECURRENCE-ID stands for one occurrence of a series, which it may have moved.
  const original = times('recurrence-id');
  const isMoved = original.length > 0 && original[0] !== (times('dtstart')[0] ?? original[0]);
  const isOnward = event.getFirstProperty('recurrence-id')?.getFirstParameter('range') !== undefined;
  const rows: [string, string[]][] = [
    ['What', [value('summary')]],
    ['When', [describeTimes(event, placed)]],
    ['Due', times('due')],
    [
      isCancelled || !isMoved ? 'Instance' : 'Was',
      original.map((time) => (isOnward ? `${time}, and all later ones` : time)),
    ],
    ['Repeats', [value('x-repeats').replace(/\\(.)/g, '$1'), describeRule(event, placed)]],
    ['Also on', times('rdate')],
    ['Except', times('exdate')],
    ['Where', [value('location')]],
    ['Organizer', event.getAllProperties('organizer').map(describePerson)],
    ['Who', event.getAllProperties('attendee').map(describePerson)],
    ['Status', [event.name === 'vtodo' ? value('status').toLowerCase() : '']],
    ['Comment', rawValuesOf(event, 'comment').map(textOf)],
  ];
  const page = new Paragraphs(width);
  const kind = event.name === 'vtodo' ? 'task' : 'event';
  const plain = kind === 'task' ? 'Task' : (HEADINGS[method] ?? 'Event');
  if (isCancelled) page.line(`Cancelled ${original.length > 0 ? 'occurrence' : kind}`);
  else page.line(isMoved && method !== 'REPLY' ? 'Moved occurrence' : plain);
  for (const [label, lines] of rows) {
    lines.filter(Boolean).forEach((line, index) => {
      page.open(INDENT, index === 0 ? `${label}:`.padEnd(INDENT.length) : INDENT);
      page.add(line.replace(/\s+/g, ' '));
    });
  }
  if (value('description')) {
    for (const line of ['', ...value('description').split(/\r?\n/)]) {
      page.open('');
      page.add(line);
    }
  }
  page.close();
  return page.take();
}

function textOf(value: unknown): string {
  return typeof value === 'string' ? value.trim() : '';
}

function describePerson(property: Property): string {
  const address = textOf(rawValues(property)[0]).replace(/^mailto:|^invalid:nomail$/i, '');
  const name = property.getFirstParameter('cn');
  const status = property.getFirstParameter('partstat')?.toLowerCase();
  const person = name && address && name !== address ? `${name} <${address}>` : address || name;
  return status && status !== 'needs-action' ? `${person} (${status})` : person;
}

function describeTimes(event: Component, times: CalendarTimes): string {
  const first = event.getFirstProperty('dtstart');
  const [start] = times.of(first);
  if (!start) return '';
  if (event.name === 'vtodo') return describeInstant(start);
  const [end] = times.of(event.getFirstProperty('dtend'));
  const [duration] = rawValuesOf(event, 'duration');
  if (end ?? duration === undefined) return describeSpan(start, end);
  const length = writtenDuration(duration);
  if (!length) return `${describeSpan(start)}, for ${textOf(duration)}`;
  const [shifted = start] = times.of(first, length.days);
  return describeSpan(start, { ...shifted, clock: shifted.clock + length.rest });
}

/** Such as "weekly, byday mo, until Mon, 30 Mar 2026 10:00 +0000". */
function describeRule(event: Component, times: CalendarTimes): string {
  const [rule] = rawValuesOf(event, 'rrule') as Rule[];
  if (!rule) return '';
  const { until, ...others } = rule;
  const words = String(ical().Recur.fromData(others as object))
    .toLowerCase()
    .replace(/^freq=/, '')
    .replaceAll(';', ', ')
    .replaceAll('=', ' ');
  return until ? `${words}, until ${describeInstant(times.place(until))}` : words;
}
