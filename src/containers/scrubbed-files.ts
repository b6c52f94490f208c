// Mailman's Pipermail takes each file out of a post, and leaves a few lines in the list's language (Scrubber.py).
import { find, peek } from '../mime/bytes/source';
import { decodeRaw } from '../mime/charsets/charsets';
import { fieldValue } from '../mime/header/header';
import type { Part } from '../mime/part';
import { addEmbedded } from './embedded';

const URL_MARK = '/attachments/';
/** The last line of such a note, as in "URL: <https://example.org/pipermail/list/attachments/20260302/5d1c07aa/a.pdf>". */
const URL_LINE =
  /^[^:>\n][^:\n]{0,40}: *<?(\w+:\/\/[^\s<>]+\/attachments\/\d{8}\/[\da-f]{8}\/([^\s<>/]+))>?\s*$/;
/** Such as "-------------- next part --------------". */
const DIVIDER = /^-{8,}.*-{8,}\s*$/;
const FIELD = /^[^:\n]{1,30}: *(.*?)\s*$/;
const MEDIA_TYPE = /^[\w.+-]+\/[\w.+-]+$/;
const SUFFIX = /\.\w{1,8}$/;
/** A sentence, at most four fields, and the URL. */
const MAX_LINES = 6;
const AROUND_URL = 2000;

/** Pipermail writes neither of these fields. A digest that only quotes such a note has both. */
export function mayHaveScrubbedFiles(part: Part): boolean {
  const { header, parent } = part;
  if (parent || fieldValue(header, 'content-type') !== undefined || fieldValue(header, 'to') !== undefined)
    return false;
  return find(part, URL_MARK, part.start) >= 0;
}

/** Gives the text a part for each file that is absent. */
export function openScrubbedFiles(part: Part): void {
  const content = { source: part.source, start: part.end, end: part.end };
  for (let at = find(part, URL_MARK, part.start); at >= 0; at = find(part, URL_MARK, at + 1)) {
    const start = Math.max(part.start, at - AROUND_URL);
    const before = peek(part, start, at - start).split('\n');
    const [restOfLine] = peek(part, at, AROUND_URL).split('\n', 1);
    const [, url, nameInUrl] = URL_LINE.exec(`${before.pop()}${restOfLine}`) ?? [];
    if (!url) continue;
    const note = before.slice(before.findLastIndex((line) => DIVIDER.test(line)) + 1);
    if (note.length === 0 || note.length >= MAX_LINES) continue;
    const [first = '', second = ''] = note.slice(1).map((line) => FIELD.exec(line)?.[1] ?? '');
    // The note of a message starts with its sender, and a file without a name is "not available".
    const type = MEDIA_TYPE.test(second) ? second : undefined;
    const hasName = (type !== undefined || second === '') && SUFFIX.test(first);
    const name = decodeRaw(hasName ? first : (nameInUrl ?? ''), undefined, part.context.charset);
    addEmbedded(part, { content, name, type, absence: `the list's archive keeps it apart, at ${url}` });
  }
}
