// The table of contents and the bookmarks of a PDF with many messages.
import type { PDFDocument, PDFPage, PDFRef } from '@cantoo/pdf-lib';
import { PAGE_END, escapeHtml, pageStart } from '../../render/page/frame';
import { type Caption, dayOf } from '../../render/page/listing';
import { pdfLib } from '../../system/libraries';
import { counted } from '../../system/words';
import type { Placed } from './binder';

export type Entry = Caption & Placed;

interface Bookmark {
  title: string;
  page: number;
  children?: Bookmark[];
}

/** The browser writes links only to addresses. These are turned into links to pages afterwards. */
const PAGE_ADDRESS = 'https://page.invalid/';

/** `numberOf` gives what a page is cited by. */
export function contentsPage(entries: Entry[], numberOf: (page: number) => string | number): string {
  const rows = entries.map(({ time, sender, subject, start, files }, index) => {
    const link = (text: string | number): string =>
      `<a href="${PAGE_ADDRESS}${start}">${escapeHtml(String(text))}</a>`;
    const names =
      files.length > 0 ? `<small>${escapeHtml(files.map(({ name }) => name).join(', '))}</small>` : '';
    return `<tr><td>${index + 1}<td>${dayOf(time)}<td dir="auto">${escapeHtml(sender)}<td dir="auto">${link(subject || '(no subject)')}${names}<td>${link(numberOf(start))}</tr>\n`;
  });
  const widest = String(numberOf(entries.at(-1)?.start ?? 0)).length;
  const columns = `<col style="width:3.6em"><col style="width:7.2em"><col style="width:12em"><col><col style="width:${Math.min(16, 2 + 0.7 * widest)}em">`;
  const headings = '<thead><tr><th>No.<th>Date<th>From<th>Subject<th>Page</thead>';
  return `${pageStart('Contents')}<h2>Contents: ${counted(entries.length, 'message')}</h2><table class="mh-contents">${columns}${headings}${rows.join('')}</table>${PAGE_END}`;
}

/** `targets` are the pages that the entries count. */
export function linkContents(contents: PDFPage[], targets: PDFPage[]): void {
  const { PDFDict, PDFName } = pdfLib();
  for (const { node, doc } of contents) {
    for (const link of (node.Annots()?.asArray() ?? []).map((each) => doc.context.lookup(each, PDFDict))) {
      const address = String(link.lookupMaybe(PDFName.of('A'), PDFDict)?.lookup(PDFName.of('URI')));
      const target = targets[parseInt(address.split(PAGE_ADDRESS)[1] ?? '', 10)];
      link.delete(PDFName.of('A'));
      if (target) link.set(PDFName.of('Dest'), doc.context.obj([target.ref, 'Fit']));
    }
  }
}

/** ISO 32000-1, 12.3.3. Those of a message's files are folded away below its own. */
export function addBookmarks(document: PDFDocument, entries: Entry[], targets: PDFPage[]): void {
  const { PDFHexString, PDFName } = pdfLib();
  const { context, catalog } = document;
  const addLevel = (bookmarks: Bookmark[], parent: PDFRef): Record<'First' | 'Last', PDFRef | undefined> => {
    const references = bookmarks.map(() => context.nextRef());
    for (const [index, { title, page, children = [] }] of bookmarks.entries()) {
      const own = references[index] as PDFRef;
      const item = {
        Title: PDFHexString.fromText(title),
        Parent: parent,
        Prev: references[index - 1],
        Next: references[index + 1],
        Dest: [(targets[page] as PDFPage).ref, 'Fit'],
        ...(children.length > 0 && { ...addLevel(children, own), Count: -children.length }),
      };
      context.assign(own, context.obj(item));
    }
    return { First: references[0], Last: references.at(-1) };
  };
  const bookmarks = entries.map(({ time, sender, subject, start, files }) => ({
    title: `${subject || '(no subject)'} (${[sender, dayOf(time)].filter(Boolean).join(', ')})`,
    page: start,
    children: files.map(({ name, start: page }) => ({ title: name, page })),
  }));
  const top = context.nextRef();
  context.assign(
    top,
    context.obj({ Type: 'Outlines', ...addLevel(bookmarks, top), Count: bookmarks.length }),
  );
  catalog.set(PDFName.of('Outlines'), top);
  catalog.set(PDFName.of('PageMode'), PDFName.of('UseOutlines'));
}
