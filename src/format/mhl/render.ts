import type { Palette } from '../../system/terminal/colour';
import { textWidth } from '../../system/terminal/columns';
import { type Address, splitAddresses } from '../addresses';
import { compileFormat } from '../mh-format/compile';
import type { FormatServices } from '../mh-format/machine';
import type { Form, Item } from './form';
import { Page, type Wrapping } from './page';

/** A header field: everything after its colon, folds kept, without the last newline. */
export interface MhlField {
  name: string;
  value: string;
}

export interface MhlMessage {
  name: string;
  fields: MhlField[];
  body?: string;
}

export interface MhlServices extends FormatServices {
  width: number;
  palette: Palette;
  /** Passes a body through `formatproc`. */
  filter(body: string, args: string[]): string;
}

/** One thing to print under an item. `name` is set for the fields of `extras`. */
interface Entry {
  text: string;
  name?: string;
}

/** What `%(width)` gives in a formatfield. As in nmh, it is the page that breaks lines. */
const FIELD_WIDTH = 8191;
const DECODE = compileFormat('%(decode{text})', { file: 'decode' });

/** Lays out a message as mhl(1) does. */
export function renderMessage(form: Form, message: MhlMessage, services: MhlServices): string {
  const page = new Page();
  const fields = sortFields(form, message.fields);
  for (const item of form.items) {
    if (item.clearText !== undefined) {
      page.startComponent(wrappingOf(item, form, services));
      page.write(item.flags.has('rtrim') ? item.clearText.trimEnd() : item.clearText);
      page.endLine();
      continue;
    }
    let label = item.flags.has('label') ? (item.component ?? item.name) : undefined;
    for (const entry of entriesOf(item, fields.get(item.key), message, services)) {
      page.startComponent(wrappingOf(item, form, services));
      page.margin = marginOf(item, entry, label, widthOf(item, form, services));
      writeEntry(page, item, entry, label, services.palette);
      if (!item.flags.has('split')) label = undefined;
    }
  }
  return page.text;
}

/** The fields under the key of the item that prints them. */
function sortFields(form: Form, fields: MhlField[]): Map<string, MhlField[]> {
  const sorted = new Map<string, MhlField[]>();
  for (const field of fields) {
    const name = field.name.toLowerCase();
    if (form.ignores.has(name)) continue;
    const key = form.keys.has(name) ? name : 'extras';
    if (!sorted.get(key)?.push(field)) sorted.set(key, [field]);
  }
  return sorted;
}

function wrappingOf(item: Item, form: Form, services: MhlServices): Wrapping {
  return {
    width: item.flags.has('wrap') ? widthOf(item, form, services) : Infinity,
    length: item.length || Infinity,
    // With no overflowoffset, nmh indents overflow by one column less than the offset.
    overflowOffset: (item.overflowoffset ?? form.global.overflowoffset ?? -1) + (item.offset ?? 0),
    overflowText: item.overflowtext ?? form.global.overflowtext ?? '',
  };
}

function widthOf(item: Item, form: Form, services: MhlServices): number {
  return item.width || form.global.width || services.width;
}

function entriesOf(
  item: Item,
  fields: MhlField[] | undefined,
  message: MhlMessage,
  services: MhlServices,
): Entry[] {
  const { key } = item;
  if (key === 'messagename') return [{ text: services.guard(`(Message ${message.name})`) }];
  if (key === 'body')
    return message.body ? [{ text: bodyText(item, message, services).replace(/\n$/, '') }] : [];
  if (!fields) return [];
  if (key === 'extras')
    return fields.map(({ name, value }) => ({ name, text: formatted(item, value, services) }));
  const values = fields.map((field) => field.value);
  if (values.length > 1 && !item.flags.has('split')) {
    const isList = item.flags.has('addrfield');
    const joined = isList ? values.map((value) => value.trimEnd()).join(',\n') : values.join('\n');
    return [{ text: formatted(item, joined, services) }];
  }
  return values.map((value) => ({ text: formatted(item, value, services) }));
}

function bodyText(item: Item, { body = '', fields }: MhlMessage, services: MhlServices): string {
  if (!item.flags.has('format')) return services.guard(body);
  const component = (name: string): string | undefined =>
    fields.find((field) => field.name.toLowerCase() === name)?.value;
  const args = item.formatargs.map((format) => format(services, { component }));
  return services.guard(services.filter(body, args));
}

/** A field's text after `decode` or `formatfield`. */
function formatted({ formatfield, flags }: Item, value: string, services: MhlServices): string {
  const format = flags.has('decode') ? DECODE : formatfield;
  if (!format) return services.guard(value);
  const apply = (text: string): string =>
    format(services, { component: (name) => (name === 'text' ? text : undefined), width: FIELD_WIDTH });
  if (!flags.has('addrfield')) return apply(value).replace(/\n$/, '');
  return splitAddresses(value)
    .map((address) => inGroup(address, apply, services))
    .filter(Boolean)
    .join(',\n');
}

function inGroup({ text, group }: Address, apply: (text: string) => string, services: MhlServices): string {
  const member = text && apply(text);
  if (!group) return member;
  const name = services.guard(services.decode(group.name).replace(/\s+/g, ' '));
  return `${group.opens ? `${name}:${member && ' '}` : ''}${member}${group.closes ? ';' : ''}`;
}

function marginOf(item: Item, entry: Entry, label: string | undefined, width: number): number {
  const offset = item.offset ?? 0;
  if (!item.flags.has('center')) return offset;
  const used =
    textWidth(entry.text.replace(/[\t\n]/g, ' ')) + 1 + (label === undefined ? 0 : textWidth(label) + 2);
  return offset + Math.trunc((width - offset - used) / 2);
}

function writeEntry(page: Page, item: Item, entry: Entry, label: string | undefined, palette: Palette): void {
  const { flags, compwidth, offset = 0 } = item;
  const isUpper = flags.has('uppercase');
  const isBody = item.key === 'body';
  let indent = offset;
  for (const name of isBody ? [] : [label, entry.name]) {
    if (name === undefined) continue;
    const width = textWidth(name);
    const blanks = ' '.repeat(Math.max(1, (compwidth ?? 0) - width - 1));
    page.write(palette.fieldName(`${isUpper ? name.toUpperCase() : name}:`) + blanks);
    indent = offset + (compwidth ?? width + 2);
  }
  const lines = linesOf(isUpper ? entry.text.toUpperCase() : entry.text, item);
  for (let index = 0; index < lines.length; index++) {
    let line = lines[index] ?? '';
    if (flags.has('leftadjust')) line = line.replace(/^[ \t]+/, '');
    if (flags.has('rtrim')) line = line.trimEnd();
    if (index > 0) page.margin = indent;
    if (isBody && label) page.write(isUpper ? label.toUpperCase() : label);
    if (line || index === 0) page.write(isBody && line.startsWith('>') ? palette.quote(line) : line);
    if (flags.has('newline') || index < lines.length - 1) page.endLine();
  }
}

function linesOf(text: string, { flags }: Item): string[] {
  if (flags.has('compress') && !flags.has('addrfield'))
    return [text.replace(/[ \t\n]+/g, ' ').replace(/^ /, '')];
  return text.includes('\n') ? text.split('\n') : [text];
}
