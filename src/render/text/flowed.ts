import { linesOf } from './lines';
import { Paragraphs } from './wrap';

const SIGNATURE = '-- ';
const MAX_QUOTE_DEPTH = 40;

/** Joins the soft line breaks of format=flowed (RFC 3676), and wraps the paragraphs to `width`. */
export function* reflow(chunks: Iterable<string>, width: number, deletesSpace: boolean): Generator<string> {
  const paragraphs = new Paragraphs(width);
  let depth = 0;
  let isMidLine = false;
  let count = 0;
  for (const piece of linesOf(chunks)) {
    const endsLine = piece.endsWith('\n');
    let text = endsLine ? piece.slice(0, -1) : piece;
    if (!isMidLine) {
      const quotes = /^>*/.exec(text.slice(0, MAX_QUOTE_DEPTH))?.[0] ?? '';
      text = text.slice(quotes.length).replace(/^ /, '');
      if (!paragraphs.isOpen || quotes.length !== depth || text === SIGNATURE)
        paragraphs.open(quotes && `${quotes} `);
      depth = quotes.length;
    }
    const isSoft = endsLine && text.endsWith(' ') && text !== SIGNATURE;
    paragraphs.add(isSoft && deletesSpace ? text.slice(0, -1) : text);
    if (endsLine && !isSoft) paragraphs.close();
    isMidLine = !endsLine;
    if (++count % 256 === 0 || isMidLine) yield paragraphs.take();
  }
  paragraphs.close();
  yield paragraphs.take();
}
