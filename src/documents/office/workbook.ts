// The cells of a workbook as Excel shows them. The readers of .xlsx, .xlsb and .xls all fill one of these.
import { DOCUMENT_FAULTS, DOCUMENT_LIMITS, DocumentFault } from '../../system/documents/document-text';
import { numfmt } from '../../system/libraries';
import { ownCopy, remembered } from '../../system/memo';
import type { Collector } from '../collector';

/** The formats that have only a number (ECMA-376 part 1, 18.8.30), as Excel shows them in the United States. */
const BUILT_IN: Partial<Record<number, string>> = {
  1: '0',
  2: '0.00',
  3: '#,##0',
  4: '#,##0.00',
  5: '$#,##0;($#,##0)',
  6: '$#,##0;($#,##0)',
  7: '$#,##0.00;($#,##0.00)',
  8: '$#,##0.00;($#,##0.00)',
  9: '0%',
  10: '0.00%',
  11: '0.00E+00',
  12: '# ?/?',
  13: '# ??/??',
  14: 'm/d/yyyy',
  15: 'd-mmm-yy',
  16: 'd-mmm',
  17: 'mmm-yy',
  18: 'h:mm AM/PM',
  19: 'h:mm:ss AM/PM',
  20: 'h:mm',
  21: 'h:mm:ss',
  22: 'm/d/yyyy h:mm',
  37: '#,##0;(#,##0)',
  38: '#,##0;(#,##0)',
  39: '#,##0.00;(#,##0.00)',
  40: '#,##0.00;(#,##0.00)',
  41: '#,##0;(#,##0);-',
  42: '$#,##0;$(#,##0);$-',
  43: '#,##0.00;(#,##0.00);-',
  44: '$#,##0.00;$(#,##0.00);$-',
  45: 'mm:ss',
  46: '[h]:mm:ss',
  47: 'mm:ss.0',
  48: '##0.0E+0',
};
/** The other numbers in these ranges are dates in Chinese, Japanese, Korean and Thai. */
const EASTERN_DATES = [
  [27, 36],
  [50, 58],
  [71, 81],
] as const;
/** These dates look as the reader's own system has them, so they can also be searched for in the usual other ways. */
const LOCAL_DATES = [14, 22];
const ISO_DATE = 'yyyy-mm-dd';
const OTHER_DATES = `${ISO_DATE} dd"."mm"."yyyy dd/mm/yyyy mm/dd/yyyy`;
/** A workbook from an old Macintosh counts its days from 1904. */
const DAYS_1900_TO_1904 = 1462;
const ERRORS: Partial<Record<number, string>> = {
  0: '#NULL!',
  7: '#DIV/0!',
  15: '#VALUE!',
  23: '#REF!',
  29: '#NAME?',
  36: '#NUM!',
  42: '#N/A',
};
/** The codes in a page's header: a font, a size, a colour, or one letter (18.3.1.38). */
const HEADER_CODE = /&("[^"]*"|\d+|K[\dA-F]{2}[\dA-F+-][\dA-F]{3}|[^])/gi;
const STYLE_CODE = /^["\dKBIUSEXYOH]/i;

/** A sheet with a stray cell far to the right would else fill the limit on text with tabs. */
const MAX_TABS = 256;

/** The place of a cell. Columns are counted from 0. */
export interface Cell {
  row: number;
  column: number;
}

export class Workbook {
  /** The formats that it defines, by their numbers. */
  readonly formats: Map<number, string> = new Map();
  /** For each style of cells, the number of its format. */
  readonly styles: number[] = [];
  countsFrom1904: boolean = false;
  /** A chart on a sheet keeps copies of its values as cells. They can be searched for, but are no rows. */
  isInChart: boolean = false;
  private readonly strings: string[] = [];
  private readonly usedStrings: boolean[] = [];
  private characters: number = 0;
  private lastCell: Cell | undefined;

  constructor(private readonly collector: Collector) {}

  addSharedString(text: string): void {
    this.characters += text.length + 1;
    if (this.characters > DOCUMENT_LIMITS.characters) throw new DocumentFault(DOCUMENT_FAULTS.tooLarge);
    this.strings.push(ownCopy(text));
    this.usedStrings.push(false);
  }

  /** For what is no cell, such as the name of a sheet or a comment. */
  addLines(text: string): void {
    this.lastCell = undefined;
    this.collector.addLines(text);
  }

  addPageHeader(text: string): void {
    const textFor = (_: string, code: string): string => {
      if (code === '&') return code;
      return STYLE_CODE.test(code) ? '' : ' ';
    };
    this.addLines(text.replace(HEADER_CODE, textFor).trim());
  }

  /** The cells of a row are one line, with a tab before each further column, so that values stay under their headings. */
  addText(cell: Cell, text: string): void {
    if (text.trim() === '') return;
    if (this.isInChart) return this.collector.addVariant(text);
    const before = this.lastCell?.row === cell.row ? this.lastCell : undefined;
    if (!before) this.collector.endLine();
    const tabs = before ? Math.max(1, cell.column - before.column) : cell.column;
    this.collector.add('\t'.repeat(Math.min(tabs, MAX_TABS)) + text);
    this.lastCell = cell;
  }

  addShared(cell: Cell, index: number): void {
    const text = this.strings[index];
    if (text === undefined) return this.collector.addFault(DOCUMENT_FAULTS.damaged);
    this.usedStrings[index] = true;
    this.addText(cell, text);
  }

  /** A program that writes a workbook may leave its formulas for Excel to work out. */
  addUncalculated(): void {
    this.collector.addFault('has formulas without their results');
  }

  addTruth(cell: Cell, value: number): void {
    this.addText(cell, value ? 'TRUE' : 'FALSE');
  }

  addError(cell: Cell, code: number): void {
    this.addText(cell, ERRORS[code] ?? '');
  }

  addNumber(cell: Cell, value: number, style: number): void {
    // Excel keeps 17 digits, and shows 15.
    const plain = String(Number.isInteger(value) ? value : Number(value.toPrecision(15)));
    const id = this.styles[style] ?? 0;
    const isEasternDate = EASTERN_DATES.some(([first, last]) => id >= first && id <= last);
    const format = this.formats.get(id) ?? BUILT_IN[id] ?? (isEasternDate ? ISO_DATE : 'General');
    if (format === 'General' || format === '@') return this.addText(cell, plain);
    const { isDate, hasDay } = kindOf(format);
    const count = value + (hasDay && this.countsFrom1904 ? DAYS_1900_TO_1904 : 0);
    const shown = formatted(format, count) ?? plain;
    this.addText(cell, shown);
    if (hasDay)
      this.collector.addVariant(formatted(LOCAL_DATES.includes(id) ? OTHER_DATES : ISO_DATE, count) ?? '');
    else if (!isDate && plain !== shown) this.collector.addVariant(`${plain} ${shown.replaceAll(',', '')}`);
  }

  /** A shared string that no cell was seen to use may be in a sheet that is damaged, or beyond a limit. */
  finish(): void {
    for (const [index, text] of this.strings.entries())
      if (!this.usedStrings[index]) this.collector.addVariant(text);
  }
}

/** A number in 30 bits, as .xls and .xlsb keep most of them ([MS-XLS] 2.5.217). */
export function packedNumber(bits: number): number {
  const isHundredths = bits & 1;
  const isInteger = bits & 2;
  const double = Buffer.alloc(8);
  double.writeInt32LE(bits & ~3, 4);
  return (isInteger ? bits >> 2 : double.readDoubleLE()) / (isHundredths ? 100 : 1);
}

/** Undefined for a format that makes no sense, or a number that does not fit it. */
function formatted(format: string, value: number): string | undefined {
  try {
    const text = numfmt().format(format, value, { nbsp: false }).trim();
    return /^#+$/.test(text) ? undefined : text;
  } catch {
    return undefined;
  }
}

const kindOf = remembered((format): { isDate: boolean; hasDay: boolean } => {
  const isDate = numfmt().isValidFormat(format) && numfmt().isDateFormat(format);
  const info = isDate ? numfmt().getFormatDateInfo(format) : undefined;
  return { isDate, hasDay: Boolean(info?.year || info?.month || info?.day) };
});
