// Files that stand in a text as base64: the PDF of an electronic invoice, a scan in a drawing, an object in a page.
import { suffixesFor } from '../mime/file-signatures';
import { DOCUMENT_LIMITS } from '../system/documents/document-text';

/** The first bytes of a PDF, a zip, a compound file, RTF, gzip, PNG, JPEG, GIF and TIFF, as base64 has them. */
const FILE_START = /(?<![A-Za-z\d+/])(?:JVBERi|UEsDB|0M8R4K|e1xydG|H4sI|iVBORw|\/9j\/|R0lGOD|SUkqA|TU0AK)/g;
/** XML may write the ends of its lines as references. */
const LINE_END_REFERENCE = /&#(?:x0*[ad]|1[03]);/gi;
const AFTER_BASE64 = /[^A-Za-z\d+/\s]|\n\r?\n/g;
/** Anything shorter is a word that only starts like a file. */
const MIN_LENGTH = 40;

export function filesInBase64(pieces: Iterable<string>): Buffer[] {
  let whole = '';
  for (const piece of pieces) {
    whole += piece;
    if (whole.length > DOCUMENT_LIMITS.fileBytes) break;
  }
  const text = whole.replace(LINE_END_REFERENCE, '');
  const files: Buffer[] = [];
  FILE_START.lastIndex = 0;
  for (let start = FILE_START.exec(text); start; start = FILE_START.exec(text)) {
    AFTER_BASE64.lastIndex = start.index;
    const end = AFTER_BASE64.exec(text)?.index ?? text.length;
    const bytes = Buffer.from(text.slice(start.index, end), 'base64');
    const isFile = end - start.index >= MIN_LENGTH && suffixesFor(bytes.toString('latin1', 0, 16)).length > 0;
    if (isFile) files.push(bytes);
    FILE_START.lastIndex = end;
  }
  return files;
}
