// The names that mailers write for time zones. One with several meanings, such as IST, is left out.
/** By their minutes east of UTC. Those of North America are the ones of RFC 5322, 4.3. */
const STANDARD: Record<number, string> = {
  [-600]: 'hst',
  [-540]: 'akst',
  [-480]: 'pst',
  [-420]: 'mst',
  [-360]: 'cst',
  [-300]: 'est',
  [-240]: 'ast',
  [-210]: 'nst',
  [-180]: 'brt art',
  0: 'ut utc gmt z wet',
  60: 'cet met mez wat',
  120: 'eet sast cat',
  180: 'msk eat',
  300: 'pkt',
  420: 'ict wib',
  480: 'hkt sgt awst pht myt',
  540: 'jst kst',
  570: 'acst',
  600: 'aest',
  720: 'nzst',
};
const DAYLIGHT: Record<number, string> = {
  [-480]: 'akdt',
  [-420]: 'pdt',
  [-360]: 'mdt',
  [-300]: 'cdt',
  [-240]: 'edt',
  [-180]: 'adt',
  [-150]: 'ndt',
  [-120]: 'brst',
  60: 'bst west',
  120: 'cest mest mesz metdst',
  180: 'eest',
  240: 'msd',
  630: 'acdt',
  660: 'aedt',
  780: 'nzdt',
};
/** As Windows spells out those of North America. */
const SPELLED_OUT = /\b(?:([ecmp])(?:astern|entral|ountain|acific)) (?:([sd])(?:tandard|aylight)) time\b/;

export interface NamedZone {
  offset: number;
  isDaylight: boolean;
}

/** The first zone that `text`, which is in lower case, has the name of. */
export function zoneNamedIn(text: string): NamedZone | undefined {
  const names: string[] = text.replace(SPELLED_OUT, '$1$2t').match(/[a-z]+/g) ?? [];
  for (const name of names) {
    const standard = offsetIn(STANDARD, name);
    const daylight = offsetIn(DAYLIGHT, name);
    if (daylight !== undefined) return { offset: daylight, isDaylight: true };
    // Old Unix writes "MET DST".
    const isDaylight = names.includes('dst');
    if (standard !== undefined) return { offset: standard + (isDaylight ? 60 : 0), isDaylight };
  }
  return undefined;
}

function offsetIn(table: Record<number, string>, name: string): number | undefined {
  const [offset] = Object.entries(table).find(([, names]) => ` ${names} `.includes(` ${name} `)) ?? [];
  return offset === undefined ? undefined : Number(offset);
}
