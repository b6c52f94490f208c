// The time of a message. The kernel reads the standard form of a Date, and asks the engine about any other.
import { UTF8 } from '../protocol';
import { Buffer, output } from './buffer';
import { DASH, SPACE, ZERO, byteAt, codeOf, isDigit, isWordByte, skipWhiteSpace, startsWith } from './bytes';
import { isReadAsUtf8 } from './charsets';
import { valueEnd, valueStart } from './header';
import { localZoneAt, timeOfHeader } from './host';
import { Part } from './part';

const WEEKDAYS = 'SunMonTueWedThuFriSat';
const MONTHS = 'JanFebMarAprMayJunJulAugSepOctNovDec';
const DAY = 86_400;
const DAYS_IN_400_YEARS = 146_097;
/** From the first of March of the year 0 to the first of January 1970. */
const DAYS_BEFORE_EPOCH = 719_468;
const NO_NUMBER = -1;

/** The cursor, and the end of the field that it is in. */
let at: usize = 0;
let end: usize = 0;
/** Where the day of the latest standard date stands, and the offset of its zone. */
let dayStart: usize = 0;
let zoneOffset: f64 = 0;

/** In seconds since the epoch. It is NaN if the header has no time, or more than the header is needed to tell. */
export function timeOf(root: Part, isCut: bool): f64 {
  if (root.date) {
    at = valueStart(root.date);
    end = valueEnd(root.date);
    let time = standardTime();
    if (isNaN(time) && isReadAsUtf8(root.date, end, UTF8)) time = timeOfHeader(root.date, end);
    // A mailer with no date to give writes the start of 1970.
    if (time > DAY) return time;
  }
  return isCut ? NaN : timeOfHeader(root.start, root.end);
}

/** Appends the local day, such as 2025-06-15. */
export function appendDay(time: f64, target: Buffer): void {
  const days = (Math.floor((time + localZoneAt(time) * 60) / DAY) as i32) + DAYS_BEFORE_EPOCH;
  // Years are counted from March here, so that the leap day comes last.
  let year = (((days as i64) * 400) / DAYS_IN_400_YEARS) as i32;
  if (daysBeforeYear(year + 1) <= days) year++;
  const dayOfYear = days - daysBeforeYear(year);
  const month = (5 * dayOfYear + 2) / 153;
  target.appendNumber(month < 10 ? year : year + 1);
  target.push(DASH);
  target.appendNumber(month < 10 ? month + 3 : month - 9, 2, ZERO);
  target.push(DASH);
  target.appendNumber(dayOfYear - daysBeforeMonth(month) + 1, 2, ZERO);
}

/** Appends a Date of the standard form as `formatDate` writes it. Returns false for any other. */
export function appendStandardDate(field: usize): bool {
  at = valueStart(field);
  end = valueEnd(field);
  const start = skipWhiteSpace(at, end);
  if (isNaN(standardTime())) return false;
  if (dayStart > start) output.append(start, start + 'Mon, '.length);
  const hasTwoDigits = isDigit(byteAt(dayStart + 1));
  if (!hasTwoDigits) output.push(ZERO);
  const zone = dayStart + (hasTwoDigits ? 2 : 1) + ' Mar 2026 10:00:00 '.length;
  output.append(dayStart, zone);
  if (zoneOffset == 0) output.appendAscii('+0000');
  else output.append(zone, zone + '+0100'.length);
  return true;
}

/** Reads "Mon, 2 Mar 2026 10:00:00 +0100", as `STANDARD` in dates/parse-date.ts does. */
function standardTime(): f64 {
  skipBlanks();
  if (nameIn(WEEKDAYS) != NO_NUMBER) {
    if (!skip(', ')) return NaN;
    skipBlanks();
  }
  dayStart = at;
  const day = numberBefore(isDigit(byteAt(at + 1)) ? 2 : 1, ' ');
  const month = nameIn(MONTHS);
  if (month == NO_NUMBER || !skip(' ')) return NaN;
  const year = numberBefore(4, ' ');
  const hour = numberBefore(2, ':');
  const minute = numberBefore(2, ':');
  const second = numberBefore(2, ' ');
  const isTime = isBelow(hour, 24) && isBelow(minute, 60) && isBelow(second, 60);
  if (!isTime || year < 1000 || year > 2999) return NaN;
  const days = daysBefore(year, month) + day - 1;
  if (day < 1 || days >= daysBefore(year, month + 1)) return NaN;
  zoneOffset = zoneInSeconds();
  return (days as f64) * DAY + (hour * 3600 + minute * 60 + second) - zoneOffset;
}

function zoneInSeconds(): f64 {
  if (skip('GMT') || skip('UTC') || skip('UT')) return at == end ? 0 : NaN;
  const isEast = skip('+');
  if (!isEast && !skip('-')) return NaN;
  const hours = numberBefore(2, '');
  const minutes = numberBefore(2, '');
  if (!isBelow(hours, 24) || !isBelow(minutes, 60) || (at < end && isWordByte(byteAt(at)))) return NaN;
  return (hours * 60 + minutes) * (isEast ? 60 : -60);
}

/** The days from the epoch to the start of a month, which counts from 0 for January up to 12. */
function daysBefore(year: i32, month: i32): i32 {
  const isEarly = month < 2;
  return (
    daysBeforeYear(isEarly ? year - 1 : year) +
    daysBeforeMonth(isEarly ? month + 10 : month - 2) -
    DAYS_BEFORE_EPOCH
  );
}

function daysBeforeYear(yearFromMarch: i32): i32 {
  return yearFromMarch * 365 + yearFromMarch / 4 - yearFromMarch / 100 + yearFromMarch / 400;
}

/** From March on, every five months have 153 days. */
function daysBeforeMonth(monthFromMarch: i32): i32 {
  return (153 * monthFromMarch + 2) / 5;
}

function isBelow(value: i32, limit: i32): bool {
  return value >= 0 && value < limit;
}

/** Reads one of the names of three letters, and returns its number. */
function nameIn(names: string): i32 {
  for (let index = 0; at + 3 <= end && index < names.length; index += 3) {
    let letters = 0;
    while (letters < 3 && byteAt(at + letters) == codeOf(names, index + letters)) letters++;
    if (letters < 3) continue;
    at += 3;
    return index / 3;
  }
  return NO_NUMBER;
}

function numberBefore(digits: i32, separator: string): i32 {
  let value = 0;
  for (let index = 0; index < digits; index++) {
    if (at == end || !isDigit(byteAt(at))) return NO_NUMBER;
    value = value * 10 + (byteAt(at++) - ZERO);
  }
  return skip(separator) ? value : NO_NUMBER;
}

function skip(text: string): bool {
  if (!startsWith(at, end, text)) return false;
  at += text.length;
  return true;
}

function skipBlanks(): void {
  while (at < end && byteAt(at) == SPACE) at++;
}
