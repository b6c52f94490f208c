// The values of a calendar as they are written. ical.js does the parsing, but none of the arithmetic, since its loops have no bounds.
import type ICAL from 'ical.js';
import { daysInMonth } from '../../dates/dates';

export type Component = InstanceType<typeof ICAL.Component>;
export type Property = InstanceType<typeof ICAL.Property>;

export const DAY = 86_400;
/** As jCal has them (RFC 7265). */
const DATE_TIME = /^(\d{4})-(\d\d)-(\d\d)(?:T(?:(\d\d):(\d\d):(\d\d)(Z)?|::))?$/;
const DURATION = /^([+-])?P(?:(\d+)W)?(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:(\d+)S)?)?$/;
const MAX_DURATION = 1000 * 365 * DAY;

export interface WrittenTime {
  /** Its fields, read as if they were UTC. */
  wall: number;
  isDay: boolean;
  isUtc: boolean;
}

export function rawValuesOf(component: Component, name: string): unknown[] {
  return component.getAllProperties(name).flatMap(rawValues);
}

/** In jCal, the values follow the name, the parameters and the type. */
export function rawValues(property: Property): unknown[] {
  return (property.toJSON() as unknown[]).slice(3);
}

/** Of a period, its start. Undefined for a time that is impossible. */
export function writtenTime(value: unknown): WrittenTime | undefined {
  const match = DATE_TIME.exec(String(Array.isArray(value) ? value[0] : value));
  if (!match) return undefined;
  const [year = 0, month = 0, day = 0, hour = 0, minute = 0, second = 0] = match
    .slice(1, 7)
    .map((digits) => Number(digits ?? 0));
  if (
    year < 100 ||
    month < 1 ||
    month > 12 ||
    day < 1 ||
    day > daysInMonth(year, month - 1) ||
    hour > 24 ||
    minute > 59
  )
    return undefined;
  return {
    wall: Date.UTC(year, month - 1, day, hour, minute, second) / 1000,
    isDay: match[4] === undefined,
    isUtc: match[7] !== undefined,
  };
}

/** Both in seconds. The days of a duration are those of the calendar, and the rest is real time. */
export function writtenDuration(value: unknown): { days: number; rest: number } | undefined {
  const match = DURATION.exec(String(value));
  if (!match) return undefined;
  const sign = match[1] === '-' ? -1 : 1;
  const [weeks = 0, days = 0, hours = 0, minutes = 0, seconds = 0] = match
    .slice(2)
    .map((digits) => Number(digits ?? 0));
  const length = {
    days: sign * (weeks * 7 + days) * DAY,
    rest: sign * (hours * 3600 + minutes * 60 + seconds),
  };
  return Math.abs(length.days + length.rest) <= MAX_DURATION ? length : undefined;
}
