import { characterWidth } from '../../text/columns';

/** How the lines of one component are broken. */
export interface Wrapping {
  width: number;
  overflowOffset: number;
  overflowText: string;
  /** How many lines may be written. */
  length: number;
}

/** A run of characters that take one column each, or else a colour, or any one character. */
const PIECE = /([ -~]+)|\x1b\[[\d;]*m|[^]/uy;
const NOT_PLAIN = /[^ -~]/;

/** mhl's output: it follows the column, indents with tabs, and breaks a line wherever it is full. */
export class LineWriter {
  text: string = '';
  /** The indentation of the next text, if that starts a line. */
  margin: number = 0;
  private column: number = 0;
  private wrapping: Wrapping = { width: Infinity, overflowOffset: 0, overflowText: '', length: Infinity };
  private width: number = Infinity;
  private linesLeft: number = Infinity;

  startComponent(wrapping: Wrapping): void {
    this.wrapping = wrapping;
    this.width = wrapping.width;
    this.linesLeft = wrapping.length;
    this.margin = 0;
  }

  write(text: string): void {
    if (this.linesLeft <= 0) return;
    if (this.column === 0 && this.margin > 0) {
      this.text += '\t'.repeat(this.margin >> 3) + ' '.repeat(this.margin & 7);
      this.column = this.margin;
    }
    this.margin = 0;
    if (!NOT_PLAIN.test(text)) return this.putPlain(text);
    for (let at = 0; at < text.length;) {
      PIECE.lastIndex = at;
      const [piece = '', plain] = PIECE.exec(text) ?? [];
      at += piece.length;
      if (plain) this.putPlain(plain);
      else this.put(piece);
    }
  }

  /** Writes a whole line at once, without the blanks before `text`, if it is plain and fits. Most fields are. */
  tryLine(title: string, text: string, width: number): boolean {
    if (this.column > 0 || title.length + text.length >= width || NOT_PLAIN.test(text)) return false;
    this.text += `${title}${text.trimStart()}\n`;
    return true;
  }

  endLine(): void {
    if (this.linesLeft-- <= 0) return;
    this.text += '\n';
    this.column = 0;
  }

  /** As much as fits at a time, and after each overflow at least one character. */
  private putPlain(text: string): void {
    for (let at = 0; at < text.length && this.linesLeft > 0;) {
      if (this.column + 1 >= this.width && !this.overflow()) return;
      const count = Math.min(text.length - at, Math.max(1, this.width - 1 - this.column));
      this.text += count === text.length ? text : text.slice(at, at + count);
      this.column += count;
      at += count;
    }
  }

  private put(character: string): void {
    if (character === '\n') return this.endLine();
    if (this.linesLeft <= 0 || (this.columnAfter(character) >= this.width && !this.overflow())) return;
    this.column = this.columnAfter(character);
    this.text += character;
  }

  /** Starts an overflow line, and says whether there was room for one. */
  private overflow(): boolean {
    this.endLine();
    this.margin = this.wrapping.overflowOffset;
    this.width = Infinity;
    this.write(this.wrapping.overflowText);
    this.width = this.wrapping.width;
    return this.linesLeft > 0;
  }

  private columnAfter(character: string): number {
    if (character === '\r') return 0;
    if (character === '\t') return (this.column | 7) + 1;
    return this.column + characterWidth(character);
  }
}
