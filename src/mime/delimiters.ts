import { CHUNK_SIZE } from '../system/tuning';
import { CR, LF, type Range } from './bytes/source';

/** A line that starts a part or closes a multipart. */
export interface Delimiter {
  /** Which of the open multiparts it belongs to, counted from the outermost. */
  level: number;
  closes: boolean;
  /** Where the content before it ends: the line break is the delimiter's (RFC 2046 §5.1.1). */
  contentEnd: number;
  /** The start of the next line. */
  next: number;
}

const DASHES = Buffer.from('--');
/** RFC 5322's longest line, with room for padding. Anything longer is content. */
const MAX_LINE = 2048;

/** The boundaries of the multiparts that are open. Any of them ends a part, so one pass finds all. */
export class Boundaries {
  private readonly levels: Map<string, number[]> = new Map();
  private depth: number = 0;

  constructor(private readonly range: Range) {}

  /** Returns the new boundary's level. */
  open(boundary: string): number {
    this.levels.set(boundary, [...(this.levels.get(boundary) ?? []), this.depth]);
    return this.depth++;
  }

  close(boundary: string): void {
    this.levels.get(boundary)?.pop();
    this.depth--;
  }

  /** Only a whole line counts, so a boundary may be a prefix of another. Padding is ignored. */
  match(line: string): Pick<Delimiter, 'level' | 'closes'> | undefined {
    const text = line.slice(2).trim();
    const opening = this.levels.get(text)?.at(-1) ?? -1;
    const closing =
      (text.endsWith('--') ? this.levels.get(text.slice(0, -2).trimEnd())?.at(-1) : undefined) ?? -1;
    return opening < 0 && closing < 0
      ? undefined
      : { level: Math.max(opening, closing), closes: closing > opening };
  }

  /** The first delimiter at or after `from`, which is the start of a line. */
  find(from: number): Delimiter | undefined {
    if (this.depth === 0) return undefined;
    const { source, end } = this.range;
    for (let position = from; position < end; position += CHUNK_SIZE) {
      const base = Math.max(from, position - 2);
      const chunk = source.view(base, Math.min(position + CHUNK_SIZE + MAX_LINE, end));
      const limit = position + CHUNK_SIZE - base;
      // Base64 has no dash, so this search crosses attachments at the speed of memchr.
      for (let at = chunk.indexOf(DASHES, position - base); at >= 0 && at < limit;) {
        const newline = chunk.indexOf(LF, at);
        const lineEnd = newline < 0 ? chunk.length : newline;
        const isLine = (base + at === from || chunk[at - 1] === LF) && lineEnd - at < MAX_LINE;
        const match = isLine ? this.match(chunk.toString('latin1', at, lineEnd)) : undefined;
        if (match) {
          const contentEnd = Math.max(from, base + at - (chunk[at - 2] === CR ? 2 : 1));
          return {
            level: match.level,
            closes: match.closes,
            contentEnd,
            next: Math.min(base + lineEnd + 1, end),
          };
        }
        at = chunk.indexOf(DASHES, lineEnd);
      }
    }
    return undefined;
  }
}
