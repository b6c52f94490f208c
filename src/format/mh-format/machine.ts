import type { MailDate } from '../../dates/dates';
import { parseDate } from '../../dates/parse-date';
import { padEnd, padStart, truncate } from '../../text/columns';
import { type NmhAddress, parseAddresses } from './nmh-addresses';

/** What a format can learn from the layers above. */
export interface FormatServices {
  /** A profile or context entry. */
  profile(name: string): string | undefined;
  /** Decodes RFC 2047 words. */
  decode(text: string): string;
  /** Is applied to text on its way out, so that a sender cannot drive the terminal. */
  guard(text: string): string;
  /** Whether the output goes to a terminal. */
  isTerminal: boolean;
}

/** What one run of a format is about. */
export interface FormatInput {
  /** Takes a lower-case name. */
  component(name: string): string | undefined;
  message?: number;
  size?: number;
  isUnseen?: boolean;
  isCurrent?: boolean;
  width?: number;
}

/** The size and padding given between `%` and an escape. A negative width swaps the alignment. */
export interface Field {
  width: number;
  fill: ' ' | '0';
}

const UNCOMPRESSED = /^ | {2}|[\0-\x1f\x7f-\x9f]/;

/** The registers and the output of one run of a format. */
export class Machine {
  str: string = '';
  /** Whether `str` was set by the form itself, and so holds nothing of a sender's. */
  isTrusted: boolean = true;
  /** What `str` held before the current function's argument was run. */
  strBeforeArgument: string = '';
  num: number = 0;
  output: string = '';
  /** Parsed dates are kept, because date2local and date2gmt change them for what follows. */
  private dates: Map<string, MailDate | undefined> | undefined;

  constructor(
    readonly services: FormatServices,
    readonly input: FormatInput,
  ) {}

  component(name: string): string {
    return this.input.component(name) ?? '';
  }

  date(name: string): MailDate | undefined {
    if (!this.dates?.has(name)) this.setDate(name, parseDate(this.component(name)));
    return this.dates?.get(name);
  }

  setDate(name: string, date: MailDate | undefined): void {
    this.dates ??= new Map();
    this.dates.set(name, date);
  }

  addresses(name: string): NmhAddress[] {
    return parseAddresses(this.component(name));
  }

  /** Prints a string with its white space compressed, in `field` if one is given. */
  putString(field?: Field, value: string = this.str): void {
    const text = compressed(this.services.guard(value));
    if (!field) {
      this.output += text;
      return;
    }
    const columns = Math.abs(field.width);
    this.output += (field.width < 0 ? padStart : padEnd)(truncate(text, columns), columns, field.fill);
  }

  /** Prints `num`. One that overflows its field starts with a question mark. */
  putNumber(field?: Field): void {
    this.output += field ? fitNumber(this.num, field) : String(this.num);
  }
}

/** With each run of white space and control characters as one blank, and none at the start. */
export function compressed(text: string): string {
  return UNCOMPRESSED.test(text) ? text.replace(/[\0- \x7f-\x9f]+/g, ' ').replace(/^ /, '') : text;
}

function fitNumber(value: number, { width, fill }: Field): string {
  const columns = Math.abs(width);
  const sign = value < 0 ? '-' : '';
  const digits = String(Math.abs(value));
  const room = columns - sign.length;
  if (room <= 0) return '';
  if (digits.length > room) return `${sign}?${digits.slice(digits.length - room + 1)}`;
  if (width < 0) return (sign + digits).padEnd(columns);
  return fill === '0' ? sign + digits.padStart(room, '0') : (sign + digits).padStart(columns);
}
