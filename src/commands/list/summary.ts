import { dateAt, formatDate } from '../../dates/dates';
import { type Format, compileFormat } from '../../format/mh-format/compile';
import type { FormatServices } from '../../format/mh-format/machine';
import { quotedForShell } from '../../format/shell';
import type { KernelLayout } from '../../kernel/orders';
import { openUntilFileFound } from '../../message/body-text';
import type { OpenMessage } from '../../message/open-message';
import type { UserSettings } from '../../mh/user-settings';
import { peek } from '../../mime/bytes/source';
import { decodeRaw } from '../../mime/charsets/charsets';
import { shownValue, shownValues } from '../../mime/header/shown-fields';
import { valueAsText } from '../../mime/part';
import { asksForOrder } from '../../pipeline/choices';
import { timeOfMessage } from '../../sources/filing/message-time';
import type { Excerpt, Mailbox, StoredMessage } from '../../sources/stored-message';
import { paletteFor } from '../../terminal/colour';
import { print, printAboveNext } from '../../terminal/output';
import { STDOUT, isTerminal, terminalSize } from '../../terminal/terminal';
import { padEnd, textWidth, truncate } from '../../text/columns';
import { harmlessHeader, harmlessLine } from '../../text/harmless';
import type { Palette } from '../../text/palette';
import type { ListOptions } from '../options';
import { headingOf, headlineOf, messageNumber, shownSenderOf, shownSubjectOf, standsAsRow } from './headline';
import type { Layout } from './layout';
import { ShortLabels, shownLabelOf, typedLabelOf } from './short-labels';

const SENDER_WIDTH = 22;
const BODY_SAMPLE = 1024;
const MAX_INDENT = 10;

/** `-summary`: one line for each message. */
export class Summary implements Layout {
  readonly namesParts: boolean = false;
  readonly print: Layout['print'] = print;
  hint: string | undefined;
  private readonly palette: Palette = paletteFor({ showsColour: isTerminal(STDOUT) });
  private readonly format: Format | undefined;
  private readonly services: FormatServices;
  /** A line in a pipe is left as long as it is. */
  private readonly width: number;
  /** Where mailboxes are mixed, each row has its label in place of a heading and a number. */
  private readonly isLabelled: boolean;
  private readonly labels: ShortLabels;
  private labelWidth: number = 4;

  constructor(
    settings: UserSettings,
    private readonly options: ListOptions,
  ) {
    this.isLabelled = asksForOrder(options);
    const form = options.form === undefined ? undefined : settings.form(options.form);
    const source = options.format ?? form?.text;
    this.format =
      source === undefined
        ? undefined
        : compileFormat(source, { file: options.format === undefined ? (form?.name ?? '') : '-format' });
    this.services = settings.formatServices(
      { guard: isTerminal(STDOUT) ? harmlessHeader : (text) => text, isTerminal: isTerminal(STDOUT) },
      options.charset,
    );
    this.width =
      Number(options.width ?? (isTerminal(STDOUT) ? terminalSize().columns : Infinity)) || Infinity;
    this.labels = new ShortLabels(this.width / 3);
  }

  get kernelLayout(): KernelLayout | undefined {
    if (this.format || this.width !== Infinity) return undefined;
    return {
      name: 'summary',
      senderOf: (heading) => padEnd(shownSenderOf(heading), SENDER_WIDTH),
      subjectOf: shownSubjectOf,
    };
  }

  start(mailbox: Mailbox): void {
    const name = headingOf(mailbox);
    printAboveNext(
      name === undefined || !this.options.headers || this.isLabelled
        ? ''
        : `${this.palette.heading(harmlessLine(name))}:\n`,
    );
  }

  textOf(open: OpenMessage): string {
    const number = messageNumber(open);
    const text = this.format ? this.formatted(this.format, open, number) : this.line(open, number);
    const row = text === '' || text.endsWith('\n') ? text : `${text}\n`;
    const excerpt = this.format ? undefined : open.filterResult?.excerpt;
    return excerpt ? row + this.excerptLine(excerpt) : row;
  }

  private line(open: OpenMessage, number: number): string {
    const { date, sender, subject } = headlineOf(open);
    const fitted = this.width === Infinity ? sender : truncate(sender, SENDER_WIDTH);
    const indent = isTerminal(STDOUT) ? '  '.repeat(Math.min(open.message.depth ?? 0, MAX_INDENT)) : '';
    this.noteExample(open.message);
    const row = `${date} ${padEnd(fitted, SENDER_WIDTH)} ${openUntilFileFound(open.root) ? '@' : ' '} ${indent}${subject}`;
    return this.isLabelled || standsAsRow(open.message.mailbox)
      ? this.labelled(row, open.message)
      : this.fitted(`${String(number).padStart(4)} ${row}`);
  }

  private labelled(row: string, message: StoredMessage): string {
    if (!isTerminal(STDOUT)) return `${shownLabelOf(message)}\t${this.fitted(row)}`;
    const { heading, partNumber } = this.palette;
    const { text, legend } = this.labels.shorten(message);
    // A label is never cut.
    if (text === undefined)
      return `${this.fitted(row)}\n${' '.repeat(11)}${partNumber(typedLabelOf(message))}`;
    this.labelWidth = Math.max(this.labelWidth, textWidth(text));
    const line = `${partNumber(padEnd(text, this.labelWidth))} ${this.fitted(row, this.labelWidth + 1)}`;
    return legend === undefined ? line : `${heading(legend)}\n${line}`;
  }

  /** Shows by the first row how a mailbox and a number make a command. */
  private noteExample(message: StoredMessage): void {
    const { mailbox, number } = message;
    if (this.hint !== undefined || !isTerminal(STDOUT) || mailbox.folder || standsAsRow(mailbox)) return;
    if (number !== undefined && this.labels.isLong(message))
      this.hint = `to read one: mh show ${quotedForShell(harmlessLine(mailbox.name))} ${number}`;
  }

  private fitted(line: string, taken: number = 0): string {
    return (this.width === Infinity ? line : truncate(line, this.width - taken)).trimEnd();
  }

  private excerptLine({ before, match, after, file }: Excerpt): string {
    const indent = ' '.repeat(this.isLabelled ? 11 : 5);
    const place = file === undefined ? '' : `${truncate(harmlessLine(file), 40)}: `;
    const found = truncate(harmlessLine(match), 60);
    const room = Math.max(0, Math.min(this.width, 200) - textWidth(indent + place + found));
    let lead = harmlessLine(before).trimStart();
    while (textWidth(lead) > Math.max(room / 3, room - textWidth(after)))
      lead = lead.replace(/^\S{1,30} |^./su, '');
    const rest = truncate(harmlessLine(after), room - textWidth(lead)).trimEnd();
    return `${indent}${this.palette.fieldName(place)}${lead}${this.palette.marker(found)}${rest}\n`;
  }

  private formatted(format: Format, open: OpenMessage, number: number): string {
    const { root, range, message } = open;
    const { folder } = message.mailbox;
    const text = format(this.services, {
      component: (name) =>
        name === 'body'
          ? decodeRaw(peek(range, root.start, BODY_SAMPLE), undefined, root.context.charset)
          : componentOf(open, name),
      message: number,
      size: range.end - range.start,
      width: this.width === Infinity ? terminalSize().columns : this.width,
      isCurrent: folder?.marks().current === number,
      isUnseen: folder?.isIn('unseen', number),
    });
    // A line with the form's own escape sequences in it has no width that we could tell.
    const fit = (line: string): string => (line.includes('\x1b') ? line : truncate(line, this.width));
    return this.width === Infinity ? text : text.split('\n').map(fit).join('\n');
  }
}

/** As in scan, a message without a Date has the time of its delivery, and repeated fields are joined. */
function componentOf({ root, message }: OpenMessage, name: string): string | undefined {
  const raw = /^(to|cc|bcc)$/.test(name)
    ? shownValues(root, name).join(',') || undefined
    : shownValue(root, name);
  if (raw !== undefined) return valueAsText(root, raw);
  const time = name === 'date' ? timeOfMessage(root, message) : undefined;
  return time === undefined ? undefined : formatDate(dateAt(time, 'local'));
}
