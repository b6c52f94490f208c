import { localZone } from './zones';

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
}

export const MONTHS: string[] =
  'January February March April May June July August September October November December'.split(' ');
export const WEEKDAYS: string[] = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ');

/** The names of RFC 5322 §4.3, in hours. */
const ZONES = new Map<string, number>(
  Object.entries({
    ut: 0,
    utc: 0,
    gmt: 0,
    est: -5,
    edt: -4,
    cst: -6,
    cdt: -5,
    mst: -7,
    mdt: -6,
    pst: -8,
    pdt: -7,
  }),
);
const SHORT_MONTHS = MONTHS.map((name) => name.slice(0, 3));
const SHORT_WEEKDAYS = WEEKDAYS.map((name) => name.slice(0, 3));
/** The form of nearly all mail, which is read many times faster than the others. */
const STANDARD =
  /^\s*(?:(\w{3}), +)?(0?[1-9]|[12]\d|3[01]) (\w{3}) ([12]\d{3}) (\d\d):(\d\d):(\d\d) (?:([+-]\d{4})\b|(?:GMT|UTC?)\s*$)/;
const TIME = /(?<![\d+:-])(\d\d?):(\d\d?)(?::(\d\d?))?(?:\.\d+)?(?:\s*([ap])m\b)?/;

/** Reads RFC 5322 dates and the ctime, ISO 8601 and American forms that mailers also write. */
export function parseDate(field: string): MailDate | undefined {
  const standard = STANDARD.exec(field);
  if (!standard) return parseLoosely(field);
  const month = SHORT_MONTHS.indexOf(standard[3] ?? '');
  const weekday = standard[1] === undefined ? undefined : SHORT_WEEKDAYS.indexOf(standard[1]);
  if (month < 0 || weekday === -1) return parseLoosely(field);
  return {
    year: Number(standard[4]),
    month,
    day: Number(standard[2]),
    hour: Number(standard[5]),
    minute: Number(standard[6]),
    second: Number(standard[7]),
    weekday,
    offset: minutesOf(standard[8] ?? '0'),
    isDaylight: standard[8] === undefined ? false : undefined,
  };
}

export function parseLoosely(field: string): MailDate | undefined {
  const text = field
    .slice(0, 200)
    .toLowerCase()
    .replace(/\([^)]*\)/g, ' ')
    .replace(/(\d)t(\d)/, '$1 $2');
  const time = TIME.exec(text);
  if (!time) return undefined;
  const after = text.slice(time.index + time[0].length);
  const numericZone = /[+-]\d\d?:?\d\d\b/.exec(after)?.[0];
  const rest = `${text.slice(0, time.index)} ${after.replace(numericZone ?? '', ' ')}`;
  const names: string[] = rest.match(/[a-z]+/g) ?? [];
  const calendar = calendarDate(indexIn(MONTHS, names), rest.match(/\d+/g) ?? []);
  if (!calendar) return undefined;
  const zoneName = numericZone ? undefined : names.find((name) => ZONES.has(name));
  const hour = Number(time[1]);
  return {
    ...calendar,
    hour: time[4] ? (hour % 12) + (time[4] === 'p' ? 12 : 0) : hour,
    minute: Number(time[2]),
    second: Number(time[3] ?? 0),
    weekday: indexIn(WEEKDAYS, names),
    offset: numericZone ? minutesOf(numericZone) : zoneName ? (ZONES.get(zoneName) ?? 0) * 60 : undefined,
    isDaylight: numericZone ? undefined : (zoneName?.endsWith('dt') ?? false),
  };
}

/** Seconds since the epoch. A date without a zone is taken as UTC. */
export function clockOf(date: MailDate): number {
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

function minutesOf(zone: string): number {
  const digits = Number(zone.replace(':', ''));
  return Math.trunc(digits / 100) * 60 + (digits % 100) || 0;
}

function indexIn(fullNames: string[], names: string[]): number | undefined {
  const abbreviations = names.filter((name) => name.length >= 3);
  const index = fullNames.findIndex((full) =>
    abbreviations.some((name) => full.toLowerCase().startsWith(name)),
  );
  return index < 0 ? undefined : index;
}

function calendarDate(
  namedMonth: number | undefined,
  digits: string[],
): Pick<MailDate, 'year' | 'month' | 'day'> | undefined {
  const [first = NaN, second = NaN, third = NaN] = digits.map(Number);
  const yearFirst = digits[0]?.length === 4;
  let fields: [year: number, month: number, day: number];
  if (namedMonth !== undefined)
    fields = yearFirst ? [first, namedMonth, second] : [second, namedMonth, first];
  else fields = yearFirst ? [first, second - 1, third] : [third, first - 1, second];
  const [year, month, day] = fields;
  if (!(year <= 9999 && month >= 0 && month < 12 && day >= 1 && day <= 31)) return undefined;
  return { year: year < 70 ? year + 2000 : year < 1000 ? year + 1900 : year, month, day };
}
