import { dateAt, formatDate } from '../../dates/dates';
import { clockAtWall, namedZone, type Zone } from '../../dates/zones';
import { Failure, InternalError } from '../../system/errors';
import { windowsZones } from '../../system/libraries';
import { remembered } from '../../system/memo';
import { type Component, DAY, type Property, rawValues, rawValuesOf, writtenTime } from './values';
import { definedZone } from './zone-definitions';

/** A time of a calendar. If it cannot be placed, `clock` holds its wall-clock fields and `zone` says what is known. */
export interface Instant {
  clock: number;
  zone?: string;
  isDay: boolean;
}

/** Mozilla and others put a path before the name of an IANA zone. */
const ZONE_IN_PATH = /(Africa|America|Antarctica|Asia|Atlantic|Australia|Europe|Indian|Pacific)\/[\w/+-]+$/;

/** Places the times of one calendar. */
export class CalendarTimes {
  private readonly definitions: Map<string, Component>;
  /** A calendar's own definition counts before the name. */
  private readonly zoneOf: (name: string) => { zone: Zone | undefined } = remembered((name) => {
    const definition = this.definitions.get(name);
    return { zone: (definition && definedZone(definition)) ?? zoneCalled(name) };
  });

  constructor(calendar: Component) {
    this.definitions = new Map(
      calendar.getAllSubcomponents('vtimezone').map((each) => [String(rawValuesOf(each, 'tzid')[0]), each]),
    );
  }

  /** Each time that a property holds. `shift` is added on the wall clock, as the days of a duration are. */
  of(property: Property | null, shift: number = 0): Instant[] {
    const name = property?.getFirstParameter('tzid');
    return (property ? rawValues(property) : []).map((value) => this.place(value, name, shift));
  }

  /** Throws if the time is impossible, so that the calendar is shown as it was written. */
  place(value: unknown, zoneName?: string, shift: number = 0): Instant {
    const time = writtenTime(value);
    if (!time) throw new Failure('a time in it is impossible');
    const wall = time.wall + shift;
    if (time.isDay) return { clock: wall, zone: '', isDay: true };
    if (time.isUtc) return { clock: wall, isDay: false };
    const zone = zoneName ? this.zoneOf(zoneName).zone : undefined;
    return zone
      ? { clock: clockAtWall(wall, zone), isDay: false }
      : { clock: wall, zone: zoneName ? `(${zoneName})` : '', isDay: false };
  }
}

/** Such as "Mon, 02 Mar 2026 10:00 to 11:00 +0100", in local time. */
export function describeSpan(start: Instant, end: Instant = start): string {
  const from = fieldsOf(start);
  if (start.isDay) {
    const last = fieldsOf({ ...start, clock: Math.max(start.clock, end.clock - DAY) }).day;
    return `${from.day}${last === from.day ? '' : ` to ${last}`} (all day)`;
  }
  const to = fieldsOf(end);
  if (end.clock === start.clock) return describeInstant(start);
  const firstZone = from.zone === to.zone ? '' : ` ${from.zone}`;
  return `${from.day} ${from.time}${firstZone} to ${to.day === from.day ? '' : `${to.day} `}${to.time} ${to.zone}`.trimEnd();
}

export function describeInstant(instant: Instant): string {
  const { day, time, zone } = fieldsOf(instant);
  return instant.isDay ? day : `${day} ${time} ${zone}`.trimEnd();
}

/** "Mon, 02 Mar 2026 10:00:00 +0100" holds the day, the time and the zone at fixed places. */
function fieldsOf({ clock, zone }: Instant): { day: string; time: string; zone: string } {
  const text = formatDate(dateAt(clock, zone === undefined ? 'local' : 'utc'));
  return { day: text.slice(0, 16), time: text.slice(17, 22), zone: zone ?? text.slice(26) };
}

/** By an IANA name or one of Windows, such as "W. Europe Standard Time". */
function zoneCalled(written: string): Zone | undefined {
  const name = written.trim().replace(/^"|"$/g, '');
  const fromWindows = (): string | undefined =>
    windowsZones().find(
      (each) => each.territory === '001' && each.windowsName.toLowerCase() === name.toLowerCase(),
    )?.iana[0];
  for (const candidate of [() => ZONE_IN_PATH.exec(name)?.[0], fromWindows, () => name]) {
    try {
      const id = candidate();
      if (id) return namedZone(id);
    } catch (error) {
      if (error instanceof InternalError) throw error;
      // The database has no such zone, and the next reading of the name is tried.
    }
  }
  return undefined;
}
