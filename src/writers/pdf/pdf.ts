// Each message as a PDF of its own, or all of them as one.
import type { OpenMessage } from '../../message/open-message';
import { fieldText } from '../../mime/part';
import type { MessageFiles, MessageWriter, WriterHost } from '../writer';
import { Binder } from './binder';
import { Printer } from './browser';
import { BundleWriter } from './bundle';
import { Bates, addFooters } from './numbering';
import { paperOfLocale } from './paper';

export async function startPdfWriter(host: WriterHost): Promise<MessageWriter> {
  const { bates: first, outfile } = host.options;
  const bates = first === undefined ? undefined : new Bates(first);
  const printer = new Printer(paperOfLocale(), host.files);
  await printer.start();
  return outfile === undefined
    ? new PdfWriter(host, printer, bates)
    : new BundleWriter(host, printer, await Binder.open(printer, host), bates);
}

class PdfWriter implements MessageWriter {
  /** The pages of the PDFs that have been stored. */
  private count: number = 0;

  constructor(
    private readonly host: WriterHost,
    private readonly printer: Printer,
    private readonly bates: Bates | undefined,
  ) {}

  async write(open: OpenMessage, files: MessageFiles): Promise<void> {
    const { host, bates, count } = this;
    const binder = await Binder.open(this.printer, host);
    // The files are saved beside it too, but only in here can their pages be numbered.
    const { end } = await binder.add(open, bates && host.options.attachments ? files.chosen() : [], '');
    addFooters(binder.document, binder.captions, bates && ((page) => bates.at(count + page)));
    const bytes = await binder.save(fieldText(open.root, 'subject') || 'Mail');
    const pages = bates && { firstPage: bates.at(count), lastPage: bates.at(count + end - 1) };
    if (await host.store(open, 'application/pdf', '.pdf', () => [bytes], pages)) this.count += end;
  }

  close(): Promise<void> {
    return this.printer.close();
  }
}
