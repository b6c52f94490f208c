import {
  MONTHS,
  type MailDate,
  WEEKDAYS,
  clockOf,
  dateAt,
  formatDate,
  formatZone,
  isLocalDaylight,
  wallClock,
} from '../../dates/dates';
import { type FormatFunction, action, numberOf, stringOf } from './function';

const DAY = 86_400_000;

export const DATE_FUNCTIONS: Record<string, FormatFunction> = {
  nodate: numberOf('component', (machine, name) => Number(!machine.date(name))),
  sec: dateNumber((date) => date.second),
  min: dateNumber((date) => date.minute),
  hour: dateNumber((date) => date.hour),
  wday: dateNumber(weekdayOf),
  sday: dateNumber((date) => Number(date.weekday !== undefined)),
  mday: dateNumber((date) => date.day),
  yday: dateNumber((date) => Math.floor((wallClock(date).getTime() - Date.UTC(date.year, 0)) / DAY)),
  mon: dateNumber((date) => date.month + 1),
  year: dateNumber((date) => date.year),
  zone: dateNumber((date) => (date.offset ?? 0) - (isDaylight(date) ? 60 : 0)),
  szone: dateNumber((date) => (date.offset === undefined ? -1 : 1), -1),
  dst: dateNumber((date) => Number(isDaylight(date))),
  clock: dateNumber(clockOf, -1),
  rclock: dateNumber((date) => Math.floor(Date.now() / 1000) - clockOf(date)),
  day: dateString((date) => WEEKDAYS[weekdayOf(date)]?.slice(0, 3)),
  weekday: dateString((date) => WEEKDAYS[weekdayOf(date)]),
  month: dateString((date) => MONTHS[date.month]?.slice(0, 3)),
  lmonth: dateString((date) => MONTHS[date.month]),
  tzone: dateString((date) => formatZone(date.offset ?? 0)),
  tws: dateString(formatDate),
  pretty: dateString(formatDate),
  date2local: conversion('local'),
  date2gmt: conversion('utc'),
};

/** As in nmh, a numeric zone is taken to be on summer time when ours is. */
function isDaylight(date: MailDate): boolean {
  return date.isDaylight ?? isLocalDaylight(clockOf(date));
}

function weekdayOf(date: MailDate): number {
  return date.weekday ?? wallClock(date).getUTCDay();
}

function dateNumber(read: (date: MailDate) => number, withoutDate: number = 0): FormatFunction {
  return numberOf('component', (machine, name) => {
    const date = machine.date(name);
    return date ? read(date) : withoutDate;
  });
}

function dateString(read: (date: MailDate) => string | undefined): FormatFunction {
  return stringOf('component', (machine, name) => {
    const date = machine.date(name);
    return (date && read(date)) ?? '';
  });
}

function conversion(zone: 'local' | 'utc'): FormatFunction {
  return action('component', (machine, name) => {
    const date = machine.date(name);
    if (date) machine.setDate(name, dateAt(clockOf(date), zone));
  });
}
