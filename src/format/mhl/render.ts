import type { Palette } from '../../system/colour';
import { textWidth } from '../../system/columns';
import { type Address, parseAddresses } from '../addresses';
import type { FormatServices } from '../mh-format/machine';
import type { Form, Item } from './form';
import { Page } from './page';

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

/** Lays out a message as mhl(1) does. */
export function renderMessage(form: Form, message: MhlMessage, services: MhlServices): string {
  const page = new Page();
  for (const item of form.items) {
    entriesOf(item, form, message, services).forEach((entry, index) => {
      page.startComponent({
        width: item.flags.has('wrap') ? widthOf(item, form, services) : Infinity,
        length: item.length || Infinity,
        // With no overflowoffset, nmh indents overflow by one column less than the offset.
        overflowOffset: (item.overflowoffset ?? form.global.overflowoffset ?? -1) + (item.offset ?? 0),
        overflowText: item.overflowtext ?? form.global.overflowtext ?? '',
      });
      if (item.clearText === undefined) {
        const isLabelled = item.flags.has('label') && (index === 0 || item.flags.has('split'));
        const label = isLabelled ? (item.component ?? item.name) : undefined;
        page.margin = marginOf(item, entry, label, widthOf(item, form, services));
        writeEntry(page, item, { ...entry, label }, services.palette);
      } else {
        page.write(item.flags.has('rtrim') ? entry.text.trimEnd() : entry.text);
        page.endLine();
      }
    });
  }
  return page.text;
}

function widthOf(item: Item, form: Form, services: MhlServices): number {
  return item.width || form.global.width || services.width;
}

function entriesOf(item: Item, form: Form, message: MhlMessage, services: MhlServices): Entry[] {
  const key = item.name?.toLowerCase();
  const fields = message.fields.filter((field) => !form.ignores.has(field.name.toLowerCase()));
  if (key === undefined) return [{ text: item.clearText ?? '' }];
  if (key === 'messagename') return [{ text: services.guard(`(Message ${message.name})\n`) }];
  if (key === 'body') return message.body ? [{ text: bodyText(item, message, services) }] : [];
  if (key === 'extras') {
    const named = new Set(form.items.map((each) => each.name?.toLowerCase()));
    return fields
      .filter((field) => !named.has(field.name.toLowerCase()))
      .map(({ name, value }) => ({ name, text: formatted(item, value, services) }));
  }
  const values = fields.filter((field) => field.name.toLowerCase() === key).map((field) => field.value);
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

/** A field's text after `formatfield` or `decode`, ending in a newline. */
function formatted(item: Item, value: string, services: MhlServices): string {
  const { formatfield, flags } = item;
  const width = (item.width || services.width) - 1;
  const apply = (text: string): string => {
    if (formatfield)
      return formatfield(services, { component: (name) => (name === 'text' ? text : undefined), width });
    return services.guard(
      services
        .decode(text)
        .replace(/[\0- \x7f-\x9f]+/g, ' ')
        .replace(/^ /, ''),
    );
  };
  if (!formatfield && !flags.has('decode')) return `${services.guard(value)}\n`;
  if (!flags.has('addrfield')) return `${apply(value).replace(/\n$/, '')}\n`;
  const lines = parseAddresses(value).map((address) => inGroup(address, apply, services));
  return `${lines.filter(Boolean).join(',\n')}\n`;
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
  const used = textWidth(entry.text) + 1 + (label === undefined ? 0 : textWidth(label) + 2);
  return offset + Math.trunc((width - offset - used) / 2);
}

function writeEntry(page: Page, item: Item, entry: Entry & { label?: string }, palette: Palette): void {
  const { flags, compwidth } = item;
  const cased = (text: string): string => (flags.has('uppercase') ? text.toUpperCase() : text);
  const isBody = item.name?.toLowerCase() === 'body';
  const labels = isBody ? [] : [entry.label, entry.name].filter((label) => label !== undefined);
  for (const label of labels) {
    page.write(palette.fieldName(`${cased(label)}:`));
    page.write(' '.repeat(Math.max(1, (compwidth ?? 0) - textWidth(label) - 1)));
  }
  const last = labels.at(-1);
  const indent = (item.offset ?? 0) + (last === undefined ? 0 : (compwidth ?? textWidth(last) + 2));
  linesOf(cased(entry.text), flags).forEach((line, index) => {
    if (index > 0) page.margin = indent;
    if (isBody && entry.label) page.write(cased(entry.label));
    if (line || index === 0) page.write(isBody && line.startsWith('>') ? palette.quote(line) : line);
    if (flags.has('newline')) page.endLine();
  });
}

function linesOf(text: string, flags: Set<string>): string[] {
  const content = text.replace(/\n$/, '');
  const lines = flags.has('compress')
    ? [content.replace(/[ \t\n]+/g, ' ').replace(/^ /, '')]
    : content.split('\n');
  return lines.map((line) => {
    const adjusted = flags.has('leftadjust') ? line.replace(/^[ \t]+/, '') : line;
    return flags.has('rtrim') ? adjusted.trimEnd() : adjusted;
  });
}
