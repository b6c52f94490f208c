import { linesOf } from './lines';
import { Paragraphs } from './wrap';

const TOKEN = /<<|<(\/?)([a-z0-9-]{1,60})>|\n|[^<\n]+|</gi;
const BLOCKS = ['center', 'flushleft', 'flushright', 'flushboth', 'paraindent', 'excerpt', 'nofill'];

/** Takes the markup out of text/enriched (RFC 1896), and wraps it to `width`. */
export function* stripEnriched(chunks: Iterable<string>, width: number): Generator<string> {
  const paragraphs = new Paragraphs(width);
  const depths = new Map<string, number>();
  const isIn = (command: string): boolean => (depths.get(command) ?? 0) > 0;
  let newlines = 0;
  const add = (text: string): void => {
    if (!paragraphs.isOpen) paragraphs.open(isIn('excerpt') ? '> ' : '');
    else if (newlines === 1) paragraphs.add(' ');
    paragraphs.add(text);
    newlines = 0;
  };
  for (const line of linesOf(chunks)) {
    for (const [token, slash, name] of line.matchAll(TOKEN)) {
      const command = name?.toLowerCase();
      if (command) {
        depths.set(command, Math.max(0, (depths.get(command) ?? 0) + (slash ? -1 : 1)));
        if (BLOCKS.includes(command)) paragraphs.close();
      } else if (isIn('param')) {
        continue;
      } else if (token !== '\n') {
        add(token === '<<' ? '<' : token);
      } else if (++newlines > 1 || isIn('nofill')) {
        // One newline is a blank, and each further one a line break.
        if (paragraphs.isOpen) paragraphs.close();
        else paragraphs.line('');
      }
    }
    yield paragraphs.take();
  }
  paragraphs.close();
  yield paragraphs.take();
}
