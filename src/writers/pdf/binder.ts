// Puts printed messages and their files together in one document.
import type { PDFDocument, PDFPage } from '@cantoo/pdf-lib';
import { EVERY_PART } from '../../message/body-text';
import { flagsOf, mailboxesOf } from '../../message/filing';
import type { OpenMessage } from '../../message/open-message';
import type { Part } from '../../mime/part';
import { PageWriter, pageOf } from '../../render/page/page';
import { Failure } from '../../system/errors';
import { fitName } from '../../system/files/file-names';
import { pdfLib } from '../../system/libraries';
import { arrivalOf } from '../filed-message';
import type { WriterHost } from '../writer';
import type { Printer } from './browser';
import { type Exhibit, exhibitOf, pageOfSheets } from './exhibits';
import { withName } from './numbering';

/** Where a message stands. Pages are counted from 0, and `end` is the first that is not its own. */
export interface Placed {
  start: number;
  end: number;
  files: { name: string; start: number }[];
}

export class Binder {
  /** What the foot of each page says it belongs to. */
  readonly captions: string[] = [];
  /** Roughly the bytes that the document holds. */
  size: number = 0;
  private readonly embedded: Map<string, { name: string; exhibit: Exhibit; date: Date }> = new Map();
  private latest: number = 0;

  private constructor(
    readonly document: PDFDocument,
    private readonly printer: Printer,
    private readonly host: WriterHost,
  ) {}

  static async open(printer: Printer, host: WriterHost): Promise<Binder> {
    return new Binder(await pdfLib().PDFDocument.create({ updateMetadata: false }), printer, host);
  }

  /** Adds all of the message or nothing. `caption` is such as "Message 3", or empty if there is only one. */
  async add(open: OpenMessage, files: Part[], caption: string): Promise<Placed> {
    const { root, message } = open;
    const whereabouts = {
      label: this.host.citationOf(open),
      flags: flagsOf(open),
      mailboxes: mailboxesOf(open),
      time: message.filing.arrivedAt?.(),
    };
    const writer = new PageWriter(EVERY_PART, {
      ...this.host.options,
      isForPrint: true,
      printedApart: new Set(files),
    });
    const own = await this.print([...pageOf(root, whereabouts, writer)].join(''), open);
    const exhibits: Exhibit[] = [];
    for (const part of files) exhibits.push(await exhibitOf(open, part, this.printer.paper));
    const withSheet = exhibits.filter(({ sheet }) => sheet !== undefined);
    const sheets = withSheet.length > 0 ? await this.print(pageOfSheets(withSheet)) : [];
    if (sheets.length !== withSheet.length)
      throw new Failure('the browser was unable to print the sheets for its files');
    const shown: { name: string; pages: PDFPage[] }[] = [];
    for (const { name, pages, sheet } of exhibits)
      if (pages ?? sheet) shown.push({ name, pages: pages ? await this.copy(pages) : sheets.splice(0, 1) });

    const start = this.append(own, caption);
    const placed = shown.map(({ name, pages }, index) => ({
      name,
      start: this.append(pages, withName(`${caption ? `${caption}, file` : 'File'} ${index + 1}`, name)),
    }));
    const arrival = arrivalOf(open);
    this.latest = Math.max(this.latest, arrival);
    for (const exhibit of exhibits) this.embed(exhibit, new Date(1000 * arrival));
    return { start, end: this.captions.length, files: placed };
  }

  /** The pages belong to the document, but have no place in it yet. */
  async print(html: string, open?: OpenMessage): Promise<PDFPage[]> {
    const { bytes, missing } = await this.printer.print(html);
    if (missing.length > 0)
      open?.warn(
        open.root,
        `warning: characters such as ${missing.slice(0, 3).join(' ')} are printed as boxes, since no font here has them; the Noto fonts do`,
      );
    this.size += bytes.length;
    return this.copy(await pdfLib().PDFDocument.load(bytes, { updateMetadata: false, parseSpeed: Infinity }));
  }

  /** With the time of its mail in it, a second run makes the same bytes, and so can skip the file. */
  async save(title: string): Promise<Buffer> {
    const { document } = this;
    document.setTitle(title);
    document.setProducer('mh');
    document.setCreationDate(new Date(1000 * this.latest));
    // The format asks for the names in order.
    const files = [...this.embedded.values()].sort((a, b) => (a.name < b.name ? -1 : 1));
    for (const { name, exhibit, date } of files)
      await document.attach(exhibit.bytes as Buffer, name, {
        mimeType: exhibit.type,
        creationDate: date,
        modificationDate: date,
      });
    const bytes = await document.save({
      useObjectStreams: false,
      objectsPerTick: 2000,
      updateFieldAppearances: false,
    });
    return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  private copy(source: PDFDocument): Promise<PDFPage[]> {
    return this.document.copyPages(source, source.getPageIndices());
  }

  private append(pages: PDFPage[], caption: string): number {
    const start = this.captions.length;
    for (const page of pages) {
      this.document.addPage(page);
      this.captions.push(caption);
    }
    return start;
  }

  /** A file that has come before is embedded once. Another of its name is numbered, since readers go by the name. */
  private embed({ name: wanted, type, bytes }: Exhibit, date: Date): void {
    for (let number = 0; bytes; number++) {
      const name = number === 0 ? wanted : fitName(wanted, `-${number}`);
      const other = this.embedded.get(name.toLowerCase());
      if (other?.name === name && other.exhibit.bytes?.equals(bytes)) return;
      if (other) continue;
      this.embedded.set(name.toLowerCase(), { name, exhibit: { name, type, bytes }, date });
      this.size += 2 * bytes.length;
      return;
    }
  }
}
