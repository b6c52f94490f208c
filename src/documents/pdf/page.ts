// One page of a PDF.
import { DOCUMENT_FAULTS } from '../../system/documents/document-text';
import type { Collector } from '../collector';
import { pictureOfPage, sharesOfPictures } from './page-pictures';
import { textOfPage } from './page-text';
import type { Pdfium } from './pdfium';

export interface OpenPdf {
  library: Pdfium;
  document: number;
  /** The handle of its form, or 0. */
  form: number;
  close(): void;
}

export type PageVerdict = 'read' | 'blank' | 'scanned' | 'garbled' | 'unreadable';

/** The numbers of fpdf_annot.h and fpdf_formfill.h. */
const ANNOTATION = { link: 2, popup: 16, file: 17, widget: 20 };
const FIELDS_WITH_TEXT = { comboBox: 4, listBox: 5, text: 6 };
const FLATTENED = 1;
/** A picture that covers this share of a page is a scan, if no more than a stamp or a footer stands beside it. */
const SCAN_SHARE = 0.5;
const MAX_STAMP = 400;
/** A smaller picture is a logo or an ornament. */
const PICTURE_SHARE = 0.03;

export function readPage(pdf: OpenPdf, number: number, collector: Collector): PageVerdict {
  const { library, document } = pdf;
  let page = library.call('FPDF_LoadPage', document, number);
  if (!page) return 'unreadable';
  const { notes, haveLooks } = readAnnotations(pdf, page, collector);
  // Flattening makes what fields and stamps show a part of the page, in its place.
  if (haveLooks && library.call('FPDFPage_Flatten', page, 0) === FLATTENED) {
    library.call('FPDF_ClosePage', page);
    page = library.call('FPDF_LoadPage', document, number);
    if (!page) return 'unreadable';
  }
  const { text, variants, isGarbled } = textOfPage(library, page);
  collector.addLines(text);
  collector.addVariant(variants);
  for (const note of new Set(notes)) if (!text.includes(note.trim())) collector.addLines(note);
  const verdict = readPictures(library, page, { letters: text.trim().length, isGarbled }, collector);
  library.call('FPDF_ClosePage', page);
  return verdict;
}

export function addEmbeddedFile(library: Pdfium, attachment: number, collector: Collector): void {
  const bytes = attachment ? library.bytes('FPDFAttachment_GetFile', attachment) : undefined;
  if (bytes) collector.addFile(library.text('FPDFAttachment_GetName', attachment), bytes);
  else collector.addFault(DOCUMENT_FAULTS.damaged);
}

/** Gives the comments with their authors, and what was filled in (ISO 32000-1, 12.5.2 and 12.7.3.1). */
function readAnnotations(
  pdf: OpenPdf,
  page: number,
  collector: Collector,
): { notes: string[]; haveLooks: boolean } {
  const { library, form } = pdf;
  const notes: string[] = [];
  let haveLooks = false;
  for (let index = 0; index < library.call('FPDFPage_GetAnnotCount', page); index++) {
    const annotation = library.call('FPDFPage_GetAnnot', page, index);
    if (!annotation) continue;
    const valueOf = (key: string): string =>
      library.text('FPDFAnnot_GetStringValue', annotation, library.key(key));
    const kind = library.call('FPDFAnnot_GetSubtype', annotation);
    if (kind === ANNOTATION.widget) {
      const type = form ? library.call('FPDFAnnot_GetFormFieldType', form, annotation) : -1;
      if (type < 0) notes.push(valueOf('V'));
      else if (Object.values(FIELDS_WITH_TEXT).includes(type))
        notes.push(library.text('FPDFAnnot_GetFormFieldValue', form, annotation));
      if (type === FIELDS_WITH_TEXT.comboBox || type === FIELDS_WITH_TEXT.listBox)
        notes.push(...choicesOf(pdf, annotation, type === FIELDS_WITH_TEXT.listBox));
    } else if (kind !== ANNOTATION.link && kind !== ANNOTATION.popup) {
      notes.push(valueOf('T'), valueOf('Contents') || valueOf('RC').replace(/<[^>]*>/g, ' '));
    }
    if (kind === ANNOTATION.file)
      addEmbeddedFile(library, library.call('FPDFAnnot_GetFileAttachment', annotation), collector);
    haveLooks ||= kind !== ANNOTATION.link;
    library.call('FPDFPage_CloseAnnot', annotation);
  }
  return { notes: notes.map((note) => note.replace(/\r\n?/g, '\n')), haveLooks };
}

/** A choice may be shown in other words than its value (12.7.4.4). A list shows those that are not chosen too. */
function choicesOf({ library, form }: OpenPdf, field: number, isList: boolean): string[] {
  const indexes = Array.from(
    { length: Math.max(0, library.call('FPDFAnnot_GetOptionCount', form, field)) },
    (_, index) => index,
  );
  return indexes
    .filter((index) => isList || library.call('FPDFAnnot_IsOptionSelected', form, field, index))
    .map((index) => library.text('FPDFAnnot_GetOptionLabel', form, field, index));
}

/** Judges whether the page shows more than its text, and under OCR reads that. */
function readPictures(
  library: Pdfium,
  page: number,
  { letters, isGarbled }: { letters: number; isGarbled: boolean },
  collector: Collector,
): PageVerdict {
  if (library.call('FPDFPage_CountObjects', page) === 0) return 'blank';
  const shares = sharesOfPictures(library, page);
  const covered = shares.reduce((sum, share) => sum + share, 0);
  const isScanned = letters === 0 || (covered > SCAN_SHARE && letters < MAX_STAMP);
  const pictures = shares.filter((share) => share > PICTURE_SHARE);
  if (!collector.usesOcr) {
    if (isScanned) return 'scanned';
    pictures.forEach(() => collector.addMedia());
    return isGarbled ? 'garbled' : 'read';
  }
  if (!isScanned && !isGarbled && pictures.length === 0) return 'read';
  const picture = pictureOfPage(library, page);
  collector.guarded(() => {
    const words = collector.recognise(picture);
    // Beside much text, most of these words would be printed twice.
    if (isScanned || isGarbled) collector.addLines(words);
    else collector.addVariant(words);
  });
  return 'read';
}
