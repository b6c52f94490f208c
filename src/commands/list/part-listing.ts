import { isKnownAccess } from '../../external/access-types';
import type { KernelLayout } from '../../kernel/orders';
import type { OpenMessage } from '../../message/open-message';
import type { Dialect } from '../../mh/dialects';
import { fieldValue } from '../../mime/header/header';
import { parseStructured } from '../../mime/header/parameters';
import { shownParameters } from '../../mime/header/shown-fields';
import { type Part, fieldText, fileNameOf, mediaType } from '../../mime/part';
import { decodedSize } from '../../mime/part-content';
import { absenceOf } from '../../mime/stubs';
import type { Mailbox } from '../../sources/stored-message';
import { paletteFor } from '../../terminal/colour';
import { print, printAboveNext } from '../../terminal/output';
import { STDOUT, isTerminal, terminalSize } from '../../terminal/terminal';
import { padEnd, truncate } from '../../text/columns';
import { harmlessLine } from '../../text/harmless';
import type { Palette } from '../../text/palette';
import type { ListOptions } from '../options';
import { headingOf, headlineOf, messageNumber, standsAsRow } from './headline';
import type { Layout, Listed } from './layout';

const BANNER = ' msg part  type/subtype              size description';
const DESCRIPTION_WIDTH = 36;
const DETAIL = '\t     ';

/** The listing in nmh's columns. */
export class PartListing implements Layout {
  readonly namesParts: boolean = true;
  readonly print: Layout['print'] = print;
  private readonly palette: Palette = paletteFor({ showsColour: isTerminal(STDOUT) });
  private readonly guard: (text: string) => string = isTerminal(STDOUT) ? harmlessLine : (text) => text;
  private hasBanner: boolean = false;

  /** On a terminal, mail from a path is listed with what tells its messages and files apart. */
  private isDescriptive: boolean = false;

  constructor(
    private readonly options: ListOptions,
    private readonly dialect: Dialect,
  ) {}

  get kernelLayout(): KernelLayout | undefined {
    const { realsize, verbose, disposition } = this.options;
    if (!realsize || verbose || disposition) return undefined;
    const descriptionOf = (part: Part): string => {
      const description = fieldText(part, 'content-description');
      return description ? ` ${truncate(description, DESCRIPTION_WIDTH)}` : '';
    };
    return { name: 'parts', bytesPerKilo: this.dialect.bytesPerKilo, descriptionOf };
  }

  start(mailbox: Mailbox): void {
    const name = headingOf(mailbox);
    if (this.options.headers && !this.hasBanner) print(`${this.palette.heading(BANNER)}\n`);
    this.hasBanner = true;
    printAboveNext(
      name === undefined || !this.options.headers ? '' : `${this.palette.heading(this.guard(name))}:\n`,
    );
  }

  textOf(open: OpenMessage, { parts, bodies }: Listed): string | undefined {
    if (parts.length === 0) return undefined;
    const message = messageNumber(open);
    let text = '';
    this.isDescriptive = isTerminal(STDOUT) && !open.message.mailbox.folder;
    if (this.isDescriptive) text += `${this.palette.heading(this.headline(open, message))}\n`;
    for (const part of parts) {
      const first = part === parts[0] && !this.isDescriptive ? String(message) : '';
      text += this.row(first, part.number, part, this.sizeOf(part));
      if (!part.referent) continue;
      if (this.options.verbose && !isKnownAccess(part)) text += `${DETAIL}[service unavailable]\n`;
      const body = bodies.get(part);
      text += this.row('', '', part.referent, body && this.sizeOf(body));
    }
    return text;
  }

  private headline(open: OpenMessage, number: number): string {
    const { date, sender, subject } = headlineOf(open);
    const { mailbox, label } = open.message;
    return truncate(
      `${standsAsRow(mailbox) ? harmlessLine(label) : String(number).padStart(4)} ${date}  ${truncate(sender, 30)}  ${subject}`,
      terminalSize().columns,
    ).trimEnd();
  }

  private sizeOf(part: Part): number {
    return this.options.realsize
      ? decodedSize(part, this.options.attachments ? 'exact' : 'native')
      : part.end - part.start;
  }

  private row(message: string, number: string, part: Part, size: number | undefined): string {
    const { verbose, disposition, attachments, deep } = this.options;
    const description = fieldText(part, 'content-description');
    const isNamed = attachments || this.isDescriptive || this.options.name.length > 0;
    const name = isNamed || (deep && !description) ? fileNameOf(part) : undefined;
    const note = this.guard(name ?? description ?? '');
    const columns = partColumns(part, size, { isWhole: verbose, dialect: this.dialect });
    const numbered = this.palette.partNumber(number) + ' '.repeat(Math.max(0, 5 - number.length));
    let text = `${message.padStart(4)} ${numbered} ${columns}`;
    if (note) text += ` ${verbose || name ? note : truncate(note, DESCRIPTION_WIDTH)}`;
    text += absenceOf(part) === undefined ? '\n' : ' (absent)\n';
    if (verbose) {
      text += this.parameterLines(
        shownParameters(part, 'content-type', part.referent ? asNmhUnfolds(part) : part.parameters),
        DETAIL,
      );
      if (part.comments.length > 0)
        text += `${DETAIL}${padEnd(`(${this.guard(part.comments.join(' '))})`, 65)}\n`;
    }
    if (disposition && part.disposition) {
      text += `${DETAIL}disposition "${this.guard(part.disposition.value)}"\n`;
      if (verbose)
        text += this.parameterLines(
          shownParameters(part, 'content-disposition', part.disposition.parameters),
          `${DETAIL}  `,
        );
    }
    return text;
  }

  private parameterLines(parameters: [string, string][], indent: string): string {
    return parameters.map(([name, value]) => `${indent}${this.guard(`${name}="${value}"`)}\n`).join('');
  }
}

/** nmh puts a blank in place of each line break, which shows in a long URL. */
function asNmhUnfolds(reference: Part): Map<string, string> {
  return parseStructured(
    fieldValue(reference.header, 'content-type')?.replaceAll('\n', ' ') ?? '',
    undefined,
    reference.context.charset,
  ).parameters;
}

/** The type and size columns. Sizes are rounded down, by thousands in nmh and by 1024 in mmh. */
export function partColumns(
  part: Part,
  size: number | undefined,
  style: { isWhole: boolean; dialect: Dialect },
): string {
  const type = style.isWhole ? mediaType(part) : mediaType(part).slice(0, 24);
  let rounded = size ?? 0;
  let unit = 0;
  for (; rounded > 9999; unit++) rounded = Math.floor(rounded / style.dialect.bytesPerKilo);
  const figure = size === undefined ? '' : `${rounded}${unit > 0 ? 'KMGT'.charAt(unit - 1) : ''}`;
  return `${type.padEnd(24)} ${figure.padStart(5)}`;
}
