import { isNarrow, textWidth } from '../../text/columns';
import { linesOf } from './lines';

const CJK = '\\u2e80-\\u9fff\\uf900-\\ufaff\\uff00-\\uff60';
/** Blanks, and then a word. Chinese and Japanese may break after any character, but not before a stop. */
const WORD = new RegExp(
  `( *)([${CJK}][\\u3001\\u3002\\uff0c\\uff0e\\uff01\\uff1f\\u300d\\u300f\\uff09]*|[^ ${CJK}]+|$)`,
  'g',
);
const SPACE = 0x20;
const MIN_WIDTH = 20;
const MAX_HELD = 65536;

/** Breaks one line of text at blanks. A word that is too long, such as a URL, stays whole. */
export function wrap(text: string, width: number): string[] {
  if (width === Infinity || (text.length <= width && textWidth(text) <= width)) return [text];
  if (isNarrow(text)) return wrapNarrow(text, width);
  const lines: string[] = [];
  let line = '';
  let used = 0;
  for (const [, blanks = '', word = ''] of text.matchAll(WORD)) {
    const size = textWidth(word);
    if (used > 0 && word !== '' && used + blanks.length + size > width) {
      lines.push(line);
      line = word;
      used = size;
    } else {
      line += blanks + word;
      used += blanks.length + size;
    }
  }
  return [...lines, line];
}

/** Wraps text in which every character takes one column, so that each break can be searched for. */
function wrapNarrow(text: string, width: number): string[] {
  const lines: string[] = [];
  let start = 0;
  while (text.length - start > width) {
    let firstWord = start;
    while (text.charCodeAt(firstWord) === SPACE) firstWord++;
    const blank = text.slice(start, start + width + 1).lastIndexOf(' ') + start;
    let end = blank;
    if (blank <= firstWord) end = firstWord > start + width ? start + width : text.indexOf(' ', firstWord);
    let next = end;
    while (text.charCodeAt(next) === SPACE) next++;
    if (end < 0 || next === text.length) break;
    while (end > firstWord && text.charCodeAt(end - 1) === SPACE) end--;
    lines.push(text.slice(start, end));
    start = next;
  }
  lines.push(text.slice(start));
  return lines;
}

/** Wraps paragraphs of any length as their text arrives. */
export class Paragraphs {
  private output: string = '';
  private held: string = '';
  private firstPrefix: string = '';
  private prefix: string = '';
  isOpen: boolean = false;

  constructor(private readonly width: number) {}

  /** Begins a paragraph, whose first line may have a prefix of its own. */
  open(prefix: string, firstPrefix: string = prefix): void {
    this.close();
    this.isOpen = true;
    this.prefix = prefix;
    this.firstPrefix = firstPrefix;
  }

  add(text: string): void {
    this.held += text;
    if (this.held.length < MAX_HELD) return;
    const last = this.emitAllButLast();
    this.held = last.length < MAX_HELD / 2 ? last : '';
    if (this.held === last) return;
    this.output += this.firstPrefix + last;
    this.firstPrefix = '';
  }

  close(): void {
    if (!this.isOpen) return;
    const last = this.emitAllButLast();
    this.output += `${(this.firstPrefix + last).trimEnd()}${last === '-- ' ? ' ' : ''}\n`;
    this.held = '';
    this.isOpen = false;
  }

  /** Writes a line as it is. */
  line(text: string): void {
    this.close();
    this.output += `${text}\n`;
  }

  /** The finished text since the last call. */
  take(): string {
    const { output } = this;
    this.output = '';
    return output;
  }

  private emitAllButLast(): string {
    const lines = wrap(this.held, Math.max(this.width - this.prefix.length, Math.min(this.width, MIN_WIDTH)));
    const last = lines.pop() ?? '';
    for (const line of lines) {
      this.output += `${this.firstPrefix}${line}\n`;
      this.firstPrefix = this.prefix;
    }
    return last;
  }
}

/** Breaks only the lines that are too long. The rest of a quoted line stays quoted. */
export function* withWrappedLines(text: Iterable<string>, width: number): Generator<string> {
  for (const line of linesOf(text)) {
    const [quote = ''] = /^(?:> ?){0,8}/.exec(line) ?? [];
    const end = line.endsWith('\n') ? '\n' : '';
    const pieces = wrap(
      line.slice(quote.length, line.length - end.length),
      Math.max(width - quote.length, MIN_WIDTH),
    );
    yield pieces.length === 1 ? line : quote + pieces.join(`\n${quote}`) + end;
  }
}
