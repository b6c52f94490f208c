// Text of millions of pieces, as a hostile header can be, in no more memory than the text itself.

const PIECES_AT_ONCE = 2048;
const SLICE = 65_536;
const VISIBLE = /[^\0-\x1f\x7f-\x9f\s]/g;

/** V8 keeps a node for every `+=` until the string is read. This joins the pieces as it goes. */
export class TextBuilder {
  private joined: string = '';
  private recent: string = '';
  private count: number = 0;

  add(piece: string): void {
    this.recent += piece;
    if (++this.count % PIECES_AT_ONCE !== 0) return;
    // Reading a character makes V8 turn the nodes into one flat string.
    this.recent.charCodeAt(0);
    this.joined += this.recent;
    this.recent = '';
  }

  finish(): string {
    return this.joined + this.recent;
  }
}

/** A global `replace` keeps a record of every match. This is for patterns that match only blanks and controls. */
export function replaceInPieces(text: string, pattern: RegExp, replacement: string): string {
  if (text.length <= SLICE) return text.replace(pattern, replacement);
  const pieces: string[] = [];
  for (let start = 0, end; start < text.length; start = end) {
    VISIBLE.lastIndex = start + SLICE;
    end = VISIBLE.test(text) ? VISIBLE.lastIndex : text.length;
    const piece = text.slice(start, end).replace(pattern, replacement);
    piece.charCodeAt(0);
    pieces.push(piece);
  }
  return pieces.join('');
}
