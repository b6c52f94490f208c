// Header fields on their way to the user. What is too long is cut, and a note on the part says so.
import { MAX_SHOWN_FIELD, MAX_SHOWN_FIELDS } from '../limits';
import { type Header, fieldValue, fieldValues, forEachField } from './header';

/** A part, as far as it matters here. */
interface Holder {
  header: Header;
  headerCut: string | undefined;
}

/** The value of the first field called `name`. */
export function shownValue(part: Holder, name: string): string | undefined {
  const value = fieldValue(part.header, name);
  return value === undefined || value.length <= MAX_SHOWN_FIELD
    ? value
    : cut(part, name, value, MAX_SHOWN_FIELD);
}

/** The values of all the fields called `name`. */
export function shownValues(part: Holder, name: string): string[] {
  const values: string[] = [];
  let room = MAX_SHOWN_FIELD;
  for (const value of fieldValues(part.header, name)) {
    if (value.length > room) return [...values, cut(part, name, value, room)].filter(Boolean);
    values.push(value);
    room -= value.length + name.length;
  }
  return values;
}

/** Passes each field to `visit`, in order. */
export function forEachShownField(part: Holder, visit: (name: string, value: string) => void): void {
  // No header this short can pass either limit.
  if (part.header.text.length <= MAX_SHOWN_FIELDS) return forEachField(part.header, visit);
  const rooms = new Map<string, number>();
  let count = 0;
  forEachField(part.header, (name, value) => {
    if (++count > MAX_SHOWN_FIELDS) {
      part.headerCut ??= 'its header has more fields than the limit of 10,000, so only those are shown';
      return;
    }
    const key = name.toLowerCase();
    const room = rooms.get(key) ?? MAX_SHOWN_FIELD;
    rooms.set(key, room - value.length);
    const shown = value.length <= room ? value : cut(part, name, value, room);
    if (shown !== '' || value === '') visit(name, shown);
  });
}

/** The parameters of the field called `name`. */
export function shownParameters(
  part: Holder,
  name: string,
  parameters: Map<string, string>,
): [string, string][] {
  const shown: [string, string][] = [];
  let room = MAX_SHOWN_FIELD;
  for (const [attribute, value] of parameters) {
    room -= attribute.length;
    if (value.length > room) return [...shown, [attribute, cut(part, name, value, room)]];
    shown.push([attribute, value]);
    room -= value.length;
  }
  return shown;
}

/** It is cut after an address or a word, since half an address would be a false one. */
function cut(part: Holder, name: string, value: string, room: number): string {
  part.headerCut ??= `its field "${name.toLowerCase()}" is longer than the limit of 256 KB, so only its start is shown`;
  const start = value.slice(0, Math.max(room, 0));
  const end = [',', ' '].map((separator) => start.lastIndexOf(separator)).find((index) => index > room / 2);
  return start.slice(0, end ?? (room > MAX_SHOWN_FIELD / 2 ? room : 0));
}
