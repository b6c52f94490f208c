// Sheets, as RFC 4180 has them, for a spreadsheet to open.
import { dateAt, formatIsoDate } from '../dates/dates';
import { flagsOf, mailboxesOf } from '../message/filing';
import { labelOf } from '../message/record';
import { addressesIn, describePerson, peopleIn } from '../mime/header/addresses';
import { type Part, fieldText } from '../mime/part';
import { recordedTimeOf } from '../sources/filing/message-time';
import type { StoredMessage } from '../sources/stored-message';
import { csvStringify } from '../system/libraries';

export type Cell = string | number | null | undefined;

/** Without it, Excel reads the file in a code page of Windows. */
const BYTE_ORDER_MARK = '\ufeff';
/** A spreadsheet takes this for a formula, in some programs even after blanks or in full width. */
const FORMULA_START = /^(?:[\t\r]|\s*[=+\-@\uff1d\uff0b\uff0d\uff20])/;

/** Excel spills the rest of a longer cell into further rows. */
export const MAX_CELL = 32_767;

/** Gives the lines of a sheet, the first with the names of its columns before it. */
export class Sheet<Column extends string> {
  private hasStarted: boolean = false;

  constructor(private readonly columns: readonly Column[]) {}

  /** The names of the columns, if they have not been given yet. */
  start(): string {
    const text = this.hasStarted ? '' : BYTE_ORDER_MARK + lineOf(this.columns);
    this.hasStarted = true;
    return text;
  }

  row(cells: Record<Column, Cell>): string {
    return lineOf(this.columns.map((name) => cells[name]));
  }
}

/** What both sheets say of a message. */
export function messageCells({
  message,
  root,
}: {
  message: StoredMessage;
  root: Part;
}): Record<'label' | 'date' | 'from' | 'to' | 'subject' | 'messageId', Cell> {
  const time = recordedTimeOf(root, message);
  return {
    label: labelOf(message),
    // A spreadsheet has no zones, and reads a date with one as text.
    date: time === undefined ? '' : formatIsoDate(dateAt(time, 'local')).slice(0, 19).replace('T', ' '),
    from: peopleCell(root, 'from'),
    to: peopleCell(root, 'to'),
    subject: fieldText(root, 'subject'),
    messageId: fieldText(root, 'message-id'),
  };
}

/** What both sheets say of its other recipients and its filing. */
export function filingCells({
  message,
  root,
}: {
  message: StoredMessage;
  root: Part;
}): Record<'cc' | 'bcc' | 'mailboxes' | 'flags', Cell> {
  const filed = { message, heading: root };
  return {
    cc: peopleCell(root, 'cc'),
    bcc: peopleCell(root, 'bcc'),
    mailboxes: mailboxesOf(filed).join('; '),
    flags: flagsOf(filed).join(' '),
  };
}

/** The zone of its date. With a sign at its start, a spreadsheet would take it for a formula. */
export function zoneCell({ message, root }: { message: StoredMessage; root: Part }): string {
  const time = recordedTimeOf(root, message);
  return time === undefined ? '' : `UTC${formatIsoDate(dateAt(time, 'local')).slice(19)}`;
}

function peopleCell(root: Part, name: string): string {
  return peopleIn(addressesIn(root, name)).map(describePerson).join('; ');
}

function lineOf(cells: readonly Cell[]): string {
  const texts = cells.map((cell) =>
    typeof cell === 'string' ? cell.replaceAll('\0', '').replace(FORMULA_START, "'$&") : (cell ?? ''),
  );
  // Where the usual separator is a semicolon or a tab, those must not start a cell either.
  return csvStringify()([texts], { record_delimiter: 'windows', quoted_match: /[\r\n;\t]/ });
}
