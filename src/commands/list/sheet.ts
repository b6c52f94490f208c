import { bodyTextOf } from '../../message/body-text';
import { flagsOf, mailboxesOf } from '../../message/filing';
import type { OpenMessage } from '../../message/open-message';
import { fileNameOf } from '../../mime/part';
import { type Criteria, firstBranch, selectParts } from '../../mime/selection/select-parts';
import { usualSuffix } from '../../mime/selection/suffixes';
import { Sheet, messageCells, peopleCell } from '../../writers/csv';
import type { ListOptions } from '../options';
import { printSheet } from '../print-data';

const COLUMNS = [
  'label',
  'date',
  'from',
  'to',
  'cc',
  'bcc',
  'subject',
  'mailboxes',
  'flags',
  'files',
  'size',
  'messageId',
] as const;

/** `-csv`: a row for each message. */
export class MessageSheet {
  private readonly sheet: Sheet<(typeof COLUMNS)[number] | 'text'>;

  constructor(
    private readonly options: ListOptions,
    private readonly criteria: Criteria,
  ) {
    this.sheet = new Sheet(options.body ? [...COLUMNS, 'text'] : COLUMNS);
  }

  start(): void {
    printSheet(this.sheet.start());
  }

  /** The message's containers must have been opened. */
  add(open: OpenMessage): void {
    const { body, prefer } = this.options;
    const files = selectParts(open.root, { ...this.criteria, attachments: true }, firstBranch);
    const row = this.sheet.row({
      ...messageCells(open),
      cc: peopleCell(open.root, 'cc'),
      bcc: peopleCell(open.root, 'bcc'),
      mailboxes: mailboxesOf(open).join('; '),
      flags: flagsOf(open).join(' '),
      files: files
        .map((part) => fileNameOf(part) ?? `part${part.number && `-${part.number}`}${usualSuffix(part)}`)
        .join('; '),
      size: open.range.end - open.range.start,
      text: body ? bodyTextOf(open.readable, prefer) : undefined,
    });
    printSheet(row);
    if (body) open.reportDamage(open.readable);
  }
}
