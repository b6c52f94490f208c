import { remembered } from '../../system/memo';
import { textWidth } from '../../text/columns';
import { NO_COLOUR, type Palette } from '../../text/palette';
import { type Format, compileFormat } from '../mh-format/compile';
import type { FormatServices } from '../mh-format/machine';
import { type NmhAddress, eachAddress } from '../mh-format/nmh-addresses';
import type { Form, FormItem } from './form';
import { LineWriter, type Wrapping } from './line-writer';

/** Is given a header field. The value is everything after its colon, folds kept, without the last newline. */
export type FieldVisitor = (name: string, value: string) => void;

export interface MhlMessage {
  name: string;
  forEachField(visit: FieldVisitor): void;
  body?: string;
}

export interface MhlServices extends FormatServices {
  width: number;
  palette: Palette;
  /** Passes a body through `formatproc`. */
  filter(body: string, args: string[]): string;
}

/** What `%(width)` gives in a formatfield. As in nmh, it is the line writer that breaks lines. */
const FIELD_WIDTH = 8191;
const DECODE = compileFormat('%(decode{text})', { file: 'decode' });

/** Prepares a form, once, to lay out any number of messages as mhl(1) does. */
export function createRenderer(form: Form, services: MhlServices): (message: MhlMessage) => string {
  const writers = form.items.map((item) => new ItemWriter(item, form, services));
  /** The key of the item that prints a field, which is empty if the field is ignored. */
  const keyOf = remembered((name) => {
    const key = name.toLowerCase();
    if (form.ignores.has(key)) return '';
    return form.keys.has(key) ? key : 'extras';
  });
  return (message) => {
    const output = new LineWriter();
    const fields = sortFields(message, keyOf);
    for (const writer of writers) writer.write(output, fields, message);
    return output.text;
  };
}

interface SortedFields {
  /** The values of the fields that have an item of their own, under its key. */
  named: Map<string, string[]>;
  extras: { name: string; value: string }[];
}

function sortFields(message: MhlMessage, keyOf: (name: string) => string): SortedFields {
  const named = new Map<string, string[]>();
  const extras: SortedFields['extras'] = [];
  message.forEachField((name, value) => {
    const key = keyOf(name);
    if (key === 'extras') {
      extras.push({ name, value });
    } else if (key !== '' && !named.get(key)?.push(value)) {
      named.set(key, [value]);
    }
  });
  return { named, extras };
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
  /** Whether a field of one short line comes out as just its title and its text, as in the usual forms. */
  private readonly isOrdinary: boolean;
  private readonly width: number;
  private readonly wrapping: Wrapping;
  private readonly label: string | undefined;
  private readonly format: Format | undefined;

  constructor(
    private readonly item: FormItem,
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
    const { is } = this;
    this.isOrdinary =
      is.leftadjust &&
      is.newline &&
      !(is.uppercase || is.center || is.rtrim || is.compress || item.offset) &&
      services.palette === NO_COLOUR;
    this.label = has('label') ? (item.component ?? item.name) : undefined;
    this.format = has('decode') ? DECODE : item.formatfield;
  }

  write(output: LineWriter, fields: SortedFields, message: MhlMessage): void {
    const { key, clearText } = this.item;
    let { label } = this;
    if (clearText !== undefined) {
      output.startComponent(this.wrapping);
      output.write(this.is.rtrim ? clearText.trimEnd() : clearText);
      output.endLine();
    } else if (key === 'messagename') {
      this.entry(output, this.services.guard(`(Message ${message.name})`), label);
    } else if (key === 'body') {
      if (message.body) this.entry(output, this.bodyText(message).replace(/\n$/, ''), label);
    } else if (key === 'extras') {
      for (const { name, value } of fields.extras) {
        this.entry(output, this.formatted(value), label, name);
        if (!this.is.split) label = undefined;
      }
    } else {
      const values = fields.named.get(key) ?? [];
      const entries = values.length <= 1 || this.is.split ? values : [this.joined(values)];
      for (const value of entries) this.entry(output, this.formatted(value), label);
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
      let first: string | undefined;
      message.forEachField((each, value) => (first ??= each.toLowerCase() === name ? value : undefined));
      return first;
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
    return Array.from(eachAddress(value, false), (address) => this.inGroup(address))
      .filter(Boolean)
      .join(',\n');
  }

  private apply(text: string): string {
    return (
      this.format?.(this.services, {
        component: (name) => (name === 'text' ? text : undefined),
        width: FIELD_WIDTH,
      }) ?? text
    );
  }

  private inGroup({ text, group }: NmhAddress): string {
    const member = text && this.apply(text);
    if (!group) return member;
    const opening = group.opens
      ? `${this.services.guard(this.services.decode(group.name).replace(/\s+/g, ' '))}:${member && ' '}`
      : '';
    return `${opening}${member}${group.closes ? ';' : ''}`;
  }

  /** `name` is set for the fields of `extras`. */
  private entry(output: LineWriter, given: string, label: string | undefined, name?: string): void {
    const { is } = this;
    const { offset = 0, key } = this.item;
    const isBody = key === 'body';
    const hasTwoTitles = label !== undefined && name !== undefined;
    const title = isBody || hasTwoTitles ? undefined : (label ?? name);
    if (
      this.isOrdinary &&
      title !== undefined &&
      output.tryLine(this.titleOf(title), given, this.wrapping.width)
    )
      return;
    output.startComponent(this.wrapping);
    output.margin = is.center ? this.centredMargin(given, label) : offset;
    let indent = offset;
    if (label !== undefined && !isBody) indent = offset + this.writeName(output, label);
    if (name !== undefined) indent = offset + this.writeName(output, name);
    let text = is.uppercase ? given.toUpperCase() : given;
    if (is.compress && !is.addrfield) text = text.replace(/[ \t\n]+/g, ' ').replace(/^ /, '');
    for (let start = 0, isFirst = true; start <= text.length; isFirst = false) {
      const newline = text.indexOf('\n', start);
      const end = newline < 0 ? text.length : newline;
      while (is.leftadjust && start < end && isBlank(text.charCodeAt(start))) start++;
      const line = is.rtrim ? text.slice(start, end).trimEnd() : text.slice(start, end);
      if (!isFirst) output.margin = indent;
      if (isBody && label) output.write(is.uppercase ? label.toUpperCase() : label);
      if (line || isFirst)
        output.write(isBody && line.startsWith('>') ? this.services.palette.quote(line) : line);
      if (is.newline || newline >= 0) output.endLine();
      start = end + 1;
    }
  }

  /** Returns how far the lines after the first are indented. */
  private writeName(output: LineWriter, name: string): number {
    output.write(this.titleOf(name));
    return this.item.compwidth ?? textWidth(name) + 2;
  }

  /** A field's name with its colon, and the blanks up to its text. */
  private readonly titleOf: (name: string) => string = remembered((name) => {
    const blanks = ' '.repeat(Math.max(1, (this.item.compwidth ?? 0) - textWidth(name) - 1));
    return this.services.palette.fieldName(`${this.is.uppercase ? name.toUpperCase() : name}:`) + blanks;
  });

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
