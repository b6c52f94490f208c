import { bodyTextOf } from '../../message/body-text';
import type { OpenMessage } from '../../message/open-message';
import { fileNameOf } from '../../mime/part';
import { criteriaOf } from '../../mime/selection/criteria';
import { type Criteria, firstBranch, selectParts } from '../../mime/selection/select-parts';
import { usualSuffix } from '../../mime/selection/suffixes';
import { MAX_CELL, Sheet, filingCells, messageCells } from '../../writers/csv';
import type { ListOptions } from '../options';
import { printSheet } from '../print-data';
import type { Layout } from './layout';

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
export class MessageSheet implements Layout {
  readonly namesParts: boolean = false;
  readonly print: Layout['print'] = printSheet;
  private readonly criteria: Criteria;
  private readonly sheet: Sheet<(typeof COLUMNS)[number] | 'text'>;

  constructor(private readonly options: ListOptions) {
    this.criteria = criteriaOf(options);
    this.sheet = new Sheet(options.body ? [...COLUMNS, 'text'] : COLUMNS);
  }

  start(): void {
    printSheet(this.sheet.start());
  }

  /** The message's containers must have been opened. */
  textOf(open: OpenMessage): string {
    const text = this.options.body ? bodyTextOf(open.readable, this.options) : undefined;
    if (text && text.length > MAX_CELL)
      open.warn(
        open.root,
        'warning: its text is longer than a cell of Excel can be; -json has no such limit',
      );
    const files = selectParts(open.root, { ...this.criteria, attachments: true }, firstBranch);
    return this.sheet.row({
      ...messageCells(open),
      ...filingCells(open),
      files: files
        .map((part) => fileNameOf(part) ?? `part${part.number && `-${part.number}`}${usualSuffix(part)}`)
        .join('; '),
      size: open.size,
      text,
    });
  }
}
