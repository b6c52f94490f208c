// The workbook of Excel 97 to 2003 ([MS-XLS]), and those of Excel 3 to 95, whose strings are in a code page.
// SheetJS is not used, since it no longer publishes on npm.
import { decodeExactly } from '../../mime/charsets/charsets';
import { charsetOfCodePage } from '../../outlook/mapi/code-pages';
import { DOCUMENT_FAULTS, DocumentFault } from '../../system/documents/document-text';
import type { Collector } from '../collector';
import { addDrawings } from './office-art';
import { type Cell, Workbook, packedNumber } from './workbook';
import { type BiffRecord, StringReader, biffRecordsIn } from './xls-records';

/** 2.3.2 */
const RECORD = {
  formula: 0x06,
  end: 0x0a,
  header: 0x14,
  footer: 0x15,
  note: 0x1c,
  from1904: 0x22,
  password: 0x2f,
  codePage: 0x42,
  sheet: 0x85,
  packedRow: 0xbd,
  richLabel: 0xd6,
  style: 0xe0,
  drawingGroup: 0xeb,
  drawing: 0xec,
  sharedStrings: 0xfc,
  sharedCell: 0xfd,
  textBox: 0x1b6,
  number: 0x203,
  label: 0x204,
  truthOrError: 0x205,
  formulaText: 0x207,
  packed: 0x27e,
  format: 0x41e,
  begin: 0x809,
  chartText: 0x100d,
};
/** Excel 3 and 4 have other numbers for these records. */
const EARLY = {
  begin: [0x209, 0x409],
  formula: [0x206, 0x406],
  style: [0x243, 0x443],
  format: [0x1e, 0x41e],
};
/** Excel's own numbers for the code pages of the Macintosh and of Windows. */
const OWN_CODE_PAGES: Partial<Record<number, number>> = { 0x8000: 10000, 0x8001: 1252 };
const EXCEL_97 = 0x600;
/** A cell's record starts with its row, its column and its style. */
const CELL_VALUE = 6;
/** The last two bytes of a formula's result that is no number, and what its first byte then says (2.5.133). */
const NOT_A_NUMBER = 0xffff;
const RESULT = { truth: 1, error: 2 };

export function readXls(stream: Buffer, collector: Collector): void {
  const reader = new XlsReader(collector);
  collector.guarded(() => {
    for (const record of biffRecordsIn(stream)) if (!reader.read(record)) return;
  });
  reader.finish();
}

class XlsReader {
  private readonly workbook: Workbook;
  /** The names of the sheets that have not begun, by the offsets at which they do. */
  private readonly sheetNames: Map<number, string> = new Map();
  private readonly drawings: Buffer[] = [];
  private isUnicode: boolean | undefined;
  /** Whether it is from Excel 3 or 4. */
  private isEarly: boolean = false;
  private charset: string | undefined = 'windows-1252';
  private formulaCell: Cell = { row: 0, column: 0 };
  /** How many sheets and charts have begun and not ended. */
  private depth: number = 0;

  constructor(private readonly collector: Collector) {
    this.workbook = new Workbook(collector);
  }

  /** Returns false after the last sheet, where only padding follows. */
  read(given: BiffRecord): boolean {
    this.isEarly ||= given.offset === 0 && EARLY.begin.includes(given.type);
    const record = this.isEarly ? this.translated(given) : given;
    const { type, body, offset } = record;
    if (this.isUnicode === undefined && type !== RECORD.begin)
      throw new DocumentFault(DOCUMENT_FAULTS.damaged);
    if (type === RECORD.password) throw new DocumentFault(DOCUMENT_FAULTS.locked);
    if (type === RECORD.begin) {
      this.isUnicode ??= body.readUInt16LE(0) === EXCEL_97;
      this.depth++;
      this.workbook.addLines(this.sheetNames.get(offset) ?? '');
      this.sheetNames.delete(offset);
    } else if (type === RECORD.end) return --this.depth > 0 || this.sheetNames.size > 0;
    else if (body.length > 0) this.collector.guarded(() => this.readContent(record));
    return true;
  }

  finish(): void {
    if (this.depth > 0 && this.collector.isWhole) this.collector.addFault(DOCUMENT_FAULTS.damaged);
    for (const name of this.sheetNames.values()) this.workbook.addLines(name);
    this.workbook.finish();
    addDrawings(Buffer.concat(this.drawings), this.collector);
  }

  /** An early record as Excel 5 would have written it. Formats were numbered by their order then. */
  private translated(record: BiffRecord): BiffRecord {
    const { type, body } = record;
    if (EARLY.begin.includes(type)) return { ...record, type: RECORD.begin };
    if (EARLY.formula.includes(type)) return { ...record, type: RECORD.formula };
    if (EARLY.style.includes(type))
      return { ...record, type: RECORD.style, body: Buffer.of(0, 0, body[1] ?? 0, 0) };
    if (!EARLY.format.includes(type)) return record;
    const format = body.subarray(type === RECORD.format ? 2 : 0);
    return {
      ...record,
      type: RECORD.format,
      body: Buffer.concat([Buffer.of(this.workbook.formats.size, 0), format]),
    };
  }

  private readContent(record: BiffRecord): void {
    const { workbook } = this;
    const { type, body, continued } = record;
    switch (type) {
      case RECORD.codePage:
        this.charset = charsetOfCodePage(OWN_CODE_PAGES[body.readUInt16LE(0)] ?? body.readUInt16LE(0));
        return;
      case RECORD.from1904:
        workbook.countsFrom1904 = body[0] === 1;
        return;
      case RECORD.sheet:
        this.sheetNames.set(body.readUInt32LE(0), this.stringAt(record, 6, 1));
        return;
      case RECORD.format:
        workbook.formats.set(body.readUInt16LE(0), this.stringAt(record, 2, this.isUnicode ? 2 : 1));
        return;
      case RECORD.style:
        workbook.styles.push(body.readUInt16LE(2));
        return;
      case RECORD.sharedStrings:
        return this.readSharedStrings(record);
      case RECORD.header:
      case RECORD.footer:
        return workbook.addPageHeader(this.stringAt(record, 0, this.isUnicode ? 2 : 1));
      case RECORD.chartText:
        return workbook.addLines(this.stringAt(record, 2, 1));
      case RECORD.textBox:
        return workbook.addLines(
          continued.length > 0 ? new StringReader(continued, 0).flaggedCharacters(body.readUInt16LE(10)) : '',
        );
      case RECORD.note:
        // Since Excel 97 this is the author, and the comment is in a text box.
        return workbook.addLines(
          this.isUnicode ? this.stringAt(record, 8, 2) : decodeExactly(body.subarray(6), this.charset),
        );
      case RECORD.drawingGroup:
      case RECORD.drawing:
        return [body, ...continued].forEach((piece) => this.drawings.push(piece));
      case RECORD.formulaText:
        return workbook.addText(this.formulaCell, this.stringAt(record, 0, 2));
      default:
        if (body.length > CELL_VALUE) this.readCell(record);
    }
  }

  private readCell(record: BiffRecord): void {
    const { workbook } = this;
    const { type, body } = record;
    workbook.isInChart = !this.isEarly && this.depth > 1;
    const cell = { row: body.readUInt16LE(0), column: body.readUInt16LE(2) };
    const style = body.readUInt16LE(4);
    const addTruthOrError = (isError: boolean, value: number = 0): void =>
      isError ? workbook.addError(cell, value) : workbook.addTruth(cell, value);
    if (type === RECORD.sharedCell) workbook.addShared(cell, body.readUInt32LE(CELL_VALUE));
    else if (type === RECORD.label || type === RECORD.richLabel)
      workbook.addText(cell, this.stringAt(record, CELL_VALUE, 2));
    else if (type === RECORD.truthOrError) addTruthOrError(body[CELL_VALUE + 1] === 1, body[CELL_VALUE]);
    else if (type === RECORD.packed || type === RECORD.packedRow) {
      // Each cell has its style and its number.
      for (let at = 4, { column } = cell; at + 6 <= body.length; at += 6, column++)
        workbook.addNumber(
          { ...cell, column },
          packedNumber(body.readInt32LE(at + 2)),
          body.readUInt16LE(at),
        );
    } else if (type === RECORD.formula && body.readUInt16LE(CELL_VALUE + 6) === NOT_A_NUMBER) {
      const kind = body[CELL_VALUE];
      this.formulaCell = cell;
      if (kind === RESULT.truth || kind === RESULT.error)
        addTruthOrError(kind === RESULT.error, body[CELL_VALUE + 2]);
    } else if (type === RECORD.formula || type === RECORD.number)
      workbook.addNumber(cell, body.readDoubleLE(CELL_VALUE), style);
  }

  /** Some programs write a false count of them, so they are read to the end. */
  private readSharedStrings({ body, continued }: BiffRecord): void {
    const strings = new StringReader([body, ...continued], 8);
    while (!strings.hasEnded) this.workbook.addSharedString(strings.string(2));
  }

  /** A string that follows its length, which has `countSize` bytes. */
  private stringAt({ body, continued }: BiffRecord, offset: number, countSize: 1 | 2): string {
    if (this.isUnicode) return new StringReader([body, ...continued], offset).string(countSize);
    const start = offset + countSize;
    return decodeExactly(body.subarray(start, start + body.readUIntLE(offset, countSize)), this.charset);
  }
}
