// Reads the dates that mailers write. What is impossible, or cannot be made out, is no date.
import { once } from '../system/memo';
import { daysInMonth, type MailDate, MONTHS, SHORT_MONTHS, SHORT_WEEKDAYS, WEEKDAYS } from './dates';
import { zoneNamedIn } from './zone-names';

/** The form of nearly all mail, which is read many times faster than the others. */
const STANDARD =
  /^\s*(?:(\w{3}), +)?(0?[1-9]|[12]\d|3[01]) (\w{3}) ([12]\d{3}) (\d\d):(\d\d):(\d\d) (?:([+-]\d{4})\b|(?:GMT|UTC?)\s*$)/;
/** The form of a `From ` line that has a zone, as Gmail writes it. */
const CTIME = /^\s*(\w{3}) (\w{3}) +(0?[1-9]|[12]\d|3[01]) (\d\d):(\d\d):(\d\d) ([+-]\d{4}) ([12]\d{3})\s*$/;
const TIME = /(?<![\d+:-])(\d\d?):(\d\d?)(?::(\d\d?))?(?:[.,]\d+)?(?!\d)(?:\s*([ap])\.?m\b)?/;
/** Such as "2025 10.30.00", as some of Europe writes a time. */
const DOTTED_TIME = /(?<=\d{4} +)(\d\d?)\.(\d\d)(?:\.(\d\d))?(?= |$)/;
/** ISO 8601 without its separators, such as 20250630T103000Z. */
const COMPACT = /^\s*(\d{4})(\d\d)(\d\d)(?:[t ]?(\d\d)(\d\d)(\d\d))?(?!\d)/;
const NUMERIC_ZONE = /([+-])(?:(\d\d?):?(\d\d)|(\d\d?))\b/;
/** Stands where the time has been taken out. */
const TIME_WAS_HERE = '|';
const WORD = String.raw`(?<word>[a-z\xe0-\xff]{3,})\.?`;
const DAY = String.raw`(?<day>\d\d?)(?:st|nd|rd|th)?`;
const YEAR = String.raw`(?<year>\d{2,4})(?!\d)`;
const GAP = '[ ,./-]*';
/** The first that matches decides. Numbers alone are in American order, unless dots or their sizes say otherwise. */
const DAY_FORMS = [
  String.raw`(?<year>\d{4})${GAP}${WORD}${GAP}${DAY}(?!\d)`,
  String.raw`${DAY}${GAP}(?:(?:de|of) )?${WORD}${GAP}(?:de )?${YEAR}`,
  String.raw`(?<![a-z])${WORD}${GAP}${DAY}\D+${YEAR}`,
  String.raw`${DAY}${GAP}${WORD}${GAP}\|\D*${YEAR}`,
  String.raw`(?<year>\d{4}|3[2-9]|[4-9]\d)[^\d|]{1,3}(?<month>\d\d?)[^\d|]{1,3}${DAY}(?!\d)`,
  String.raw`${DAY}\. ?(?<month>\d\d?)\. ?${YEAR}`,
  String.raw`(?<month>0?\d|1[0-2])[ /-]${DAY}[ ,/-]+${YEAR}`,
  String.raw`${DAY}[ /-](?<month>\d\d?)[ /-]${YEAR}`,
];
const dayPatterns = once(() => DAY_FORMS.map((form) => new RegExp(`(?<!\\d)${form}`)));
/** How the months start in the languages of Western Europe, where that differs from English. */
const OTHER_MONTHS =
  'janv|ene|gen|j\xe4n f[e\xe9]v m[a\xe4]r[szt]|m\xe4r|mrz|mrt|maa avr|abr mai|mag|mei|mayo juin|giu|jun[ihe] juil|lug|jul[ih] ao[u\xfb]|ago se[pt] okt|ott|out nov dez|d[e\xe9i]c';

/** Reads RFC 5322 dates, and the ctime, ISO 8601 and numeric forms that mailers also write. */
export function parseDate(field: string): MailDate | undefined {
  const standard = STANDARD.exec(field) ?? inStandardOrder(CTIME.exec(field));
  if (!standard) return parseLoosely(field);
  const month = SHORT_MONTHS.indexOf(standard[3] ?? '');
  const weekday = standard[1] === undefined ? undefined : SHORT_WEEKDAYS.indexOf(standard[1]);
  if (month < 0 || weekday === -1) return parseLoosely(field);
  const zone = Number(standard[8] ?? 0);
  return ifPossible({
    year: Number(standard[4]),
    month,
    day: Number(standard[2]),
    hour: Number(standard[5]),
    minute: Number(standard[6]),
    second: Number(standard[7]),
    weekday,
    offset: minutesOf(Math.trunc(zone / 100), zone % 100),
    isDaylight: standard[8] === undefined ? false : undefined,
  });
}

/** The groups of `CTIME` in the order of those of `STANDARD`. */
function inStandardOrder(ctime: RegExpExecArray | null): (string | undefined)[] | undefined {
  if (!ctime) return undefined;
  return [ctime[0], ctime[1], ctime[3], ctime[2], ctime[8], ctime[4], ctime[5], ctime[6], ctime[7]];
}

export function parseLoosely(field: string): MailDate | undefined {
  // The caller decodes encoded words. Read as they stand, their digits would make a false date.
  if (field.includes('=?')) return undefined;
  const whole = field.slice(0, 200).toLowerCase().replace(/\s+/g, ' ');
  const text = whole
    .replace(/\([^)]*\)/g, ' ')
    .replace(
      COMPACT,
      (_, year: string, month: string, day: string, hour?: string, minute?: string, second?: string) =>
        `${year}-${month}-${day} ${hour ? `${hour}:${minute}:${second}` : ''}`,
    )
    .replace(/(\d)t(\d)/, '$1 $2')
    .replace(DOTTED_TIME, (time) => time.replaceAll('.', ':'));
  const time = TIME.exec(text);
  const after = time ? text.slice(time.index + time[0].length) : '';
  const numericZone = NUMERIC_ZONE.exec(after);
  const rest = time ? text.slice(0, time.index) + TIME_WAS_HERE + after.replace(NUMERIC_ZONE, ' ') : text;
  const day = dayIn(rest);
  if (!day) return undefined;
  const weekday = indexOfName(WEEKDAYS, rest.match(/[a-z]{3,}/g) ?? []);
  if (!time)
    return ifPossible({
      ...day,
      hour: 0,
      minute: 0,
      second: 0,
      weekday,
      offset: undefined,
      isDaylight: false,
      lacksTime: true,
    });
  // A name in a comment counts only if nothing else gives the zone.
  const named = numericZone
    ? undefined
    : zoneNamedIn(`${after} ${whole.match(/\([^)]*\)/g)?.join('') ?? ''}`);
  const hour = Number(time[1]);
  return ifPossible({
    ...day,
    hour: time[4] && hour <= 12 ? (hour % 12) + (time[4] === 'p' ? 12 : 0) : hour,
    minute: Number(time[2]),
    second: Number(time[3] ?? 0),
    weekday,
    offset: numericZone ? offsetOf(numericZone) : named?.offset,
    isDaylight: numericZone ? undefined : (named?.isDaylight ?? false),
  });
}

function dayIn(text: string): Pick<MailDate, 'year' | 'month' | 'day'> | undefined {
  for (const pattern of dayPatterns()) {
    const groups = pattern.exec(text)?.groups;
    if (!groups) continue;
    const month = groups.word === undefined ? Number(groups.month) - 1 : monthCalled(groups.word);
    // The word before a numeric date may be its weekday.
    if (month === undefined && indexOfName(WEEKDAYS, [groups.word ?? '']) !== undefined) continue;
    if (month === undefined) return undefined;
    let year = Number(groups.year);
    // Mailers have written the year 2002 as 02 and as 102.
    if (year < 70) year += 2000;
    else if (year < 1000) year += 1900;
    return { year, month, day: Number(groups.day) };
  }
  return undefined;
}

function monthCalled(word: string): number | undefined {
  const english = indexOfName(MONTHS, [word]);
  const other =
    english ?? OTHER_MONTHS.split(' ').findIndex((starts) => new RegExp(`^(${starts})`).test(word));
  return other < 0 ? undefined : other;
}

function indexOfName(fullNames: string[], words: string[]): number | undefined {
  const index = fullNames.findIndex((full) => words.some((word) => full.toLowerCase().startsWith(word)));
  return index < 0 ? undefined : index;
}

function offsetOf([, sign, hours, minutes = '0', bareHours]: RegExpExecArray): number {
  return (sign === '-' ? -1 : 1) * minutesOf(Number(hours ?? bareHours), Number(minutes)) || 0;
}

/** More minutes than an hour has make an offset that `ifPossible` refuses. */
function minutesOf(hours: number, minutes: number): number {
  return Math.abs(minutes) < 60 ? hours * 60 + minutes || 0 : 24 * 60;
}

function ifPossible(date: MailDate): MailDate | undefined {
  const { year, month, day, hour, minute, second, offset = 0 } = date;
  const isDay = month >= 0 && month < 12 && day >= 1 && (day <= 28 || day <= daysInMonth(year, month));
  return isDay && hour < 24 && minute < 60 && second <= 60 && Math.abs(offset) < 24 * 60 ? date : undefined;
}
