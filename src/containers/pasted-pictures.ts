// Some webmail puts a pasted picture into the HTML itself, as a data: URI (RFC 2397).
import { type Range, contains, find, peek } from '../mime/bytes/source';
import { unescapePercents } from '../mime/header/encoded-words';
import { type Part, fileNameOf, mediaType } from '../mime/part';
import { decodedChunks, decodedRange } from '../mime/part-content';
import { CHUNK_SIZE } from '../system/tuning';
import { addEmbedded } from './embedded';

const PICTURE_MARK = 'data:image/';
const URI_START = /^data:(image\/[\w.+-]{1,40})(?:;[\w-]+=[^;,"'<>]{0,100}){0,4};base64,/;
/** What stands before it in an attribute or a style. Text that merely quotes such a URI has none of these. */
const OPENER = /(=\s*["']?|url\(\s*(["']|&quot;)?)\s*$/i;
const AFTER_DATA = /[^\w+/=\s%]/;

export function mayHoldPictures(part: Part): boolean {
  return (
    mediaType(part) === 'text/html' &&
    fileNameOf(part) === undefined &&
    contains(decodedChunks(part, 'exact'), PICTURE_MARK)
  );
}

export function openPictures(part: Part): void {
  const html = decodedRange(part, part.context.scratch);
  for (let at = find(html, PICTURE_MARK, html.start); at >= 0; at = find(html, PICTURE_MARK, at + 1)) {
    const [prefix, type] = URI_START.exec(peek(html, at, 600)) ?? [];
    const before = Math.max(html.start, at - 24);
    if (!prefix || !OPENER.test(peek(html, before, at - before))) continue;
    const data = { source: html.source, start: at + prefix.length, end: html.end };
    const content = part.context.scratch.keep(base64From(data));
    if (content.end === content.start) continue;
    addEmbedded(part, { content, type, encoding: 'base64' }).isPasted = true;
  }
}

/** The data up to the end of its URI, with any percent escapes undone. */
function* base64From(data: Range): Generator<Buffer> {
  for (let position = data.start, length = 1024; position < data.end; length = CHUNK_SIZE) {
    const sample = peek(data, position, length);
    const end = sample.search(AFTER_DATA);
    const isLast = end >= 0 || position + sample.length === data.end;
    const text = isLast ? sample.slice(0, end < 0 ? undefined : end) : sample.replace(/%.?$/, '');
    yield Buffer.from(unescapePercents(text).replace(/\s+/g, ''), 'latin1');
    if (isLast) return;
    position += text.length;
  }
}
