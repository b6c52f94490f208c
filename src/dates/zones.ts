// Offsets from UTC. Node knows the zones of the IANA database, but not a POSIX TZ that spells out its own rules.
import { remembered } from '../system/memo';

/** Gives the minutes east of UTC at a time in seconds since the epoch. */
export type Zone = (clock: number) => number;

const NAME = '(?:<[^>]+>|[A-Za-z]{3,})';
const TIME = '([+-]?\\d{1,3}(?::\\d\\d?){0,2})';
const RULE = `(M\\d\\d?\\.\\d\\.\\d|J?\\d{1,3})(?:/${TIME})?`;
/** Such as "CET-1CEST,M3.5.0,M10.5.0/3" or "JST-9". */
const POSIX_ZONE = `^${NAME}${TIME}(?:(${NAME})${TIME}?(?:,${RULE},${RULE})?)?$`;
/** These look the same, but are zones of the database, with their history. */
const NAMED_LIKE_POSIX = ['EST5EDT', 'CST6CDT', 'MST7MDT', 'PST8PDT'];
const DAY = 86_400;

const zoneForSetting = remembered(
  (setting): Zone => posixZone(setting) ?? ((clock) => -new Date(clock * 1000).getTimezoneOffset()),
);

export function localZone(clock: number): number {
  return localZoneNow()(clock);
}

/** The local zone as it is now. The result is quicker to ask, since it does not look at TZ again. */
export function localZoneNow(): Zone {
  return zoneForSetting(process.env.TZ ?? '');
}

/** Throws if the database has no such zone. */
export const namedZone = remembered((timeZone): Zone => {
  const format = new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset' });
  return (clock) => {
    const [, offset = '0'] = /GMT([+-][\d:]+)/.exec(format.format(clock * 1000)) ?? [];
    return secondsIn(offset) / 60;
  };
});

/**
 * When the clocks of a zone show `wall`, which is given as if it were UTC. As RFC 5545 has it, a time that occurs
 * twice is the first, and one that is skipped has the offset from before the change.
 */
export function clockAtWall(wall: number, zone: Zone): number {
  const before = zone(wall - DAY);
  const after = zone(wall + DAY);
  const holds = (offset: number): boolean => zone(wall - offset * 60) === offset;
  return wall - (holds(before) || !holds(after) ? before : after) * 60;
}

function posixZone(text: string): Zone | undefined {
  const match =
    /\d/.test(text) && !NAMED_LIKE_POSIX.includes(text) ? new RegExp(POSIX_ZONE).exec(text) : null;
  if (!match) return undefined;
  const [
    ,
    west = '0',
    summerName,
    summerWest,
    first = 'M3.2.0',
    firstTime = '2',
    last = 'M11.1.0',
    lastTime = '2',
  ] = match;
  const winter = -secondsIn(west);
  const summer = summerWest === undefined ? winter + 3600 : -secondsIn(summerWest);
  if (summerName === undefined) return () => winter / 60;
  return (clock) => {
    const year = new Date((clock + winter) * 1000).getUTCFullYear();
    const start = dayOf(first, year) + secondsIn(firstTime) - winter;
    const end = dayOf(last, year) + secondsIn(lastTime) - summer;
    const isSummer = start < end ? clock >= start && clock < end : clock >= start || clock < end;
    return (isSummer ? summer : winter) / 60;
  };
}

/** "M3.5.0" is the last Sunday of March. "J60" is always the first of March, and a bare number counts from 0. */
function dayOf(rule: string, year: number): number {
  const [number = 0, week = 0, weekday = 0] = rule.replace(/^[MJ]/, '').split('.').map(Number);
  if (rule.startsWith('J'))
    return (number < 60 ? Date.UTC(year, 0, number) : Date.UTC(year, 2, number - 59)) / 1000;
  if (!rule.startsWith('M')) return Date.UTC(year, 0, number + 1) / 1000;
  const day = 1 + ((weekday - new Date(Date.UTC(year, number - 1, 1)).getUTCDay() + 7) % 7) + 7 * (week - 1);
  const length = new Date(Date.UTC(year, number, 0)).getUTCDate();
  return Date.UTC(year, number - 1, day > length ? day - 7 : day) / 1000;
}

function secondsIn(time: string): number {
  const [hours = 0, minutes = 0, seconds = 0] = time.replace(/^[+-]/, '').split(':').map(Number);
  return (time.startsWith('-') ? -1 : 1) * (hours * 3600 + minutes * 60 + seconds);
}
