// The binary members of an .xlsb ([MS-XLSB]). Its drawings and charts are XML, as in an .xlsx.
import { ByteReader } from '../../outlook/byte-reader';
import { type Cell, type Workbook, packedNumber } from './workbook';
import type { SheetListener } from './xlsx';

/** 2.3.2 */
const RECORD = {
  row: 0,
  sharedString: 19,
  format: 44,
  style: 47,
  properties: 153,
  sheet: 156,
  pageHeaders: 479,
  cellStylesBegin: 617,
  cellStylesEnd: 618,
  comment: 637,
};
type CellKind = 'packed' | 'error' | 'truth' | 'double' | 'text' | 'rich' | 'shared';
/** Values, and the results of formulas. */
const CELLS: Partial<Record<number, CellKind>> = {
  2: 'packed',
  3: 'error',
  4: 'truth',
  5: 'double',
  6: 'text',
  7: 'shared',
  8: 'text',
  9: 'double',
  10: 'truth',
  11: 'error',
  13: 'packed',
  14: 'error',
  15: 'truth',
  16: 'double',
  17: 'text',
  18: 'shared',
  62: 'rich',
};
/** These records have no column, and follow the cell before them. */
const SHORT_CELLS = { first: 13, last: 18 };
const NO_STRING = 0xffffffff;

/** The numbers of the records mean the same in all members, so one reader does for all. */
export function readBinaryMember(bytes: Buffer, workbook: Workbook, onSheet: SheetListener): void {
  const member = new ByteReader(bytes);
  let place: Cell = { row: 0, column: -1 };
  let isInCellStyles = false;
  while (member.left > 0) {
    const type = variableNumber(member);
    const record = new ByteReader(member.take(variableNumber(member)));
    const kind = CELLS[type];
    if (kind) {
      const isShort = type >= SHORT_CELLS.first && type <= SHORT_CELLS.last;
      place = { row: place.row, column: isShort ? place.column + 1 : record.number(4) };
      readCell(record, kind, place, workbook);
    } else if (type === RECORD.row) place = { row: record.number(4), column: -1 };
    else if (type === RECORD.sharedString) workbook.addSharedString(stringAfter(1, record));
    else if (type === RECORD.comment) workbook.addLines(stringAfter(1, record));
    else if (type === RECORD.format) workbook.formats.set(record.number(2), stringAfter(0, record));
    else if (type === RECORD.cellStylesBegin || type === RECORD.cellStylesEnd)
      isInCellStyles = type === RECORD.cellStylesBegin;
    else if (type === RECORD.style && isInCellStyles) workbook.styles.push(record.take(4).readUInt16LE(2));
    else if (type === RECORD.properties) workbook.countsFrom1904 = (record.number(1) & 1) === 1;
    else if (type === RECORD.sheet) {
      const relation = stringAfter(8, record);
      onSheet(stringAfter(0, record), relation);
    } else if (type === RECORD.pageHeaders) {
      record.take(2);
      while (record.left > 0) workbook.addPageHeader(stringAfter(0, record));
    }
  }
}

function readCell(record: ByteReader, kind: CellKind, place: Cell, workbook: Workbook): void {
  const style = record.take(4).readUIntLE(0, 3);
  if (kind === 'packed') workbook.addNumber(place, packedNumber(record.take(4).readInt32LE()), style);
  else if (kind === 'double') workbook.addNumber(place, record.take(8).readDoubleLE(), style);
  else if (kind === 'error') workbook.addError(place, record.number(1));
  else if (kind === 'truth') workbook.addTruth(place, record.number(1));
  else if (kind === 'shared') workbook.addShared(place, record.number(4));
  else workbook.addText(place, stringAfter(kind === 'rich' ? 1 : 0, record));
}

function stringAfter(skipped: number, record: ByteReader): string {
  record.take(skipped);
  const length = record.number(4);
  return length === NO_STRING ? '' : record.take(2 * length).toString('utf16le');
}

/** Seven bits in each byte, the lowest first. The eighth says that another byte follows (2.1.4). */
function variableNumber(reader: ByteReader): number {
  let value = 0;
  for (let shift = 0; shift < 28; shift += 7) {
    const byte = reader.number(1);
    value |= (byte & 0x7f) << shift;
    if (byte < 0x80) break;
  }
  return value;
}
