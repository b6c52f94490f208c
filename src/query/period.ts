import { daysInMonth } from '../dates/dates';
import { clockAtWall, localZone } from '../dates/zones';
import { Failure } from '../system/errors';

/** A year, a month or a day: 2025, 2025-06, 2025-06-15 or 2025/6/15. */
const CALENDAR_PERIOD = /^(\d{4})(?:-(\d\d)(?:-(\d\d))?|\/(\d\d?)(?:\/(\d\d?))?)?$/;
const AGE = /^(\d{1,5})([hdwmy])$/;
const SECONDS: Partial<Record<string, number>> = { h: 3600, d: 86_400, w: 604_800 };
const MONTHS: Partial<Record<string, number>> = { m: 1, y: 12 };

/** When a period starts, in seconds since the epoch. `taker` is the switch or field, and `now` is in milliseconds. */
export function startOfPeriod(text: string, taker: string, now: number): number {
  const [, count, unit = ''] = AGE.exec(text) ?? [];
  if (count) {
    const months = Number(count) * (MONTHS[unit] ?? 0);
    return monthsBefore(now, months) / 1000 - Number(count) * (SECONDS[unit] ?? 0);
  }
  const [, year, ...rest] = CALENDAR_PERIOD.exec(text) ?? [];
  const [month = '01', day = '01'] = rest.filter(Boolean).map((digits) => digits.padStart(2, '0'));
  const wall = new Date(`${year}-${month}-${day}T00:00:00Z`);
  if (year && wall.getUTCDate() === Number(day)) return clockAtWall(wall.getTime() / 1000, localZone);
  throw new Failure(
    `${taker} takes a date such as 2025, 2025-06 or 2025-06-15, or an age such as 30d, and not "${text}"`,
  );
}

/** A month before 31 March is the last day of February. */
function monthsBefore(now: number, months: number): number {
  const then = new Date(now);
  const day = then.getUTCDate();
  then.setUTCMonth(then.getUTCMonth() - months, 1);
  return then.setUTCDate(Math.min(day, daysInMonth(then.getUTCFullYear(), then.getUTCMonth())));
}
