// The members of an .xlsx that are about cells (ECMA-376 part 1, 18).
import type { Workbook } from './workbook';
import type { XmlHandler } from './xml';

/** A sheet's name, and the id of the relation that leads to its member. */
export type SheetListener = (name: string, relation: string) => void;

/** How a character that XML forbids is written (22.9.2.19). */
const ESCAPE = /_x([\dA-F]{4})_/gi;
const PAGE_HEADER = /^(odd|even|first)(Header|Footer)$/;
const HINTS = ['promptTitle', 'prompt'];

export function workbookHandler(workbook: Workbook, onSheet: SheetListener): XmlHandler {
  return {
    open(name, attribute) {
      if (name === 'sheet') onSheet(unescaped(attribute('name') ?? ''), attribute('id') ?? '');
      if (name === 'workbookPr')
        workbook.countsFrom1904 ||= ['1', 'true'].includes(attribute('date1904') ?? '');
    },
  };
}

export function stylesHandler({ formats, styles }: Workbook): XmlHandler {
  return {
    open(name, attribute, path) {
      if (path.at(-2) === 'numFmts')
        formats.set(Number(attribute('numFmtId')), attribute('formatCode') ?? 'General');
      if (name === 'xf' && path.at(-2) === 'cellXfs') styles.push(Number(attribute('numFmtId') ?? 0));
    },
  };
}

export function stringsHandler(workbook: Workbook): XmlHandler {
  let string = '';
  return {
    text(text, path) {
      if (isShownText(path)) string += text;
    },
    close(name) {
      if (name !== 'si') return;
      workbook.addSharedString(unescaped(string));
      string = '';
    },
  };
}

export function sheetHandler(workbook: Workbook): XmlHandler {
  let row = 0;
  let cell = { type: 'n', style: 0, value: '', hasFormula: false };
  return {
    open(name, attribute) {
      if (name === 'row') row++;
      if (name === 'c')
        cell = {
          type: attribute('t') ?? 'n',
          style: Number(attribute('s') ?? 0),
          value: '',
          hasFormula: false,
        };
      if (name === 'f') cell.hasFormula = true;
      if (name === 'dataValidation')
        for (const hint of HINTS) workbook.addLines(unescaped(attribute(hint) ?? ''));
    },
    text(text, path) {
      const name = path.at(-1) ?? '';
      if (name === 'v' || isShownText(path)) cell.value += text;
      else if (PAGE_HEADER.test(name)) workbook.addPageHeader(unescaped(text));
    },
    close(name) {
      const { type, style, value, hasFormula } = cell;
      // A result that is empty text has the type str.
      if (name === 'c' && hasFormula && value === '' && type === 'n') workbook.addUncalculated();
      if (name !== 'c' || value === '') return;
      if (type === 's') workbook.addShared(row, Number(value));
      else if (type === 'b') workbook.addTruth(row, Number(value));
      else if (type === 'n' && Number.isFinite(Number(value))) workbook.addNumber(row, Number(value), style);
      else workbook.addText(row, unescaped(value));
    },
  };
}

/** rPh holds how Japanese text is pronounced. */
function isShownText(path: readonly string[]): boolean {
  return path.at(-1) === 't' && path.at(-2) !== 'rPh';
}

function unescaped(text: string): string {
  return text.replace(ESCAPE, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
}
