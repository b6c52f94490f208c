// The time zone of an appointment ([MS-OXOCAL] 2.2.1.39 and 2.2.1.41), and the same as a VTIMEZONE.
import { daysInMonth } from '../../../dates/dates';
import { ByteReader } from '../../byte-reader';
import { unlessDamaged } from '../../damage';
import type { Fields } from '../fields';
import { type PropertyName, bytesOf } from '../item';
import { compactTime } from './content-lines';

export interface EventZone {
  name: string;
  /** In seconds ahead of UTC. */
  standard: number;
  daylight?: { offset: number; starts: Change; ends: Change };
}

/** Such as the last Sunday of March at 02:00. The last `week` is 5. */
interface Change {
  month: number;
  weekday: number;
  week: number;
  seconds: number;
}

export const WEEKDAY_CODES = ['SU', 'MO', 'TU', 'WE', 'TH', 'FR', 'SA'];
const STRUCTURE: PropertyName = [0x62002, 0x8233];
const DESCRIPTION: PropertyName = [0x62002, 0x8234];
/** The properties that define the zone of a series, and the zone of its start. */
const DEFINITIONS: PropertyName[] = [
  [0x62002, 0x8260],
  [0x62002, 0x825e],
];
const RULE_SIZE = 66;
const IS_IN_EFFECT = 2;

export function zoneOfEvent(fields: Fields): EventZone | undefined {
  const structure = bytesOf(fields.properties.get(STRUCTURE));
  const [definition] = DEFINITIONS.map((name) => bytesOf(fields.properties.get(name))).filter(
    (bytes) => bytes.length > 0,
  );
  const defined = definition && unlessDamaged(() => definedZone(definition));
  if (structure.length < 48) return defined;
  return zoneFrom(
    defined?.name ?? fields.text(DESCRIPTION),
    structure,
    structure.subarray(14),
    structure.subarray(32),
  );
}

export function fixedZone(offset: number): EventZone {
  return { name: `UTC${offsetText(offset)}`, standard: offset };
}

/** The offset that holds at a time on the zone's own clocks. */
export function offsetAtWall({ standard, daylight }: EventZone, wall: number): number {
  if (!daylight) return standard;
  const year = new Date(wall * 1000).getUTCFullYear();
  const start = onset(daylight.starts, year);
  const end = onset(daylight.ends, year);
  return (start < end ? wall >= start && wall < end : wall >= start || wall < end)
    ? daylight.offset
    : standard;
}

export function zoneLines({ name, standard, daylight }: EventZone): string[] {
  const observance = (kind: string, from: number, to: number, change?: Change): string[] => [
    `BEGIN:${kind}`,
    `DTSTART:${compactTime(change ? onset(change, 1970) : 0)}`,
    change
      ? `RRULE:FREQ=YEARLY;BYMONTH=${change.month};BYDAY=${change.week === 5 ? -1 : change.week}${WEEKDAY_CODES[change.weekday]}`
      : '',
    `TZOFFSETFROM:${offsetText(from)}`,
    `TZOFFSETTO:${offsetText(to)}`,
    `END:${kind}`,
  ];
  return [
    'BEGIN:VTIMEZONE',
    `TZID:${name}`,
    ...observance('STANDARD', daylight?.offset ?? standard, standard, daylight?.ends),
    ...(daylight ? observance('DAYLIGHT', standard, daylight.offset, daylight.starts) : []),
    'END:VTIMEZONE',
  ];
}

function definedZone(definition: Buffer): EventZone | undefined {
  const reader = new ByteReader(definition, 6);
  const name = reader.counted(2, 2).toString('utf16le');
  const rules = Array.from({ length: reader.number(2) }, () => reader.take(RULE_SIZE));
  const rule = rules.find((each) => each.readUInt16LE(4) & IS_IN_EFFECT) ?? rules.at(-1);
  return rule && zoneFrom(name, rule.subarray(22), rule.subarray(34), rule.subarray(50));
}

/** `biases` are the minutes behind UTC, and what standard and daylight time add to that. */
function zoneFrom(
  title: string,
  biases: Buffer,
  toStandard: Buffer,
  toDaylight: Buffer,
): EventZone | undefined {
  const offsetWith = (at: number): number => -60 * (biases.readInt32LE(0) + biases.readInt32LE(at));
  const standard = offsetWith(4);
  const offset = offsetWith(8);
  if (Math.max(Math.abs(standard), Math.abs(offset)) >= 86_400) return undefined;
  const ends = changeIn(toStandard);
  const starts = changeIn(toDaylight);
  const name = title.replace(/[^\p{L}\d ()+./-]/gu, '').trim() || fixedZone(standard).name;
  return { name, standard, daylight: starts && ends && { offset, starts, ends } };
}

/** From a SYSTEMTIME, whose month is 0 in a zone without daylight time. */
function changeIn(time: Buffer): Change | undefined {
  const [month = 0, weekday = 0, week = 0, hour = 0, minute = 0] = [2, 4, 6, 8, 10].map((at) =>
    time.readUInt16LE(at),
  );
  const isValid = month >= 1 && month <= 12 && weekday <= 6 && week >= 1 && week <= 5;
  return isValid ? { month, weekday, week, seconds: hour * 3600 + minute * 60 } : undefined;
}

function onset({ month, weekday, week, seconds }: Change, year: number): number {
  const first = 1 + ((weekday - new Date(Date.UTC(year, month - 1, 1)).getUTCDay() + 7) % 7);
  const day = first + 7 * (week - 1);
  return Date.UTC(year, month - 1, day > daysInMonth(year, month - 1) ? day - 7 : day) / 1000 + seconds;
}

function offsetText(offset: number): string {
  return `${offset < 0 ? '-' : '+'}${compactTime(Math.abs(offset)).slice(9, 13)}`;
}
