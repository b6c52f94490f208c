import { characterWidth } from '../../system/terminal/columns';

/** How the lines of one component are broken. */
export interface Wrapping {
  width: number;
  overflowOffset: number;
  overflowText: string;
  /** How many lines may be written. */
  length: number;
}

const PLAIN = /^[ -~]*$/;
const COLOUR_OR_CHARACTER = /\x1b\[[\d;]*m|[^]/gu;

/** mhl's output: it follows the column, indents with tabs, and breaks a line wherever it is full. */
export class Page {
  text: string = '';
  /** The indentation of the next text, if that starts a line. */
  margin: number = 0;
  private column: number = 0;
  private wrapping: Wrapping = { width: Infinity, overflowOffset: 0, overflowText: '', length: Infinity };
  private linesLeft: number = Infinity;

  startComponent(wrapping: Wrapping): void {
    this.wrapping = wrapping;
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
    if (this.column + text.length < this.wrapping.width && PLAIN.test(text)) {
      this.text += text;
      this.column += text.length;
      return;
    }
    for (const [character] of text.matchAll(COLOUR_OR_CHARACTER)) this.put(character);
  }

  endLine(): void {
    this.put('\n');
  }

  private put(character: string): void {
    if (this.linesLeft <= 0) return;
    if (character === '\n') this.linesLeft--;
    if (this.columnAfter(character) >= this.wrapping.width && !this.overflow()) return;
    this.column = this.columnAfter(character);
    this.text += character;
  }

  /** Starts an overflow line, and says whether there was room for one. */
  private overflow(): boolean {
    const { width } = this.wrapping;
    this.endLine();
    this.margin = this.wrapping.overflowOffset;
    this.wrapping.width = Infinity;
    this.write(this.wrapping.overflowText);
    this.wrapping.width = width;
    return this.linesLeft > 0;
  }

  private columnAfter(character: string): number {
    if (character === '\n' || character === '\r') return 0;
    if (character === '\t') return (this.column | 7) + 1;
    return this.column + characterWidth(character);
  }
}
