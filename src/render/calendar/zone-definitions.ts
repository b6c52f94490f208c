// A calendar's own definition of a time zone (RFC 5545, 3.6.5). ical.js would search without end for a day that never comes.
// It also misreads a list of changes.
import { daysInMonth } from '../../dates/dates';
import type { Zone } from '../../dates/zones';
import { remembered } from '../../system/memo';
import { type Component, DAY, rawValuesOf, writtenTime } from './values';

/** Real zones have a few dozen changes and a handful of rules. */
const MAX_RULES = 100;
const MAX_ONSETS = 1000;
const WEEKDAY_CODES = ['SU', 'MO', 'TU', 'WE', 'TH', 'FR', 'SA'];

/** A change of the clocks. Offsets are in minutes. */
interface Onset {
  clock: number;
  from: number;
  to: number;
}

/** A rule as ical.js has parsed it. */
export interface Rule {
  freq?: string;
  until?: string;
  count?: number;
  interval?: number;
  bymonth?: number | number[];
  byday?: string | string[];
  bymonthday?: number | number[];
  bysetpos?: number | number[];
}

/** Gives the last changes that a rule has made by the end of a year. */
type Recurrence = (year: number) => Onset[];

/** Undefined for a definition that says nothing, or nothing that a real zone could. */
export function definedZone(definition: Component): Zone | undefined {
  const fixed: Onset[] = [];
  const recurrences: Recurrence[] = [];
  for (const observance of definition.getAllSubcomponents()) {
    const [from, to] = ['tzoffsetfrom', 'tzoffsetto'].map((name) =>
      minutesIn(rawValuesOf(observance, name)[0]),
    );
    const [start, ...others] = ['dtstart', 'rdate'].flatMap((name) =>
      rawValuesOf(observance, name).map(writtenTime),
    );
    if (from === undefined || to === undefined || !start || others.length > MAX_ONSETS) return undefined;
    for (const time of [start, ...others])
      if (time) fixed.push({ clock: time.wall - (time.isUtc ? 0 : from * 60), from, to });
    for (const rule of rawValuesOf(observance, 'rrule') as Rule[]) {
      if (rule.freq !== 'YEARLY' || (rule.interval ?? 1) !== 1) return undefined;
      recurrences.push(recurrenceOf(rule, start.wall, from, to));
    }
    if (fixed.length > MAX_ONSETS || recurrences.length > MAX_RULES) return undefined;
  }
  const [first] = fixed.sort((a, b) => a.clock - b.clock);
  if (!first) return undefined;
  const onsetsBy = remembered((year) =>
    [...fixed, ...recurrences.flatMap((each) => each(Number(year)))].sort((a, b) => a.clock - b.clock),
  );
  return (clock) =>
    onsetsBy(String(yearOf(clock))).findLast((onset) => onset.clock <= clock)?.to ?? first.from;
}

function recurrenceOf(rule: Rule, start: number, from: number, to: number): Recurrence {
  const until = writtenTime(rule.until);
  const end = until ? until.wall - (until.isUtc ? 0 : from * 60) + (until.isDay ? DAY : 0) : Infinity;
  const lastYear = Math.min(until ? yearOf(end) : Infinity, yearOf(start) + (rule.count ?? Infinity) - 1);
  const timeOfDay = start - Math.floor(start / DAY) * DAY;
  return (wanted) => {
    const year = Math.min(wanted, lastYear);
    return [year - 1, year]
      .flatMap((each) => daysOf(rule, each, new Date(start * 1000)))
      .map((day) => ({ clock: day + timeOfDay - from * 60, from, to }))
      .filter(({ clock }) => clock >= start - from * 60 && clock <= end);
  };
}

/** The midnights of the days in `year` on which a rule falls. The clocks change in one month only. */
function daysOf(rule: Rule, year: number, start: Date): number[] {
  const month = ([rule.bymonth ?? []].flat()[0] ?? start.getUTCMonth() + 1) - 1;
  const length = daysInMonth(year, month);
  const [, week, code] = /^([+-]?\d)?(\w\w)$/.exec([rule.byday ?? []].flat()[0] ?? '') ?? [];
  const numbers = [rule.bymonthday ?? (code ? [] : start.getUTCDate())].flat().slice(0, 31);
  const firstWeekday = new Date(Date.UTC(year, month, 1)).getUTCDay();
  const days = Array.from({ length }, (_, index) => index + 1).filter(
    (day) =>
      (!code || WEEKDAY_CODES[(firstWeekday + day - 1) % 7] === code) &&
      (numbers.length === 0 || numbers.includes(day) || numbers.includes(day - length - 1)),
  );
  const position = Number(week ?? [rule.bysetpos ?? []].flat()[0] ?? 1);
  const day = days.at(position > 0 ? position - 1 : position);
  return day === undefined ? [] : [Date.UTC(year, month, day) / 1000];
}

function yearOf(clock: number): number {
  return new Date(clock * 1000).getUTCFullYear();
}

function minutesIn(offset: unknown): number | undefined {
  const [, sign, hours, minutes] = /^([+-])(\d\d):(\d\d)/.exec(String(offset)) ?? [];
  return sign ? (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes)) : undefined;
}
