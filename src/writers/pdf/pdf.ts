// Each message as a PDF of its own, or all of them as one.
import type { OpenMessage } from '../../message/open-message';
import { fieldText } from '../../mime/part';
import type { MessageFiles, MessageWriter, WriterHost } from '../writer';
import { Binder } from './binder';
import { Printer } from './browser';
import { BundleWriter } from './bundle';
import { Bates, addFooters } from './numbering';
import { paperOfLocale } from './paper';

const TYPE = 'application/pdf';
const SUFFIX = '.pdf';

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
  private hasWarned: boolean = false;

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
    const earlier = bates && !this.hasWarned ? host.earlierFiles(host.pathFor(open, TYPE, SUFFIX)) : [];
    const path = await host.store(open, TYPE, SUFFIX, () => [bytes], pages);
    if (path === undefined) return;
    this.count += end;
    if (earlier.length === 0 || earlier.includes(path)) return;
    this.hasWarned = true;
    host.warn(
      `${host.shown(earlier[0] as string)} is left from an earlier run, so numbers may be there twice; use an empty directory`,
    );
  }

  close(): Promise<void> {
    return this.printer.close();
  }
}
