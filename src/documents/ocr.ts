// Reads the words in a picture with the installed tesseract.
import { DOCUMENT_FAULTS, DOCUMENT_LIMITS, DocumentFault } from '../system/documents/document-text';
import { Failure, errorCode } from '../system/errors';
import { findProgram } from '../system/files/files';
import { childProcess } from '../system/libraries';
import { PLATFORM } from '../system/platform/platform';

const INSTALL = PLATFORM.hasWindowsShells
  ? 'install it, as with "winget install UB-Mannheim.TesseractOCR"'
  : 'install it, as with "apt install tesseract-ocr" or "brew install tesseract"';
/** Finds the columns of a page, and which way up it is. */
const WHOLE_PAGE = ['--psm', '1'];

export const OCR_FAULTS = {
  noProgram: `needs the program tesseract; ${INSTALL}`,
  failed: 'has a picture that tesseract could not read',
};

function findTesseract(): string | undefined {
  return findProgram('tesseract', PLATFORM.ocrDirectories());
}

/** In tesseract's form, such as "deu+eng". */
export function ocrLanguages(): string {
  return process.env.MH_OCR_LANGUAGES || 'eng';
}

/** Throws unless tesseract is there, with the languages that are asked for. */
export function requireOcr(): void {
  const program = findTesseract();
  if (!program) throw new Failure(`-ocr ${OCR_FAULTS.noProgram}`);
  const { stdout, status } = childProcess().spawnSync(program, ['--list-langs'], { encoding: 'utf8' });
  if (status !== 0) throw new Failure('-ocr needs the program tesseract, and "tesseract --list-langs" fails');
  const installed = stdout.split(/\r?\n/);
  const missing = ocrLanguages()
    .split('+')
    .find((language) => !installed.includes(language));
  if (missing !== undefined)
    throw new Failure(
      `-ocr needs tesseract's language "${missing}"; install it, as with "apt install tesseract-ocr-${missing}", or set MH_OCR_LANGUAGES`,
    );
}

/** It waits for the program, and so belongs in the thread for documents. */
export function wordsInPicture(picture: Buffer): string {
  const program = findTesseract();
  if (!program) throw new DocumentFault(OCR_FAULTS.noProgram);
  const { stdout, status, error } = childProcess().spawnSync(
    program,
    ['stdin', 'stdout', '-l', ocrLanguages(), ...WHOLE_PAGE],
    {
      input: picture,
      encoding: 'utf8',
      maxBuffer: DOCUMENT_LIMITS.characters,
      timeout: 1000 * DOCUMENT_LIMITS.ocrSeconds,
      // Its own threads slow it down, and the jobs use the other cores.
      env: { OMP_THREAD_LIMIT: '1', ...process.env },
    },
  );
  if (errorCode(error) === 'ETIMEDOUT') throw new DocumentFault(DOCUMENT_FAULTS.tooSlow);
  if (status !== 0) throw new DocumentFault(OCR_FAULTS.failed);
  return stdout.replaceAll('\f', '');
}
