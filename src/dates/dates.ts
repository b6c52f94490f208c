import { clockAtWall, localZone } from './zones';

/** A date as a header states it: wall-clock fields and the zone that they are in. */
export interface MailDate {
  year: number;
  /** 0 to 11. */
  month: number;
  day: number;
  hour: number;
  minute: number;
  second: number;
  /** 0 for Sunday, if the date names its day. */
  weekday: number | undefined;
  /** Minutes east of UTC, daylight saving included, if the date names its zone. */
  offset: number | undefined;
  /** Undefined for a numeric zone, which does not say. */
  isDaylight: boolean | undefined;
  /** Whether it names only a day. */
  lacksTime?: boolean;
}

export const MONTHS: string[] =
  'January February March April May June July August September October November December'.split(' ');
export const WEEKDAYS: string[] = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ');

export const SHORT_MONTHS = MONTHS.map((name) => name.slice(0, 3));
export const SHORT_WEEKDAYS = WEEKDAYS.map((name) => name.slice(0, 3));
/** Seconds since the epoch. A time without a zone is taken as UTC. A day without a time starts at local midnight, and so is that day for every reader. */
export function clockOf(date: MailDate): number {
  if (date.lacksTime) return clockAtWall(wallClock(date).getTime() / 1000, localZone);
  return (
    Date.UTC(date.year, date.month, date.day, date.hour, date.minute, date.second) / 1000 -
    (date.offset ?? 0) * 60
  );
}

/** The date's own fields, read as if they were UTC. */
export function wallClock({ year, month, day, hour, minute, second }: MailDate): Date {
  return new Date(Date.UTC(year, month, day, hour, minute, second));
}

export function dateAt(clock: number, zone: 'local' | 'utc'): MailDate {
  const offset = zone === 'utc' ? 0 : localZone(clock);
  const wall = new Date((clock + offset * 60) * 1000);
  return {
    year: wall.getUTCFullYear(),
    month: wall.getUTCMonth(),
    day: wall.getUTCDate(),
    hour: wall.getUTCHours(),
    minute: wall.getUTCMinutes(),
    second: wall.getUTCSeconds(),
    weekday: wall.getUTCDay(),
    offset,
    isDaylight: zone === 'utc' ? false : undefined,
  };
}

/** Whether the local zone is then ahead of its winter time, on whichever side of the equator. */
export function isLocalDaylight(clock: number): boolean {
  const offsetIn = (month: number): number => localZone(Date.UTC(dateAt(clock, 'local').year, month) / 1000);
  return localZone(clock) > Math.min(offsetIn(0), offsetIn(6));
}

/** The RFC 5322 form, leaving out a weekday or zone that the date does not name. */
export function formatDate(date: MailDate): string {
  const weekday = date.weekday === undefined ? '' : `${SHORT_WEEKDAYS[date.weekday]}, `;
  const zone = date.offset === undefined ? '' : ` ${formatZone(date.offset)}`;
  return `${weekday}${two(date.day)} ${SHORT_MONTHS[date.month]} ${two(date.year)} ${timeOf(date)}${zone}`;
}

/** The ISO 8601 form, in the date's own zone. */
export function formatIsoDate(date: MailDate): string {
  if (date.lacksTime) return formatDay(date);
  const zone = formatZone(date.offset ?? 0).replace(/\d\d$/, ':$&');
  return `${formatDay(date)}T${timeOf(date)}${zone}`;
}

/** Such as 2025-06-15. */
export function formatDay(date: MailDate): string {
  return `${date.year}-${two(date.month + 1)}-${two(date.day)}`;
}

export function formatZone(offset: number): string {
  const minutes = Math.abs(offset);
  return `${offset < 0 ? '-' : '+'}${two(Math.floor(minutes / 60))}${two(minutes % 60)}`;
}

function timeOf(date: MailDate): string {
  return `${two(date.hour)}:${two(date.minute)}:${two(date.second)}`;
}

function two(value: number): string {
  return String(value).padStart(2, '0');
}

/** `month` counts from 0. */
export function daysInMonth(year: number, month: number): number {
  return new Date(Date.UTC(year, month + 1, 0)).getUTCDate();
}
