import { padEnd, padStart, textWidth } from '../../text/columns';
import { wrap } from '../text/wrap';
import type { Flow } from './flow';

interface Cell {
  /** With a newline wherever a block ends. */
  text: string;
  /** The cell's text as trimmed lines, once it is complete and they have been asked for. */
  lines: string[] | undefined;
  span: number;
  isHeading: boolean;
}

const MAX_CELL_LENGTH = 400;
const MAX_CELLS = 20_000;
const MAX_COLUMNS = 40;
const GUTTER = '  ';
const NUMBER = /^[-+(]?[$\u20ac\xa3\xa5]? ?\d[\d., ]*[%)$\u20ac\xa3]?$/;

/** The cells of an innermost table, held until it is known whether they are data or mere layout. */
export class Table {
  private readonly rows: Cell[][] = [];
  private cellCount: number = 0;
  private isInRow: boolean = false;

  constructor(private readonly isPresentation: boolean) {}

  /** Data comes in small cells, and not in endless numbers. */
  get isTooLarge(): boolean {
    return this.cellCount > MAX_CELLS || (this.cell?.text.length ?? 0) > MAX_CELL_LENGTH;
  }

  /** Text before the first cell, such as a caption, is no part of the grid. */
  get hasCells(): boolean {
    return this.cellCount > 0;
  }

  endRow(): void {
    this.isInRow = false;
  }

  startCell(isHeading: boolean, span: number): void {
    if (!this.isInRow) this.rows.push([]);
    this.isInRow = true;
    this.rows
      .at(-1)
      ?.push({ text: '', lines: undefined, span: Math.min(Math.max(span, 1), MAX_COLUMNS), isHeading });
    this.cellCount++;
  }

  add(text: string): void {
    const { cell } = this;
    if (cell && !(text === ' ' && (cell.text === '' || cell.text.endsWith(' ') || cell.text.endsWith('\n'))))
      cell.text += text;
  }

  /** Writes a finished table: in columns if it is data and they fit, else as running text. */
  write(flow: Flow): void {
    const rows = this.rows.filter((row) => row.some((cell) => linesIn(cell).length > 0));
    const fullRows = rows.filter((row) => row.filter((cell) => linesIn(cell).length > 0).length > 1);
    const hasHeadings = rows.some((row) => row.some((cell) => cell.isHeading));
    const looksLikeData = fullRows.every(this.isPresentation ? isSimple : isRecord);
    const isData = fullRows.length > 1 && (hasHeadings || looksLikeData);
    const widths = isData ? columnWidths(rows, flow.room) : undefined;
    if (!widths) {
      this.flatten(flow, isData ? ' | ' : ' ');
      return flow.endBlock('line');
    }
    flow.endBlock('gap');
    for (const row of rows) {
      for (const line of layOut(row, widths)) flow.line(line);
      if (row === rows[0] && row.every((cell) => cell.isHeading)) {
        flow.line(
          widths
            .filter(Boolean)
            .map((width) => '-'.repeat(width))
            .join(GUTTER),
        );
      }
    }
    flow.endBlock('gap');
  }

  /** Writes what has been held as running text, leaving the last cell open for more. */
  flatten(flow: Flow, separator: string = ' '): void {
    for (const row of this.rows) {
      flow.endBlock('line');
      const staysOnLine = separator !== ' ' || isSimple(row);
      row.forEach((cell, index) => {
        if (!staysOnLine) flow.endBlock('line');
        else if (index > 0) flow.text(separator);
        (staysOnLine ? [cell.text.replace(/\s\s+|\n/g, ' ')] : cell.text.split('\n')).forEach((line, at) => {
          if (at > 0) flow.endBlock('line');
          flow.text(line.includes('  ') ? line.replace(/ +/g, ' ') : line);
        });
      });
    }
  }

  private get cell(): Cell | undefined {
    return this.rows.at(-1)?.at(-1);
  }
}

function linesIn(cell: Cell): string[] {
  const text = cell.lines ? '' : cell.text.trim().replace(/ {2,}/g, ' ');
  return (cell.lines ??= text === '' ? [] : text.split(/ ?\n\s*/));
}

function isSimple(row: Cell[]): boolean {
  return row.every((cell) => linesIn(cell).length <= 1 && cell.text.length <= 60);
}

/** A row of data has some short value in it, where columns of layout are all prose. */
function isRecord(row: Cell[]): boolean {
  return row.map(linesIn).some((lines) => lines.length === 1 && lines.join('').length <= 40);
}

/** Narrows the widest columns until all fit. Returns undefined if words would have to be broken. */
function columnWidths(rows: Cell[][], room: number): number[] | undefined {
  const widths: number[] = [];
  const minimums: number[] = [];
  for (const row of rows) {
    let column = 0;
    for (const cell of row) {
      const lines = cell.span === 1 ? linesIn(cell) : [];
      widths[column] = Math.max(widths[column] ?? 0, ...lines.map(textWidth));
      minimums[column] = Math.max(
        minimums[column] ?? 0,
        ...lines.flatMap((line) => wrap(line, 1)).map(textWidth),
      );
      column += cell.span;
      if (column > MAX_COLUMNS) return undefined;
    }
  }
  const result = Array.from(widths, (width = 0) => width);
  for (let excess = spannedWidth(result) - room; excess > 0; excess--) {
    const slack = result.map((width, column) => (width > (minimums[column] ?? 0) ? width : 0));
    const widest = Math.max(...slack);
    if (widest === 0) return undefined;
    result[slack.indexOf(widest)] = widest - 1;
  }
  return result;
}

function spannedWidth(widths: number[]): number {
  return Math.max(
    0,
    widths.reduce((sum, width) => sum + (width && width + GUTTER.length), -GUTTER.length),
  );
}

function layOut(row: Cell[], widths: number[]): string[] {
  let column = 0;
  const cells = row.flatMap((cell) => {
    const width = spannedWidth(widths.slice(column, column + cell.span));
    column += cell.span;
    const lines = linesIn(cell).flatMap((line) => wrap(line, width || Infinity));
    return width === 0 && lines.length === 0
      ? []
      : { width, lines, pad: NUMBER.test(lines.join('\n')) ? padStart : padEnd };
  });
  const height = Math.max(...cells.map(({ lines }) => lines.length));
  return Array.from({ length: height }, (_, index) =>
    cells.map(({ width, lines, pad }) => pad(lines[index] ?? '', width)).join(GUTTER),
  );
}
