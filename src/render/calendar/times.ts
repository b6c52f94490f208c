import type ICAL from 'ical.js';
import { dateAt, formatDate } from '../../format/dates';
import { type Zone, clockAtWall, namedZone } from '../../format/zones';
import { InternalError } from '../../system/errors';
import { ical, windowsZones } from '../../system/libraries';

type Property = InstanceType<typeof ICAL.Property>;
type Time = InstanceType<typeof ICAL.Time>;

/** A time of a calendar. If it cannot be placed, `clock` holds its wall-clock fields and `zone` says what is known. */
export interface Instant {
  clock: number;
  zone?: string;
  isDay: boolean;
}

const DAY = 86_400;
/** Mozilla and others put a path before the name of an IANA zone. */
const ZONE_IN_PATH = /(Africa|America|Antarctica|Asia|Atlantic|Australia|Europe|Indian|Pacific)\/[\w/+-]+$/;

/** Each time that a property holds. `shift` is added on the wall clock, as the days of a duration are. */
export function instantsOf(property: Property | null, shift: number = 0): Instant[] {
  const name = property?.getFirstParameter('tzid');
  return (property?.getValues() ?? []).map((value: Time | { start: Time }) =>
    instantOf('start' in value ? value.start : value, name, shift),
  );
}

export function instantOf(given: Time, zoneName?: string, shift: number = 0): Instant {
  const time = given.clone().adjust(shift / DAY, 0, 0, 0);
  const wall = Date.UTC(time.year, time.month - 1, time.day, time.hour, time.minute, time.second) / 1000;
  if (time.isDate) return { clock: wall, zone: '', isDay: true };
  const { localTimezone, utcTimezone } = ical().Timezone;
  // A definition with no rules in it says nothing, so the name is all there is.
  const isDefined =
    time.zone === utcTimezone ||
    (time.zone !== localTimezone && time.zone.component?.getAllSubcomponents().length > 0);
  if (isDefined) return { clock: time.toUnixTime(), isDay: false };
  const zone = zoneName ? zoneCalled(zoneName) : undefined;
  return zone
    ? { clock: clockAtWall(wall, zone), isDay: false }
    : { clock: wall, zone: zoneName ? `(${zoneName})` : '', isDay: false };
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
