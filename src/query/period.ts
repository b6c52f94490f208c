import { clockAtWall, localZone } from '../format/zones';
import { Failure } from '../system/errors';

/** A year, a month or a day: 2025, 2025-06 or 2025-06-15. */
const CALENDAR_PERIOD = /^(\d{4})(?:-(\d\d)(?:-(\d\d))?)?$/;
const AGE = /^(\d{1,5})([hdwmy])$/;
const SECONDS: Partial<Record<string, number>> = { h: 3600, d: 86_400, w: 604_800 };

/** When the period that `-after` or `-before` names starts, in seconds since the epoch. */
export function startOfPeriod(text: string, switchName: string): number {
  const [, count, unit = ''] = AGE.exec(text) ?? [];
  if (count) {
    const then = new Date();
    then.setUTCMonth(then.getUTCMonth() - Number(count) * (unit === 'y' ? 12 : unit === 'm' ? 1 : 0));
    return then.getTime() / 1000 - Number(count) * (SECONDS[unit] ?? 0);
  }
  const [, year, month = '01', day = '01'] = CALENDAR_PERIOD.exec(text) ?? [];
  const wall = new Date(`${year}-${month}-${day}T00:00:00Z`);
  if (year && wall.getUTCDate() === Number(day)) return clockAtWall(wall.getTime() / 1000, localZone);
  throw new Failure(
    `-${switchName} takes a date such as 2025, 2025-06 or 2025-06-15, or an age such as 30d, and not "${text}"`,
  );
}
