// Outlook's items, for the builders beside this file. None of them shares code with the product, and
// test/outlook/oracles.test.ts has olefile and readpst read what they write.
//
// An item is { properties, named, recipients, attachments }, and an attachment { properties, item, object }.
// Properties are keyed by number. `named` is a list of [set, id, value]. A value is a string, a number, a
// boolean, a Date, a Buffer, ansi(bytes), or a list of strings or Buffers.
import { numbers } from '../numbers';

export const SENT = new Date('2026-03-02T10:00:00Z');

export const ansi = (bytes) => ({ ansi: Buffer.from(bytes, 'latin1') });
export const note = (subject, more = {}, attachments = []) => ({
  properties: { 0x1a: 'IPM.Note', 0x37: subject, 0x39: SENT, ...more },
  attachments,
});
export const file = (name, content, more = {}) => ({
  properties: { 0x3705: 1, 0x3707: name, 0x3701: Buffer.from(content), ...more },
});
export const attached = (item) => ({ properties: { 0x3705: 5 }, item });

/** The type of [MS-OXCDATA] 2.11.1 and the bytes, which for several values are a list. */
export function encode(value) {
  if (Array.isArray(value)) return [0x1000 | encode(value[0])[0], value.map((each) => encode(each)[1])];
  if (typeof value === 'string') return [0x1f, Buffer.from(value, 'utf16le')];
  if (typeof value === 'number') return [3, numbers('4', value)];
  if (typeof value === 'boolean') return [11, numbers('4', Number(value))];
  if (value instanceof Date)
    return [0x40, numbers('8', (BigInt(value.getTime()) + 11644473600000n) * 10000n)];
  return value.ansi ? [0x1e, value.ansi] : [0x102, value];
}

export const rows = (properties) =>
  Object.entries(properties).map(([id, value]) => [Number(id), ...encode(value)]);
export const isFixed = (type) => type === 3 || type === 11 || type === 0x40;

/** The GUID of one of Outlook's sets of properties, such as 0x62002. */
export const guidOf = (set) => Buffer.concat([numbers('44', set, 0), Buffer.from('c000000000000046', 'hex')]);

/** Gives named properties their numbers, and writes the two streams that say so ([MS-PST] 2.4.7). */
export class NameMap {
  names = [];

  propertiesOf({ properties = {}, named = [] }) {
    const numbered = named.map(([set, id, value]) => {
      const index = this.names.findIndex((name) => name.set === set && name.id === id);
      return [0x8000 + (index < 0 ? this.names.push({ set, id }) - 1 : index), value];
    });
    return { ...properties, ...Object.fromEntries(numbered) };
  }

  get guids() {
    return Buffer.concat(this.names.map(({ set }) => guidOf(set)));
  }

  get entries() {
    return Buffer.concat(this.names.map(({ id }, index) => numbers('422', id, (index + 3) << 1, index)));
  }
}
