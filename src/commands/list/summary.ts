import { openContainers } from '../../containers/containers';
import { padEnd, truncate } from '../../format/columns';
import { dateAt, formatDate } from '../../format/dates';
import { harmless, harmlessLine } from '../../format/harmless';
import { type Format, compileFormat } from '../../format/mh-format/compile';
import type { FormatServices } from '../../format/mh-format/machine';
import type { Palette } from '../../format/palette';
import type { OpenMessage } from '../../message/open-message';
import { findForm, formatServices } from '../../mh/forms';
import type { MailStore } from '../../mh/mail-store';
import { peek } from '../../mime/bytes/source';
import { decodeRaw } from '../../mime/charsets/charsets';
import { timeOf } from '../../mime/header/envelope';
import { shownValue, shownValues } from '../../mime/header/shown-fields';
import { valueAsText } from '../../mime/part';
import { type Criteria, everyBranch, selectParts } from '../../mime/selection/select-parts';
import { paletteFor } from '../../terminal/colour';
import { print } from '../../terminal/output';
import { STDOUT, isTerminal, terminalSize } from '../../terminal/terminal';
import type { ListOptions } from '../options';
import { headlineOf } from './headline';

const SENDER_WIDTH = 22;
const BODY_SAMPLE = 1024;
const FILES: Criteria = { part: [], type: [], attachments: true };

/** `-summary`: one line for each message. */
export class Summary {
  private readonly palette: Palette = paletteFor({ showsColour: isTerminal(STDOUT) });
  private readonly format: Format | undefined;
  private readonly services: FormatServices;
  /** A line in a pipe is left as long as it is. */
  private readonly width: number;
  private heading: string | undefined;

  constructor(
    store: MailStore,
    private readonly options: ListOptions,
  ) {
    const form = options.form === undefined ? undefined : findForm(options.form, store.profile);
    const source = options.format ?? form?.text;
    this.format =
      source === undefined
        ? undefined
        : compileFormat(source, { file: options.format === undefined ? (form?.name ?? '') : '-format' });
    this.services = formatServices(
      store,
      { guard: isTerminal(STDOUT) ? harmless : (text) => text, isTerminal: isTerminal(STDOUT) },
      options.charset,
    );
    this.width =
      Number(options.width ?? (isTerminal(STDOUT) ? terminalSize().columns : Infinity)) || Infinity;
  }

  /** Begins a mailbox. Its `name`, if given, is printed above its first line. */
  start(name: string | undefined): void {
    this.heading = this.options.headers ? name : undefined;
  }

  add(open: OpenMessage, number: number): void {
    if (this.heading !== undefined) print(`${this.palette.heading(harmlessLine(this.heading))}:\n`);
    this.heading = undefined;
    const text = this.format ? this.formatted(this.format, open, number) : this.line(open, number);
    print(text === '' || text.endsWith('\n') ? text : `${text}\n`);
  }

  private line(open: OpenMessage, number: number): string {
    const { date, sender, subject } = headlineOf(open);
    const fitted = this.width === Infinity ? sender : truncate(sender, SENDER_WIDTH);
    const line = `${String(number).padStart(4)} ${date} ${padEnd(fitted, SENDER_WIDTH)} ${hasFiles(open) ? '@' : ' '} ${subject}`;
    return (this.width === Infinity ? line : truncate(line, this.width)).trimEnd();
  }

  private formatted(format: Format, open: OpenMessage, number: number): string {
    const { root, range, message } = open;
    const sequences = message.mailbox.folder?.sequences();
    const text = format(this.services, {
      component: (name) =>
        name === 'body'
          ? decodeRaw(peek(range, root.start, BODY_SAMPLE), undefined, root.context.charset)
          : componentOf(open, name),
      message: number,
      size: range.end - range.start,
      width: this.width === Infinity ? terminalSize().columns : this.width,
      isCurrent: sequences?.previousCurrent() === number,
      isUnseen: sequences?.isUnseen(number),
    });
    // A line with the form's own escape sequences in it has no width that we could tell.
    const fit = (line: string): string => (line.includes('\x1b') ? line : truncate(line, this.width));
    return this.width === Infinity ? text : text.split('\n').map(fit).join('\n');
  }
}

/** Whether `store -attachments` would find anything. Containers are opened only if that is still in doubt. */
function hasFiles({ root }: OpenMessage): boolean {
  const isFound = (): boolean => selectParts(root, FILES, everyBranch).length > 0;
  openContainers(root, 'envelopes');
  if (isFound()) return true;
  openContainers(root, 'files');
  return isFound();
}

/** As in scan, a message without a Date has the time of its delivery, and repeated fields are joined. */
function componentOf({ root, message }: OpenMessage, name: string): string | undefined {
  const raw = /^(to|cc|bcc)$/.test(name)
    ? shownValues(root, name).join(',') || undefined
    : shownValue(root, name);
  if (raw !== undefined) return valueAsText(root, raw);
  const time = name === 'date' ? timeOf(root, message.deliveredAt) : undefined;
  return time === undefined ? undefined : formatDate(dateAt(time, 'local'));
}
