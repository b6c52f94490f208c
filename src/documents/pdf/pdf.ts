// A PDF: its pages with their forms and annotations, its bookmarks, and the files in it.
import { DOCUMENT_FAULTS, DocumentFault } from '../../system/documents/document-text';
import { counted } from '../../system/words';
import type { Collector } from '../collector';
import { hasDamagedStream, isCutShort } from './damage';
import { type OpenPdf, type PageVerdict, addEmbeddedFile, readPage } from './page';
import { Pdfium } from './pdfium';

/** What FPDF_GetLastError gives for a wrong password, and for an unknown way of locking. */
const LOCKED = [4, 5];
/** FPDF_GetFormType's answer for a form whose pages are made from XML when it is opened. */
const XFA_FULL = 2;
/** An FPDF_FORMFILLINFO of version 1 without any callback. */
const FORM_INFO = Buffer.concat([Buffer.of(1), Buffer.alloc(511)]);
/** PDFium keeps the objects that it has read, so the document is opened anew once it has grown by this much. */
const MAX_GROWTH = 64 << 20;

/** The library is kept from one document to the next, since loading takes longer than most of them. */
export type Spare = { library?: Pdfium };

export async function readPdf(bytes: Buffer, collector: Collector, spare: Spare): Promise<void> {
  let pdf = await open(bytes, spare);
  try {
    const count = pdf.library.call('FPDF_GetPageCount', pdf.document);
    const verdicts: PageVerdict[] = [];
    for (let number = 0; number < count; number++) {
      if (number > 0 && pdf.library.size > MAX_GROWTH + 2 * bytes.length && !collector.usesOcr)
        pdf = await open(bytes, spare);
      verdicts.push(readPage(pdf, number, collector));
    }
    addVerdicts(verdicts, collector);
    readRest(pdf, collector);
    if (count === 0 || isDamaged(pdf, bytes, verdicts)) collector.addFault(DOCUMENT_FAULTS.damaged);
    if (pdf.library.isOverLimit) throw new DocumentFault(DOCUMENT_FAULTS.tooHungry);
    pdf.close();
  } catch (error) {
    throw pdf.library.isOverLimit ? new DocumentFault(DOCUMENT_FAULTS.tooHungry) : error;
  }
}

/** Only `close` gives the library back, so one that has failed or grown is never used again. */
async function open(bytes: Buffer, spare: Spare): Promise<OpenPdf> {
  const library = spare.library ?? (await Pdfium.load());
  spare.library = undefined;
  const file = library.keep(bytes);
  const document = library.call('FPDF_LoadMemDocument', file, bytes.length, 0);
  if (!document) {
    const isLocked = LOCKED.includes(library.call('FPDF_GetLastError'));
    throw new DocumentFault(isLocked ? DOCUMENT_FAULTS.locked : DOCUMENT_FAULTS.damaged);
  }
  const formInfo = library.keep(FORM_INFO);
  const form =
    library.call('FPDF_GetFormType', document) &&
    library.call('FPDFDOC_InitFormFillEnvironment', document, formInfo);
  const close = (): void => {
    if (form) library.call('FPDFDOC_ExitFormFillEnvironment', form);
    library.call('FPDF_CloseDocument', document);
    for (const pointer of [file, formInfo]) library.free(pointer);
    if (library.size < MAX_GROWTH) spare.library = library;
  };
  return { library, document, form, close };
}

function addVerdicts(verdicts: PageVerdict[], collector: Collector): void {
  const countOf = (verdict: PageVerdict): number => verdicts.filter((each) => each === verdict).length;
  const scanned = countOf('scanned');
  const garbled = countOf('garbled');
  if (scanned > 0)
    collector.addFault(
      collector.hasText ? `has ${counted(scanned, 'page')} with only pictures` : DOCUMENT_FAULTS.onlyScanned,
    );
  if (garbled > 0)
    collector.addFault(`has ${counted(garbled, 'page')} in a font that does not name its letters`);
}

function readRest(pdf: OpenPdf, collector: Collector): void {
  const { library, document } = pdf;
  readBookmarks(pdf, collector);
  for (let index = 0; index < library.call('FPDFDoc_GetAttachmentCount', document); index++)
    addEmbeddedFile(library, library.call('FPDFDoc_GetAttachment', document, index), collector);
  if (library.call('FPDF_GetFormType', document) < XFA_FULL) return;
  if (library.call('FPDF_GetFormType', document) === XFA_FULL)
    collector.addFault('is an XFA form, of which only what was filled in is read');
  for (let index = 0; index < library.call('FPDF_GetXFAPacketCount', document); index++) {
    const packet = library.bytes('FPDF_GetXFAPacketContent', document, index);
    if (packet?.toString('latin1', 0, 200).includes('<xfa:datasets')) collector.addFile('form.xml', packet);
  }
}

function readBookmarks({ library, document }: OpenPdf, collector: Collector): void {
  // A set is also a queue, and takes no bookmark twice where they form a loop.
  const bookmarks = new Set([library.call('FPDFBookmark_GetFirstChild', document, 0)]);
  for (const bookmark of bookmarks) {
    if (!bookmark) continue;
    collector.addVariant(library.text('FPDFBookmark_GetTitle', bookmark));
    bookmarks.add(library.call('FPDFBookmark_GetFirstChild', document, bookmark));
    bookmarks.add(library.call('FPDFBookmark_GetNextSibling', document, bookmark));
  }
}

/** PDFium shows what it can of a damaged page, and does not tell. */
function isDamaged({ library, document }: OpenPdf, bytes: Buffer, verdicts: PageVerdict[]): boolean {
  const isRepaired = !library.call('FPDF_DocumentHasValidCrossReferenceTable', document);
  const isEncrypted = library.call('FPDF_GetSecurityHandlerRevision', document) >= 0;
  return (
    verdicts.includes('unreadable') ||
    (isRepaired && (verdicts.includes('blank') || isCutShort(bytes))) ||
    (!isEncrypted && hasDamagedStream(bytes))
  );
}
