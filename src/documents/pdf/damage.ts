// Damage that costs a PDF some of its text, and that PDFium passes over in silence.
import { DOCUMENT_LIMITS } from '../../system/documents/document-text';
import { errorCode } from '../../system/errors';
import { zlib } from '../../system/libraries';

/** A stream's dictionary is looked for in so many bytes before it. */
const MAX_DICTIONARY = 2000;
const DEFLATED = /\/Filter\s*\[?\s*\/FlateDecode/;
/** Pictures, fonts, colour profiles and descriptions have none of the text. */
const WITHOUT_TEXT =
  /\/Subtype\s*\/(Image|Type1C|CIDFontType0C|OpenType|XML)|\/Length1\b|\/N\s+[134]\b(?![^]*\/ObjStm)/;
/** Some writers put a little after the mark of the end. */
const TAIL = 4096;
/** A stream that is no longer than this has no room for any text. */
const EMPTY_STREAM = 10;

/** As a disk or a download leaves bytes that it has lost. */
const ZEROS = '\0'.repeat(16);
const OBJECT_START = /(?<!\d)(\d+)\s+\d+\s+obj\b/g;
/** What a page draws: its content, and the forms in its resources (7.7.3.3 and 7.8.3). */
const DRAWN_OBJECTS = /\/Contents\s*(?:\[[\d\sR]*\]|\d+\s+\d+\s+R)|\/XObject\s*<<[^<>]*>>/g;
const REFERENCE = /(?<!\d)(\d+)\s+\d+\s+R\b/g;
const DRAWS_TEXT = /\bBT\b|\bT[jJ]\b/;
const INLINE_PICTURE = /\bBI\b/;

export function isCutShort(pdf: Buffer): boolean {
  return !pdf.subarray(-TAIL).includes('%%EOF');
}

/**
 * Whether a stream that may hold text is damaged or missing (ISO 32000-1, 7.3.8 and 7.4.4). The file is gone through
 * from its start, since its table of objects may be wrong too.
 */
export function hasDamagedStream(pdf: Buffer): boolean {
  const objects = new ObjectNumbers();
  let position = 0;
  for (const { dictionary, start, end } of streamsIn(pdf)) {
    if (end < 0) return true;
    objects.addText(pdf.toString('latin1', position, start));
    position = end;
    if (end - start <= EMPTY_STREAM || WITHOUT_TEXT.test(dictionary)) continue;
    if (!dictionary.includes('/Filter') && hasLostBytes(pdf.subarray(start, end))) return true;
    // The stream itself says where it ends, and may have the word endstream in it.
    const content = DEFLATED.test(dictionary)
      ? (unpacked(pdf.subarray(start, end)) ?? unpacked(pdf.subarray(start)))
      : pdf.subarray(start, end);
    if (!content) return true;
    if (dictionary.includes('/ObjStm')) objects.addObjectStream(content.toString('latin1'), dictionary);
  }
  objects.addText(pdf.toString('latin1', position));
  return objects.isAnyMissing;
}

/** The `end` of a stream that has none is -1. */
function* streamsIn(pdf: Buffer): Generator<{ dictionary: string; start: number; end: number }> {
  for (let keyword = pdf.indexOf('stream'); keyword >= 0;) {
    const before = pdf.toString('latin1', Math.max(0, keyword - MAX_DICTIONARY), keyword);
    const dictionary = before.slice(before.lastIndexOf('obj') + 1);
    const lineEnd =
      />>\s*$/.test(dictionary.slice(-20)) &&
      /^ *(\r\n|\n|\r)/.exec(pdf.toString('latin1', keyword + 6, keyword + 12));
    const start = keyword + 'stream'.length + (lineEnd ? lineEnd[0].length : 0);
    const end = lineEnd ? pdf.indexOf('endstream', start) : start;
    if (lineEnd) yield { dictionary, start, end };
    keyword = pdf.indexOf('stream', lineEnd ? end + 'endstream'.length : end);
  }
}

/** The objects that a file has, and those that its pages draw. */
class ObjectNumbers {
  private readonly present: Set<number> = new Set();
  private readonly drawn: Set<number> = new Set();
  private isSure: boolean = true;

  get isAnyMissing(): boolean {
    return this.isSure && [...this.drawn].some((number) => number > 0 && !this.present.has(number));
  }

  addText(text: string): void {
    for (const [, number] of text.matchAll(OBJECT_START)) this.present.add(Number(number));
    for (const [list] of text.matchAll(DRAWN_OBJECTS))
      for (const [, number] of list.matchAll(REFERENCE)) this.drawn.add(Number(number));
  }

  /** It starts with the number and the place of each of its objects (7.5.7). */
  addObjectStream(text: string, dictionary: string): void {
    const table = text.slice(0, Number(/\/First\s+(\d+)/.exec(dictionary)?.[1] ?? 0));
    this.isSure &&= /^[\d\s]+$/.test(table);
    for (const [, number] of table.matchAll(/(\d+)\s+\d+/g)) this.present.add(Number(number));
    this.addText(text);
  }
}

/** The commands that draw text have no zeros among them, unless a picture stands there too. */
function hasLostBytes(stream: Buffer): boolean {
  if (!stream.includes(ZEROS)) return false;
  const text = stream.toString('latin1');
  return DRAWS_TEXT.test(text) && !INLINE_PICTURE.test(text) && !/[\x01-\x08]/.test(text);
}

/** Undefined if it is damaged, and empty if it is too large to be checked. */
function unpacked(stream: Buffer): Buffer | undefined {
  try {
    return zlib().inflateSync(stream, { maxOutputLength: DOCUMENT_LIMITS.characters });
  } catch (error) {
    return errorCode(error) === 'ERR_BUFFER_TOO_LARGE' ? Buffer.alloc(0) : undefined;
  }
}
