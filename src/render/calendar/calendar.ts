import type ICAL from 'ical.js';
import { InternalError } from '../../system/errors';
import { ical } from '../../system/libraries';
import { Paragraphs } from '../text/wrap';
import { describeInstant, describeSpan, instantOf, instantsOf } from './times';

type Component = InstanceType<typeof ICAL.Component>;
type Property = InstanceType<typeof ICAL.Property>;

const HEADINGS: Partial<Record<string, string>> = {
  REQUEST: 'Invitation',
  REPLY: 'Reply to an invitation',
  COUNTER: 'Proposed change to an invitation',
};
const INDENT = ' '.repeat(11);

/** What, when, where and who, for each event. Returns undefined if there is none that can be read. */
export function summariseCalendar(text: string, width: number, statedMethod?: string): string | undefined {
  const { parse, Component } = ical();
  try {
    const parsed = parse(text.trim()) as unknown[];
    const calendars = (typeof parsed[0] === 'string' ? [parsed] : parsed).map(
      (each) => new Component(each as unknown[]),
    );
    const summaries = calendars.flatMap((calendar) =>
      [...calendar.getAllSubcomponents('vevent'), ...calendar.getAllSubcomponents('vtodo')].map((event) =>
        summarise(
          event,
          String(calendar.getFirstPropertyValue('method') ?? statedMethod).toUpperCase(),
          width,
        ),
      ),
    );
    return summaries.join('\n') || undefined;
  } catch (error) {
    // ical.js throws all kinds of error for a calendar that it cannot read.
    if (error instanceof InternalError) throw error;
    return undefined;
  }
}

function summarise(event: Component, method: string, width: number): string {
  const value = (name: string): string => String(event.getFirstPropertyValue(name) ?? '').trim();
  const times = (name: string): string[] =>
    event
      .getAllProperties(name)
      .flatMap((each) => instantsOf(each))
      .map(describeInstant);
  const isCancelled = value('status').toUpperCase() === 'CANCELLED' || method === 'CANCEL';
  // An event with a RECURRENCE-ID stands for one occurrence of a series, which it may have moved.
  const original = times('recurrence-id');
  const isMoved = original.length > 0 && original[0] !== (times('dtstart')[0] ?? original[0]);
  const isOnward = event.getFirstProperty('recurrence-id')?.getFirstParameter('range') !== undefined;
  const rows: [string, string[]][] = [
    ['What', [value('summary')]],
    ['When', [describeTimes(event)]],
    ['Due', times('due')],
    [
      isCancelled || !isMoved ? 'Instance' : 'Was',
      original.map((time) => (isOnward ? `${time}, and all later ones` : time)),
    ],
    ['Repeats', [describeRule(event) || value('x-repeats').replace(/\\(.)/g, '$1')]],
    ['Also on', times('rdate')],
    ['Except', times('exdate')],
    ['Where', [value('location')]],
    ['Organizer', event.getAllProperties('organizer').map(describePerson)],
    ['Who', event.getAllProperties('attendee').map(describePerson)],
    ['Status', [event.name === 'vtodo' ? value('status').toLowerCase() : '']],
    ['Comment', event.getAllProperties('comment').map((each) => String(each.getFirstValue() ?? '').trim())],
  ];
  const page = new Paragraphs(width);
  const kind = event.name === 'vtodo' ? 'task' : 'event';
  const plain = kind === 'task' ? 'Task' : (HEADINGS[method] ?? 'Event');
  page.line(
    isCancelled
      ? `Cancelled ${original.length > 0 ? 'occurrence' : kind}`
      : isMoved && method !== 'REPLY'
        ? 'Moved occurrence'
        : plain,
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
  const address = String(property.getFirstValue() ?? '').replace(/^mailto:|^invalid:nomail$/i, '');
  const name = property.getFirstParameter('cn');
  const status = property.getFirstParameter('partstat')?.toLowerCase();
  const person = name && address && name !== address ? `${name} <${address}>` : address || name;
  return status && status !== 'needs-action' ? `${person} (${status})` : person;
}

function describeTimes(event: Component): string {
  const first = event.getFirstProperty('dtstart');
  const [start] = instantsOf(first);
  if (!start) return '';
  if (event.name === 'vtodo') return describeInstant(start);
  // The days of a duration are those of the calendar, and its hours are real ones.
  const length =
    (event.getFirstPropertyValue('duration') as InstanceType<typeof ICAL.Duration> | null) ?? undefined;
  const days = length ? (length.weeks * 7 + length.days) * 86_400 : 0;
  const [shifted = start] = instantsOf(first, days);
  const [end = { ...shifted, clock: shifted.clock + (length?.toSeconds() ?? 0) - days }] = instantsOf(
    event.getFirstProperty('dtend'),
  );
  return describeSpan(start, end);
}

/** Such as "weekly, byday mo, until Mon, 30 Mar 2026 10:00 +0000". */
function describeRule(event: Component): string {
  const rule = event.getFirstPropertyValue('rrule') as InstanceType<typeof ICAL.Recur> | null;
  const words = String(rule ?? '')
    .toLowerCase()
    .replace(/^freq=/, '')
    .replaceAll(';', ', ')
    .replaceAll('=', ' ');
  const until = rule?.until && describeInstant(instantOf(rule.until));
  return until ? words.replace(/until \w+/, `until ${until}`) : words;
}
