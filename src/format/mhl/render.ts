import { TextBuilder } from '../../system/long-text';
import type { Palette } from '../../system/terminal/colour';
import { textWidth } from '../../system/terminal/columns';
import { type Address, eachAddress } from '../addresses';
import { type Format, compileFormat } from '../mh-format/compile';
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
  /** May be asked for twice, so that a header of a million fields need not be held as that many objects. */
  fields(): Iterable<MhlField>;
  body?: string;
}

export interface MhlServices extends FormatServices {
  width: number;
  palette: Palette;
  /** Passes a body through `formatproc`. */
  filter(body: string, args: string[]): string;
}

/** What `%(width)` gives in a formatfield. As in nmh, it is the page that breaks lines. */
const FIELD_WIDTH = 8191;
const MAX_HELD_EXTRAS = 1000;
const DECODE = compileFormat('%(decode{text})', { file: 'decode' });

/** Prepares a form, once, to lay out any number of messages as mhl(1) does. */
export function createRenderer(form: Form, services: MhlServices): (message: MhlMessage) => string {
  const writers = form.items.map((item) => new ItemWriter(item, form, services));
  return (message) => {
    const page = new Page();
    const fields = sortFields(form, message);
    for (const writer of writers) writer.write(page, fields, message);
    return page.text.finish();
  };
}

interface SortedFields {
  /** The values of the fields that have an item of their own, under its key. */
  named: Map<string, string[]>;
  extras(): Iterable<MhlField>;
}

function sortFields(form: Form, message: MhlMessage): SortedFields {
  const named = new Map<string, string[]>();
  const extras: MhlField[] = [];
  for (const field of message.fields()) {
    const key = field.name.toLowerCase();
    if (form.ignores.has(key)) continue;
    if (!form.keys.has(key) || key === 'extras') {
      if (extras.length <= MAX_HELD_EXTRAS) extras.push(field);
    } else if (!named.get(key)?.push(field.value)) {
      named.set(key, [field.value]);
    }
  }
  return { named, extras: () => (extras.length <= MAX_HELD_EXTRAS ? extras : extrasAgain(form, message)) };
}

function* extrasAgain({ ignores, keys }: Form, message: MhlMessage): Generator<MhlField> {
  for (const field of message.fields()) {
    const key = field.name.toLowerCase();
    if (!ignores.has(key) && (!keys.has(key) || key === 'extras')) yield field;
  }
}

/** Prints what one line of a form asks for. */
class ItemWriter {
  private readonly is: Record<
    | 'uppercase'
    | 'center'
    | 'leftadjust'
    | 'rtrim'
    | 'compress'
    | 'split'
    | 'newline'
    | 'addrfield'
    | 'format',
    boolean
  >;
  private readonly width: number;
  private readonly wrapping: Wrapping;
  private readonly label: string | undefined;
  private readonly format: Format | undefined;

  constructor(
    private readonly item: Item,
    { global }: Form,
    private readonly services: MhlServices,
  ) {
    const has = (flag: string): boolean => item.flags.has(flag);
    this.is = {
      uppercase: has('uppercase'),
      center: has('center'),
      leftadjust: has('leftadjust'),
      rtrim: has('rtrim'),
      compress: has('compress'),
      split: has('split'),
      newline: has('newline'),
      addrfield: has('addrfield'),
      format: has('format'),
    };
    this.width = item.width || global.width || services.width;
    this.wrapping = {
      width: has('wrap') ? this.width : Infinity,
      length: item.length || Infinity,
      // With no overflowoffset, nmh indents overflow by one column less than the offset.
      overflowOffset: (item.overflowoffset ?? global.overflowoffset ?? -1) + (item.offset ?? 0),
      overflowText: item.overflowtext ?? global.overflowtext ?? '',
    };
    this.label = has('label') ? (item.component ?? item.name) : undefined;
    this.format = has('decode') ? DECODE : item.formatfield;
  }

  write(page: Page, fields: SortedFields, message: MhlMessage): void {
    const { key, clearText } = this.item;
    let { label } = this;
    if (clearText !== undefined) {
      page.startComponent(this.wrapping);
      page.write(this.is.rtrim ? clearText.trimEnd() : clearText);
      page.endLine();
    } else if (key === 'messagename') {
      this.entry(page, this.services.guard(`(Message ${message.name})`), label);
    } else if (key === 'body') {
      if (message.body) this.entry(page, this.bodyText(message).replace(/\n$/, ''), label);
    } else if (key === 'extras') {
      for (const { name, value } of fields.extras()) {
        this.entry(page, this.formatted(value), label, name);
        if (!this.is.split) label = undefined;
      }
    } else {
      const values = fields.named.get(key);
      for (const value of !values
        ? []
        : values.length === 1 || this.is.split
          ? values
          : [this.joined(values)])
        this.entry(page, this.formatted(value), label);
    }
  }

  private joined(values: string[]): string {
    return this.is.addrfield ? values.map((value) => value.trimEnd()).join(',\n') : values.join('\n');
  }

  private bodyText(message: MhlMessage): string {
    const { services } = this;
    const { body = '' } = message;
    if (!this.is.format) return services.guard(body);
    const component = (name: string): string | undefined => {
      for (const field of message.fields()) if (field.name.toLowerCase() === name) return field.value;
      return undefined;
    };
    return services.guard(
      services.filter(
        body,
        this.item.formatargs.map((format) => format(services, { component })),
      ),
    );
  }

  /** A field's text after `decode` or `formatfield`. */
  private formatted(value: string): string {
    if (!this.format) return this.services.guard(value);
    if (!this.is.addrfield) {
      const text = this.apply(value);
      return text.endsWith('\n') ? text.slice(0, -1) : text;
    }
    // Most fields hold one plain address.
    if (!/[,;:]/.test(value)) return value.trim() && this.apply(value.trim());
    const list = new TextBuilder();
    let separator = '';
    for (const address of eachAddress(value, false)) {
      const text = this.inGroup(address);
      if (text) list.add(separator + text);
      if (text) separator = ',\n';
    }
    return list.finish();
  }

  private apply(text: string): string {
    return (
      this.format?.(this.services, {
        component: (name) => (name === 'text' ? text : undefined),
        width: FIELD_WIDTH,
      }) ?? text
    );
  }

  private inGroup({ text, group }: Address): string {
    const member = text && this.apply(text);
    if (!group) return member;
    const opening = group.opens
      ? `${this.services.guard(this.services.decode(group.name).replace(/\s+/g, ' '))}:${member && ' '}`
      : '';
    return `${opening}${member}${group.closes ? ';' : ''}`;
  }

  /** `name` is set for the fields of `extras`. */
  private entry(page: Page, given: string, label: string | undefined, name?: string): void {
    const { is } = this;
    const { offset = 0, key } = this.item;
    const isBody = key === 'body';
    page.startComponent(this.wrapping);
    page.margin = is.center ? this.centredMargin(given, label) : offset;
    let indent = offset;
    if (label !== undefined && !isBody) indent = offset + this.writeName(page, label);
    if (name !== undefined) indent = offset + this.writeName(page, name);
    let text = is.uppercase ? given.toUpperCase() : given;
    if (is.compress && !is.addrfield) text = text.replace(/[ \t\n]+/g, ' ').replace(/^ /, '');
    for (let start = 0, isFirst = true; start <= text.length; isFirst = false) {
      const newline = text.indexOf('\n', start);
      const end = newline < 0 ? text.length : newline;
      while (is.leftadjust && start < end && isBlank(text.charCodeAt(start))) start++;
      const line = is.rtrim ? text.slice(start, end).trimEnd() : text.slice(start, end);
      if (!isFirst) page.margin = indent;
      if (isBody && label) page.write(is.uppercase ? label.toUpperCase() : label);
      if (line || isFirst)
        page.write(isBody && line.startsWith('>') ? this.services.palette.quote(line) : line);
      if (is.newline || newline >= 0) page.endLine();
      start = end + 1;
    }
  }

  /** Returns how far the lines after the first are indented. */
  private writeName(page: Page, name: string): number {
    const { compwidth } = this.item;
    const width = textWidth(name);
    const blanks = ' '.repeat(Math.max(1, (compwidth ?? 0) - width - 1));
    page.write(this.services.palette.fieldName(`${this.is.uppercase ? name.toUpperCase() : name}:`) + blanks);
    return compwidth ?? width + 2;
  }

  private centredMargin(text: string, label: string | undefined): number {
    const { offset = 0 } = this.item;
    const used =
      textWidth(text.replace(/[\t\n]/g, ' ')) + 1 + (label === undefined ? 0 : textWidth(label) + 2);
    return offset + Math.trunc((this.width - offset - used) / 2);
  }
}

function isBlank(code: number): boolean {
  return code === 0x20 || code === 0x09;
}
