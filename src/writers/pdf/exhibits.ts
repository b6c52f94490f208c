// The pages that a message's files get behind it: a PDF's own, a picture, or a sheet that names the file.
import type { PDFDocument } from '@cantoo/pdf-lib';
import type { OpenMessage } from '../../message/open-message';
import { copiesOf } from '../../mime/bytes/source';
import type { Part } from '../../mime/part';
import { decodedChunks } from '../../mime/part-content';
import { isEmbeddedPicture } from '../../mime/selection/embedded-pictures';
import { effectiveType } from '../../mime/selection/suffixes';
import { absenceOf } from '../../mime/stubs';
import { PAGE_END, escapeHtml, pageStart } from '../../render/page/frame';
import { canBeDrawn, dataUrl, nameOf } from '../../render/page/page';
import { DOCUMENT_FAULTS, DOCUMENT_LIMITS, DocumentFault } from '../../system/documents/document-text';
import { InternalError } from '../../system/errors';
import { crypto } from '../../system/libraries';
import { counted, describeSize } from '../../system/words';
import { type Redrawn, redrawn } from './attached-pdf';
import type { Paper } from './paper';

export interface Exhibit {
  name: string;
  type: string;
  /** Undefined for a file that the message lacks. */
  bytes: Buffer | undefined;
  /** A PDF's own pages, or the HTML of one sheet. A picture that the text shows has neither. */
  pages?: PDFDocument;
  sheet?: string;
}

const PDF_START = '%PDF-';
const HEAD_SIZE = 1024;
/** With these faults, the pages could be wrong or take for ever. */
const UNPRINTABLE = (['damaged', 'locked', 'tooLarge', 'tooHungry', 'tooSlow'] as const).map(
  (name) => DOCUMENT_FAULTS[name],
);

export async function exhibitOf(open: OpenMessage, part: Part, paper: Paper): Promise<Exhibit> {
  const name = nameOf(part);
  const type = effectiveType(part);
  const absence = absenceOf(part) ?? (part.referent && 'it is an external body');
  if (absence) {
    open.fail(part, `${name} is absent: ${absence}`);
    // The reason may name a path on this machine.
    return {
      name,
      type,
      bytes: undefined,
      sheet: sheetOf({ name, type, bytes: undefined }, '<p>This file is not in the message.</p>'),
    };
  }
  const bytes = Buffer.concat([...copiesOf(decodedChunks(part, 'exact'))]);
  const file = { name, type, bytes };
  const saying = (text: string): Exhibit => ({
    ...file,
    sheet: sheetOf(file, `<p>${text} It is embedded in this PDF as it came.</p>`),
  });
  if (canBeDrawn(part) && isEmbeddedPicture(part)) return file;
  if (canBeDrawn(part))
    return {
      ...file,
      sheet: sheetOf(
        file,
        `<figure><img class="mh-picture" alt="${escapeHtml(name)}" src="${[...dataUrl(part, type)].join('')}"></figure>`,
      ),
    };
  if (part.enclosed) return saying('This message is printed inside the one that it came with.');
  const isPdf = type === 'application/pdf' || bytes.subarray(0, PDF_START.length).includes(PDF_START);
  if (!isPdf) return saying('This kind of file is not printed.');
  const pages = await pagesOf(open, bytes, paper);
  if (typeof pages !== 'string') {
    if (pages.lacksNotes)
      open.warn(part, `warning: ${name} has notes that are not printed; the embedded file has them`);
    return { ...file, pages: pages.pages };
  }
  open.warn(part, `warning: ${name} ${pages}, so it is embedded but not printed`);
  return saying(`This file ${pages}, so it is not printed.`);
}

export function pageOfSheets(exhibits: Exhibit[]): string {
  return pageStart('Files') + exhibits.map(({ sheet = '' }) => sheet).join('') + PAGE_END;
}

/** Gives the fault, if it has one. The reader that can be stopped looks at the file first. */
async function pagesOf(open: OpenMessage, bytes: Buffer, paper: Paper): Promise<Redrawn | string> {
  if (!bytes.subarray(0, HEAD_SIZE).includes(PDF_START)) return DOCUMENT_FAULTS.damaged;
  if (bytes.length > DOCUMENT_LIMITS.fileBytes) return DOCUMENT_FAULTS.tooLarge;
  const { faults } = await open.documents.read('pdf', bytes);
  const fault = faults.find((each) => UNPRINTABLE.includes(each));
  if (fault) return fault;
  try {
    return await redrawn(bytes, paper);
  } catch (error) {
    if (error instanceof InternalError) throw error;
    return error instanceof DocumentFault ? error.message : 'has pages that cannot be copied';
  }
}

function sheetOf({ name, type, bytes }: Exhibit, content: string): string {
  const rows = bytes && {
    Type: escapeHtml(type),
    Size: `${counted(bytes.length, 'byte')}${bytes.length < 1000 ? '' : ` (${describeSize(bytes.length)})`}`,
    'SHA-256': `<span class="mh-cite">${crypto().hash('sha256', bytes)}</span>`,
  };
  const fields = Object.entries(rows ?? {}).map(([key, value]) => `<dt>${key}</dt><dd>${value}</dd>`);
  return `<div class="mh-sheet"><header><small>Attached file</small><h1 dir="auto">${escapeHtml(name)}</h1><dl>${fields.join('')}</dl></header>${content}</div>\n`;
}
