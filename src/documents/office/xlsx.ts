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
  let place = { row: 0, column: -1 };
  let cell = { type: 'n', style: 0, value: '', hasFormula: false };
  return {
    open(name, attribute) {
      if (name === 'row') place = { row: place.row + 1, column: -1 };
      if (name === 'c') {
        place = { row: place.row, column: columnOf(attribute('r') ?? '') ?? place.column + 1 };
        cell = {
          type: attribute('t') ?? 'n',
          style: Number(attribute('s') ?? 0),
          value: '',
          hasFormula: false,
        };
      }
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
      if (type === 's') workbook.addShared(place, Number(value));
      else if (type === 'b') workbook.addTruth(place, Number(value));
      else if (type === 'n' && Number.isFinite(Number(value)))
        workbook.addNumber(place, Number(value), style);
      else workbook.addText(place, unescaped(value));
    },
  };
}

/** The column of a reference such as AB12, counted from 0. A cell without one follows the cell before it. */
function columnOf(reference: string): number | undefined {
  const letters = /^[A-Z]{1,3}/.exec(reference)?.[0];
  if (letters === undefined) return undefined;
  return Array.from(letters).reduce((number, letter) => number * 26 + parseInt(letter, 36) - 9, 0) - 1;
}

/** rPh holds how Japanese text is pronounced. */
function isShownText(path: readonly string[]): boolean {
  return path.at(-1) === 't' && path.at(-2) !== 'rPh';
}

function unescaped(text: string): string {
  return text.replace(ESCAPE, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
}
