// -pdf -outfile: all messages in one PDF, which is held in memory until the last has been printed.
import type { PDFPage } from '@cantoo/pdf-lib';
import type { OpenMessage } from '../../message/open-message';
import { captionOf } from '../../render/page/listing';
import { recordedTimeOf } from '../../sources/filing/message-time';
import { HopelessFailure } from '../../system/errors';
import { crypto } from '../../system/libraries';
import { counted } from '../../system/words';
import type { MessageFiles, MessageWriter, PendingFile, Target, WriterHost } from '../writer';
import type { Binder } from './binder';
import type { Printer } from './browser';
import { type Entry, addBookmarks, contentsPage, linkContents } from './contents';
import { type Bates, addFooters } from './numbering';

/** Node makes no buffer much larger than 2 GB. */
const MAX_SIZE = 1_500_000_000;

export class BundleWriter implements MessageWriter {
  private readonly entries: (Entry & { target: Target })[] = [];
  private file: PendingFile | undefined;
  private given: number = 0;

  constructor(
    private readonly host: WriterHost,
    private readonly printer: Printer,
    private readonly binder: Binder,
    private readonly bates: Bates | undefined,
  ) {}

  async write(open: OpenMessage, files: MessageFiles): Promise<void> {
    const { host, binder, entries } = this;
    if (this.given++ === 0) this.file = await host.begin({ path: undefined, binaryFor: open });
    // That it cannot be written has been said.
    if (!this.file) return;
    if (binder.size > MAX_SIZE)
      throw new HopelessFailure(
        'one PDF holds no more than about 750 MB of files; choose fewer messages, or use -directory',
      );
    const placed = await binder.add(
      open,
      host.options.attachments ? files.chosen() : [],
      `Message ${entries.length + 1}`,
    );
    const target: Target = { path: this.file.path, outcome: 'failed' };
    entries.push({
      ...captionOf(open),
      time: recordedTimeOf(open.root, open.message),
      ...placed,
      target,
    });
    host.hold(open, { target, content: () => [], size: 0, type: 'application/pdf' });
  }

  async finish(): Promise<void> {
    try {
      if (this.file && this.entries.length > 0) await this.complete(this.file);
    } finally {
      this.host.announceDeliveries();
    }
  }

  stop(): void {
    this.host.announceDeliveries();
  }

  async close(): Promise<void> {
    this.file?.dispose();
    await this.printer.close();
  }

  private async complete(file: PendingFile): Promise<void> {
    const { host, binder, entries, bates } = this;
    const { document } = binder;
    const pages = [...document.getPages()];
    const contents = await this.contents();
    for (const [index, page] of contents.entries()) document.insertPage(index, page);
    linkContents(contents, pages);
    addBookmarks(document, entries, pages);
    addFooters(
      document,
      [...contents.map(() => ''), ...binder.captions],
      bates && ((page) => bates.at(page)),
    );
    const bytes = await binder.save(
      entries.length > 1 ? counted(entries.length, 'message') : (entries[0]?.subject ?? ''),
    );
    await file.write([bytes]);
    const outcome = await file.commit(
      entries.length < this.given || host.hasMissedMail() ? 'partial' : undefined,
    );
    if (outcome === 'stored' && file.isRenamed)
      host.warn(
        `${host.options.outfile} is there already and stays as it is, so the new PDF is ${host.shown(file.path)}`,
      );
    const whole = { size: bytes.length, sha256: crypto().hash('sha256', bytes) };
    for (const { target, start, end } of entries) {
      const firstPage = this.numberOf(contents.length + start);
      const lastPage = this.numberOf(contents.length + end - 1);
      Object.assign(target, { path: file.path, outcome, inDocument: { ...whole, firstPage, lastPage } });
    }
  }

  /** The numbers in it depend on its own length. One message needs none. */
  private async contents(): Promise<PDFPage[]> {
    for (let length = 1; this.entries.length > 1;) {
      const pages = await this.binder.print(
        contentsPage(this.entries, (page) => this.numberOf(length + page)),
      );
      if (pages.length === length) return pages;
      length = pages.length;
    }
    return [];
  }

  private numberOf(page: number): string | number {
    return this.bates?.at(page) ?? page + 1;
  }
}
