// How an appointment or a task repeats ([MS-OXOCAL] 2.2.1.44). All times are those on the clocks of its own zone.
import { decodeText } from '../../../mime/charsets/charsets';
import { Failure } from '../../../system/errors';
import { ByteReader } from '../../byte-reader';
import { unlessDamaged } from '../../damage';
import type { Surroundings } from '../fields';
import { WEEKDAY_CODES } from './event-zone';

export interface Recurrence {
  /** An RRULE without its UNTIL. */
  rule: string;
  /** The midnights of the first day, and of the last if the series ends by date. */
  firstDay: number;
  lastDay: number | undefined;
  /** The days on which an occurrence was deleted or changed. */
  alteredDays: number[];
}

export interface Series extends Recurrence {
  /** In seconds after the midnight of each day. */
  startsAt: number;
  endsAt: number;
  changes: ChangedOccurrence[];
}

export interface ChangedOccurrence {
  start: number;
  end: number;
  originalStart: number;
  subject?: string;
  location?: string;
  isAllDay?: boolean;
}

const YEARLY = 0x200d;
const PATTERN = { day: 0, week: 1, month: 2, nthOfMonth: 3, endOfMonth: 4 };
const ENDS = { byDate: 0x2021, byCount: 0x2022 };
/** The calendars that have the months of the Gregorian one, which is all that an RRULE knows. */
const SOLAR_CALENDARS = [0, 1, 2, 3, 4, 5, 7, 9, 10, 11, 12];
/** What a changed occurrence may override, by its bit and in the order of its values. */
const OVERRIDES = [
  'subject',
  'kind',
  'reminderTime',
  'hasReminder',
  'location',
  'busy',
  'hasFile',
  'isAllDay',
  'colour',
];
const VERSION_WITH_HIGHLIGHT = 0x3009;
const MINUTES_FROM_1601_TO_1970 = 194_074_560;

export function readRecurrence(reader: ByteReader): Recurrence {
  reader.take(4);
  const frequency = reader.number(2);
  const pattern = reader.number(2);
  const calendar = reader.number(2);
  reader.take(4);
  const period = reader.number(4);
  const isSliding = reader.number(4) !== 0;
  if (isSliding) throw new Failure('it repeats a while after each completion, which iCalendar cannot say');
  if (pattern > PATTERN.endOfMonth || (pattern > PATTERN.week && !SOLAR_CALENDARS.includes(calendar)))
    throw new Failure('it repeats by a lunar calendar, which iCalendar cannot say');
  const days = pattern === PATTERN.day ? 0 : reader.number(4);
  const nth = pattern === PATTERN.nthOfMonth ? reader.number(4) : 0;
  const end = reader.number(4);
  const count = reader.number(4);
  const weekStart = reader.number(4);
  const deleted = new ByteReader(reader.counted(4, 4));
  const alteredDays = Array.from({ length: deleted.left / 4 }, () => readTime(deleted));
  reader.counted(4, 4);
  const firstDay = readTime(reader);
  const lastDay = readTime(reader);
  const isYearly = frequency === YEARLY && period % 12 === 0;
  const [unit, interval] = intervalOf(pattern, period, { isYearly });
  if (!Number.isInteger(interval) || interval < 1) throw new Failure('it is damaged: its interval is false');
  const parts = [
    `FREQ=${unit}`,
    end === ENDS.byCount && `COUNT=${count}`,
    interval > 1 && `INTERVAL=${interval}`,
    isYearly && `BYMONTH=${new Date(firstDay * 1000).getUTCMonth() + 1}`,
    daysOf(pattern, days, nth),
    pattern === PATTERN.week && interval > 1 && `WKST=${WEEKDAY_CODES[weekStart % 7]}`,
  ];
  return {
    rule: parts.filter(Boolean).join(';'),
    firstDay,
    lastDay: end === ENDS.byDate ? lastDay : undefined,
    alteredDays,
  };
}

export function readSeries(bytes: Buffer, surroundings: Surroundings): Series {
  const reader = new ByteReader(bytes);
  const recurrence = readRecurrence(reader);
  reader.take(4);
  const version = reader.number(4);
  const startsAt = 60 * reader.number(4);
  const endsAt = 60 * reader.number(4);
  const changes = Array.from({ length: reader.number(2) }, () => readChange(reader, surroundings));
  // Older versions of Outlook leave out the second block, which has the same texts in Unicode.
  unlessDamaged(() => {
    reader.counted(4);
    for (const change of changes) readWideTexts(reader, change, version);
  });
  return { ...recurrence, startsAt, endsAt, changes };
}

/** In a month that is too short for its day, Outlook takes the last, where a plain RRULE would leave the month out. */
function daysOf(pattern: number, days: number, nth: number): string {
  const weekdays = WEEKDAY_CODES.filter((_, bit) => days & (1 << bit));
  const position = nth === 5 ? -1 : nth;
  if (pattern === PATTERN.day) return '';
  if (pattern === PATTERN.week) return `BYDAY=${weekdays.join()}`;
  if (pattern === PATTERN.nthOfMonth)
    return weekdays.length === 1
      ? `BYDAY=${position}${weekdays[0]}`
      : `BYDAY=${weekdays.join()};BYSETPOS=${position}`;
  if (pattern === PATTERN.endOfMonth || days >= 31) return 'BYMONTHDAY=-1';
  return days <= 28
    ? `BYMONTHDAY=${days}`
    : `BYMONTHDAY=${[28, 29, 30].filter((day) => day <= days).join()};BYSETPOS=-1`;
}

function readChange(reader: ByteReader, { charset, override }: Surroundings): ChangedOccurrence {
  const change: ChangedOccurrence = {
    start: readTime(reader),
    end: readTime(reader),
    originalStart: readTime(reader),
  };
  const flags = reader.number(2);
  for (const name of OVERRIDES.filter((_, bit) => flags & (1 << bit))) {
    if (name === 'subject' || name === 'location') {
      reader.take(2);
      change[name] = decodeText(reader.counted(2), charset, override);
    } else if (name === 'isAllDay') change.isAllDay = reader.number(4) !== 0;
    else reader.take(4);
  }
  return change;
}

function readWideTexts(reader: ByteReader, change: ChangedOccurrence, version: number): void {
  if (version >= VERSION_WITH_HIGHLIGHT) reader.counted(4);
  reader.counted(4);
  const names = (['subject', 'location'] as const).filter((name) => change[name] !== undefined);
  if (names.length === 0) return;
  reader.take(12);
  for (const name of names) change[name] = reader.counted(2, 2).toString('utf16le');
  reader.counted(4);
}

function readTime(reader: ByteReader): number {
  return 60 * (reader.number(4) - MINUTES_FROM_1601_TO_1970);
}

/** Outlook counts the period of a daily pattern in minutes, and that of a yearly one in months. */
function intervalOf(
  pattern: number,
  period: number,
  { isYearly }: { isYearly: boolean },
): [unit: string, interval: number] {
  if (pattern === PATTERN.day) return ['DAILY', period / 1440];
  if (pattern === PATTERN.week) return ['WEEKLY', period];
  return isYearly ? ['YEARLY', period / 12] : ['MONTHLY', period];
}
