import type { Part } from '../part';
import { charsetOfPart, startOf } from '../part-content';
import { effectiveType } from '../selection/suffixes';
import { createCharsetDecoder, isWide } from './charsets';

const TEXT_TYPE = /^text\/|^application\/(json|xml|csv|javascript|x-sh|x-sql|x-subrip|x-tex)$/;
/** Where HTML and XML name their own charset. */
const DECLARATION = /(<meta[^>]{1,200}charset=["']?|^<\?xml[^>]{1,100}encoding=["'])[\w-]+/i;

/** A text file's content in UTF-8, with its line ends as they are. Any other content is not touched. */
export function* asUtf8(part: Part, chunks: Iterable<Buffer>): Generator<Buffer> {
  const start = startOf(part);
  const label = charsetOfPart(part);
  const isWideText = isWide(label) || /^(\xff\xfe|\xfe\xff)/.test(start);
  const isBinary = start.includes('\0') && !isWideText;
  // A byte-order mark is what tells a spreadsheet that a file is UTF-8, so it stays.
  if (!TEXT_TYPE.test(effectiveType(part)) || isBinary || start.startsWith('\xef\xbb\xbf')) {
    yield* chunks;
    return;
  }
  const decoder = createCharsetDecoder(
    label ?? /^<\?xml[^>]{1,100}encoding=["']([\w-]+)/.exec(start)?.[1],
    part.context.charset,
  );
  const isMarkup = /html|xml/.test(effectiveType(part));
  let isFirst = true;
  for (const chunk of chunks) {
    const text = decoder.write(chunk);
    yield Buffer.from(
      isFirst && isMarkup
        ? text.replace(DECLARATION, (whole, before: string) =>
            /utf-?8$/i.test(whole) ? whole : `${before}utf-8`,
          )
        : text,
    );
    isFirst = false;
  }
  yield Buffer.from(decoder.end() ?? '');
}
