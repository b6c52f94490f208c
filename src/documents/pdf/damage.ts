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

export function isCutShort(pdf: Buffer): boolean {
  return !pdf.subarray(-TAIL).includes('%%EOF');
}

/** Whether any stream that may hold text fails to unpack, or fails its checksum (ISO 32000-1, 7.3.8 and 7.4.4). */
export function hasDamagedStream(pdf: Buffer): boolean {
  for (let keyword = pdf.indexOf('stream'); keyword >= 0;) {
    const before = pdf.toString('latin1', Math.max(0, keyword - MAX_DICTIONARY), keyword);
    const dictionary = before.slice(before.lastIndexOf('obj') + 1);
    const lineEnd =
      />>\s*$/.test(dictionary.slice(-20)) &&
      /^ *(\r\n|\n|\r)/.exec(pdf.toString('latin1', keyword + 6, keyword + 12));
    const start = keyword + 'stream'.length + (lineEnd ? lineEnd[0].length : 0);
    const end = lineEnd ? pdf.indexOf('endstream', start) : start;
    if (end < 0) return true;
    const mayHoldText =
      end - start > EMPTY_STREAM && DEFLATED.test(dictionary) && !WITHOUT_TEXT.test(dictionary);
    // The stream itself says where it ends, and may have the word endstream in it.
    if (mayHoldText && !unpacks(pdf.subarray(start, end)) && !unpacks(pdf.subarray(start))) return true;
    keyword = pdf.indexOf('stream', lineEnd ? end + 'endstream'.length : end);
  }
  return false;
}

function unpacks(stream: Buffer): boolean {
  try {
    zlib().inflateSync(stream, { maxOutputLength: DOCUMENT_LIMITS.characters });
    return true;
  } catch (error) {
    return errorCode(error) === 'ERR_BUFFER_TOO_LARGE';
  }
}
