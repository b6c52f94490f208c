// The table of forms in which whole messages go out. To add one, write its writer, and give it a row and a switch.
import type { MessageWriter, WriterHost } from './writer';

interface Form {
  /** A mailbox has the files inside its messages and names of its own, so it cannot be combined with anything. */
  isMailbox: boolean;
  load(host: WriterHost): Promise<MessageWriter>;
}

export type FormName = 'eml' | 'maildir' | 'mbox' | 'html' | 'pdf';

export const FORMS: Record<FormName, Form> = {
  eml: { isMailbox: false, load: async (host) => new (await import('./eml')).EmlWriter(host) },
  maildir: { isMailbox: true, load: async (host) => new (await import('./maildir')).MaildirWriter(host) },
  mbox: { isMailbox: true, load: async (host) => new (await import('./mbox')).MboxWriter(host) },
  html: { isMailbox: false, load: async (host) => new (await import('./pages')).PagesWriter(host) },
  pdf: { isMailbox: false, load: async (host) => (await import('./pdf')).PdfWriter.start(host) },
};

export function formsAskedFor(options: Record<FormName, boolean>): FormName[] {
  return (Object.keys(FORMS) as FormName[]).filter((name) => options[name]);
}
