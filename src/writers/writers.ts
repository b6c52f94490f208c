// The table of forms in which whole messages go out. To add one, write its writer, and give it a row and a switch.
import type { OpenMessage } from '../message/open-message';
import { FILED_LINE } from '../sources/readers/from-line';
import { type DiskPath, headOnDisk } from '../sources/streams/disk';
import type { MessageWriter, WriterHost } from './writer';

/** All that store knows of a form. Nothing outside this directory looks at a form's name. */
export interface Form {
  /** A mailbox has the files inside its messages and names of its own, so it cannot be combined with anything. */
  isMailbox?: boolean;
  /** Whether its messages are entries of one file, and so are not counted as files. */
  hasEntries?: boolean;
  /** Whether it shows what is inside forwarded mail and winmail.dat, as under `-deep`. */
  opensContainers?: boolean;
  /** Whether several messages, and their attachments, can follow one another in an `-outfile`. */
  sharesOutfile?: boolean;
  /** Whether its `-outfile` has the attachments inside it. */
  bundlesFiles?: boolean;
  /** Whether its messages have page numbers, with these switches. */
  numbersPages?: (options: WriterHost['options']) => boolean;
  /** Whether it keeps a message's own bytes, so that `-detach` can take files out of them. */
  keepsBytes?: boolean;
  /** The suffix of its files, if each message has one. */
  suffix?: string;
  /** The error for `-outfile`, if it cannot be used at all. */
  outfileRefusal?: string;
  /** For a form that can be read as mail: whether a file in the storage directory may be one of its own. */
  hasWritten?: (path: DiskPath, inDirectory: string) => boolean;
  load(host: WriterHost): Promise<MessageWriter>;
  /** For a writer that has `writePrepared`: the part of its work that has no effect, and so can be a job's. */
  loadPreparer?(): Promise<(open: OpenMessage) => unknown>;
}

const IN_MAILDIR = /^(\.[^/]+\/)?(cur|new)\/[^/]+$/;

const isFiledMbox = (path: DiskPath): boolean =>
  headOnDisk(path)?.toString('latin1').startsWith(FILED_LINE) ?? false;

async function mboxWriter(host: WriterHost, style: 'PLAIN_MBOX' | 'THUNDERBIRD'): Promise<MessageWriter> {
  const [{ MboxWriter }, styles] = await Promise.all([import('./mbox/mbox'), import('./mbox/styles')]);
  return new MboxWriter(host, styles[style]);
}

const FORMS = {
  eml: {
    suffix: '.eml',
    keepsBytes: true,
    sharesOutfile: true,
    hasWritten: () => true,
    load: async (host) => new (await import('./eml')).EmlWriter(host),
  },
  maildir: {
    keepsBytes: true,
    isMailbox: true,
    outfileRefusal: 'a Maildir is a directory; name it with -directory, and not with -outfile',
    hasWritten: (_, inDirectory) => IN_MAILDIR.test(inDirectory),
    load: async (host) => new (await import('./maildir/maildir')).MaildirWriter(host),
    loadPreparer: async () => (await import('./maildir/parcel')).parcelOf,
  },
  mbox: {
    keepsBytes: true,
    isMailbox: true,
    hasEntries: true,
    hasWritten: isFiledMbox,
    load: (host) => mboxWriter(host, 'PLAIN_MBOX'),
  },
  thunderbird: {
    keepsBytes: true,
    isMailbox: true,
    hasEntries: true,
    outfileRefusal:
      "Thunderbird's folders lie in a directory; name it with -directory, and not with -outfile",
    hasWritten: isFiledMbox,
    load: (host) => mboxWriter(host, 'THUNDERBIRD'),
  },
  html: {
    suffix: '.html',
    opensContainers: true,
    load: async (host) => new (await import('./pages')).PagesWriter(host),
  },
  pdf: {
    suffix: '.pdf',
    opensContainers: true,
    bundlesFiles: true,
    numbersPages: ({ bates, outfile }) => (bates ?? outfile) !== undefined,
    load: async (host) => (await import('./pdf/pdf')).startPdfWriter(host),
  },
  markdown: {
    suffix: '.md',
    opensContainers: true,
    load: async (host) => new (await import('./markdown')).MarkdownWriter(host),
  },
} satisfies Record<string, Form>;

/** The name of a form is that of its switch. */
export type FormName = keyof typeof FORMS;
export type NamedForm = Form & { name: FormName };

export function formsAskedFor(options: Record<FormName, boolean>): NamedForm[] {
  const names = Object.keys(FORMS) as FormName[];
  return names.filter((name) => options[name]).map((name) => ({ name, ...FORMS[name] }));
}
