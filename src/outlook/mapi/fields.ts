import { memoryRange } from '../../mime/bytes/source';
import { type CharsetOverride, decodeText } from '../../mime/charsets/charsets';
import { untilNul } from '../../system/words';
import { charsetOfCodePage, impliedCodePage } from './code-pages';
import { PROPERTY, type Properties, type PropertyName, TYPE, type Value, bytesOf, valueOf } from './item';

const SECONDS_FROM_1601_TO_1970 = 11_644_473_600;
/** Outlook's way to say "no date" is the year 4501. */
const LAST_REAL_TIME = Date.UTC(4000, 0) / 1000;
const HALF_A_DAY = 43_200;
const EASTERNMOST = 13.75 * 3600;
const UTF_16_CODE_PAGE = 1200;

/** What properties take over from the item around them, or at the top from the caller. */
export interface Surroundings {
  charset?: string;
  override: CharsetOverride;
}

/** Reads the properties of an item, a recipient or an attachment as text, numbers and times. */
export class Fields implements Surroundings {
  /** The charset of 8-bit strings. If it is unknown, they are treated like any text without a label. */
  readonly charset: string | undefined;
  readonly override: CharsetOverride;

  constructor(
    readonly properties: Properties,
    outer: Surroundings,
  ) {
    const stated = this.number(PROPERTY.codePage);
    const implied = impliedCodePage(this.number(PROPERTY.locale), this.number(PROPERTY.internetCodePage));
    this.charset =
      charsetOfCodePage(stated && stated !== UTF_16_CODE_PAGE ? stated : implied) ?? outer.charset;
    this.override = outer.override;
  }

  /** The first of the properties that has any text. */
  text(...properties: (number | PropertyName)[]): string {
    for (const property of properties) {
      const value = this.properties.get(property);
      if (!value) continue;
      const bytes = bytesOf(value);
      const text = untilNul(
        value.type === TYPE.unicode
          ? bytes.toString('utf16le')
          : decodeText(bytes, this.charset, this.override),
      );
      if (text !== '') return text;
    }
    return '';
  }

  number(property: number | PropertyName): number | undefined {
    const bytes = bytesOf(this.properties.get(property));
    return bytes.length > 0 ? bytes.readUIntLE(0, Math.min(bytes.length, 4)) : undefined;
  }

  isTrue(property: number | PropertyName): boolean {
    return ((this.number(property) ?? 0) & 0xff) !== 0;
  }

  /** The first of the properties that holds a time, in seconds since the epoch. */
  time(...properties: (number | PropertyName)[]): number | undefined {
    for (const property of properties) {
      const bytes = bytesOf(this.properties.get(property));
      const seconds = bytes.length < 8 ? 0 : Number(bytes.readBigUInt64LE() / 10_000_000n);
      const clock = seconds - SECONDS_FROM_1601_TO_1970;
      if (seconds > 0 && clock < LAST_REAL_TIME) return clock;
    }
    return undefined;
  }

  /** Such as "ipm.note", in lower case. */
  get messageClass(): string {
    return this.text(PROPERTY.messageClass).toLowerCase();
  }

  /** A .pst starts it with two control characters, which give the length of its "Re: ". */
  get subject(): string {
    return this.text(PROPERTY.subject).replace(/^\x01[^]/, '');
  }
}

/** A time in the form that `Fields.time` reads. */
export function timeValue(clock: number): Value {
  const bytes = Buffer.alloc(8);
  bytes.writeBigUInt64LE(BigInt(Math.max(0, clock + SECONDS_FROM_1601_TO_1970)) * 10_000_000n);
  return valueOf(TYPE.time, memoryRange(bytes));
}

/**
 * A day is stored as its midnight in the owner's zone, which is `offset` seconds ahead of UTC. Where that is not known,
 * it is taken to lie between Hawaii and New Zealand's summer. Exchange stores a birthday at 11:59 UTC.
 */
export function storedDay(clock: number, offset?: number): string {
  let shift = HALF_A_DAY;
  if (offset !== undefined) shift += offset;
  else if (clock % 900 === 0) shift = EASTERNMOST;
  return new Date((clock + shift) * 1000).toISOString().slice(0, 10);
}
