import { Paragraphs } from '../text/wrap';

/** Indents grow no further than this, however deep the lists and quotes. */
const MAX_INDENT = 40;

/** Lays out running text as a browser would: blanks collapse, and blocks are parted by at most one empty line. */
export class Flow {
  private readonly paragraphs: Paragraphs;
  private readonly indents: string[] = [];
  /** What replaces the end of the indent on the next line, such as a list's bullet. */
  private marker: string = '';
  private owesBlank: boolean = false;
  /** The indent of the empty line that is due before the next text. */
  private gap: string | undefined;
  private hasText: boolean = false;

  constructor(private readonly width: number) {
    this.paragraphs = new Paragraphs(width);
  }

  /** The columns left beside the indent. */
  get room(): number {
    return this.width - this.indent.length;
  }

  /** Takes text whose white space is already single blanks. */
  text(text: string): void {
    if (text === ' ') {
      this.owesBlank = true;
      return;
    }
    const words = text.slice(text.startsWith(' ') ? 1 : 0, text.endsWith(' ') ? -1 : text.length);
    if (words !== '') {
      if (!this.paragraphs.isOpen) this.paragraphs.open(this.indent, this.startLine());
      else if (this.owesBlank || text.startsWith(' ')) this.paragraphs.add(' ');
      this.paragraphs.add(words);
      this.owesBlank = false;
    }
    this.owesBlank ||= text.endsWith(' ');
  }

  /** Takes text whose blanks are all to be kept. */
  verbatim(text: string): void {
    if (!this.paragraphs.isOpen) this.paragraphs.open(this.indent, this.startLine());
    else if (this.owesBlank) this.paragraphs.add(' ');
    this.paragraphs.add(text);
    this.owesBlank = false;
  }

  /** Adds a mark right after the last word, before any blank that follows it. */
  attach(mark: string): void {
    if (this.paragraphs.isOpen) this.paragraphs.add(mark);
  }

  /** Whether the present line has any text. */
  get isInLine(): boolean {
    return this.paragraphs.isOpen;
  }

  /** Writes a line that is not to be wrapped. */
  line(text: string): void {
    this.paragraphs.close();
    this.paragraphs.line((this.startLine() + text).trimEnd());
  }

  /** A `<br>` ends the line, or leaves an empty one. */
  lineBreak(): void {
    this.endBlock(this.paragraphs.isOpen ? 'line' : 'gap');
  }

  endBlock(spacing: 'line' | 'gap'): void {
    this.paragraphs.close();
    if (spacing === 'gap' && this.indent.length <= (this.gap?.length ?? Infinity)) this.gap = this.indent;
  }

  indentBy(text: string, marker: string = ''): void {
    this.paragraphs.close();
    this.indents.push(this.indent.length < MAX_INDENT ? this.indent + text : this.indent);
    this.marker = marker;
  }

  outdent(): void {
    this.paragraphs.close();
    this.indents.pop();
    this.marker = '';
  }

  take(): string {
    return this.paragraphs.take();
  }

  private get indent(): string {
    return this.indents.at(-1) ?? '';
  }

  /** Writes any empty line that is due, and returns the prefix of the line after it. */
  private startLine(): string {
    const { indent, marker } = this;
    if (this.gap !== undefined && this.hasText) this.paragraphs.line(this.gap.trimEnd());
    this.gap = undefined;
    this.hasText = true;
    this.marker = '';
    return marker ? indent.slice(0, -marker.length) + marker : indent;
  }
}
