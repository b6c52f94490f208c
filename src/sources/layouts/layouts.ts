// The table of layouts. To add one, write its file and give it a row.
import type { Layout } from './layout';
import type { SideFiles } from './side-files';

/** Each of the two that is given must match. `directory` is tried on the path of the file's directory. */
interface FilePattern {
  name?: RegExp;
  directory?: RegExp;
}

export interface LayoutRow {
  /** The files whose messages it may know more of. */
  mail?: FilePattern[];
  /** The files that it may read beside those. In an archive they wait until all the others have been read. */
  side?: FilePattern[];
  /** The side files that may stand for a message, or tell of a lost one, in a directory of .eml files. */
  witnesses?: RegExp;
  /** Is called once for each reading of a path, and only if a file fits the row. */
  load(sideFiles: SideFiles): Promise<Layout>;
}

const MBOX = /\.mbox(\.(gz|zst|xz|bz2))?$/i;
/** An ID of Proton's is 64 bytes in base64 for URLs. */
const PROTON_ID = '[\\w-]{86}==';
/** Zimbra gives each item its number in ten digits and its subject, or else its kind and its number. */
const ZIMBRA_ITEM = '(0\\d{9}-.*|(message|chat|appointment|task)-\\d+)\\.(eml|chat|appt|task)';
const GMVAULT_DIRECTORY = /\/(\d{4}-\d\d|subchats-\d+|quarantine|bin)$/;
const GMVAULT_WITNESS = /^\d{15,20}\.(meta|eml\.crypt(\.gz)?)$/;
const PROTON_METADATA = new RegExp(`^${PROTON_ID}\\.metadata\\.json$`);
const ZIMBRA_WITNESS = new RegExp(`^${ZIMBRA_ITEM}\\.(meta|err)$`, 'is');

/** A file goes to the first row that fits it and takes it. */
const LAYOUTS: readonly LayoutRow[] = [
  {
    side: [
      {
        directory:
          /\.(export|recovered|orphans)\/(.*\/)?[A-Z][a-zA-Z]+\d{5}(\/Attachments)?$|\/Message\d{5}(\/Attachments)?$/s,
      },
    ],
    load: async (files) => (await import('./pffexport')).pffexport(files),
  },
  {
    mail: [{ name: new RegExp(`^${PROTON_ID}\\.eml$`) }],
    side: [
      { name: PROTON_METADATA },
      { name: /^labels\.json$/ },
      { directory: new RegExp(`/${PROTON_ID}$`) },
    ],
    witnesses: PROTON_METADATA,
    load: async (files) => (await import('./proton')).proton(files),
  },
  {
    side: [{ name: /^\d+\.partial\.emlx$/i }, { directory: /\/Attachments\/\d+\/[\d.]+$/ }],
    load: async () => (await import('./apple-mail')).appleMail(),
  },
  {
    mail: [{ name: /^[1-9]\d{0,8}$/ }],
    side: [{ name: /^\.mh_sequences$/ }],
    load: async (files) => (await import('./mh-sequences')).mhSequences(files),
  },
  {
    mail: [{ name: /2,[A-Z]*[a-z][A-Za-z]*$/, directory: /\/(cur|new)$/ }],
    side: [{ name: /^dovecot-keywords$/ }],
    load: async (files) => (await import('./dovecot-keywords')).dovecotKeywords(files),
  },
  {
    mail: [{ name: /\.eml$/, directory: /\/\d{4}\/\d\d?\/\d\d?$/ }],
    side: [{ name: /^msg-db\.sqlite$/ }],
    load: async (files) => (await import('./got-your-back')).gotYourBack(files),
  },
  {
    mail: [{ name: /^\d{15,20}\.eml(\.gz)?$/, directory: GMVAULT_DIRECTORY }],
    side: [{ name: GMVAULT_WITNESS }],
    witnesses: GMVAULT_WITNESS,
    load: async (files) => (await import('./gmvault')).gmvault(files),
  },
  {
    mail: [{ name: new RegExp(`^${ZIMBRA_ITEM}$`, 'is') }],
    side: [{ name: ZIMBRA_WITNESS }],
    witnesses: ZIMBRA_WITNESS,
    load: async (files) => (await import('./zimbra')).zimbra(files),
  },
  {
    mail: [{ name: MBOX, directory: /\/[^/]+@googlegroups\.com$/ }],
    load: async () => (await import('./google-groups')).googleGroups,
  },
  {
    mail: [{ name: /@.*\.mbox$|_\d+\.mbox$|\.zip$/i }],
    side: [{ name: /metadata\.(xml|csv)$/i }],
    load: async (files) => (await import('./vault')).vault(files),
  },
  {
    mail: [{ name: MBOX }],
    side: [{ name: /\.imap$/ }],
    load: async (files) => (await import('./imap-backup')).imapBackup(files),
  },
  {
    mail: [{ name: /^(\d{4}(-[A-Z][a-z]{2,8}|q[1-4])?|Week-of-Mon-\d{8}|\d{8})\.txt(\.gz)?$/ }],
    load: async (files) => (await import('./pipermail')).pipermail(files),
  },
];

/** The rows that a file fits. */
export interface Fit {
  rows: LayoutRow[];
  maySupport: boolean;
}

/** Files come directory by directory, so the patterns that a directory leaves are worked out once for it. */
export class LayoutFinder {
  private directory: string | undefined;
  private patterns: { row: LayoutRow; name: RegExp | undefined; isSide: boolean }[] = [];

  /** `directory` is a path with a slash before each name. Undefined if the file fits no row. */
  fit(directory: string, name: string): Fit | undefined {
    if (directory !== this.directory) this.enter(directory);
    let fit: Fit | undefined;
    for (const pattern of this.patterns) {
      if (pattern.name?.test(name) === false) continue;
      fit ??= { rows: [], maySupport: false };
      if (!fit.rows.includes(pattern.row)) fit.rows.push(pattern.row);
      fit.maySupport ||= pattern.isSide;
    }
    return fit;
  }

  private enter(directory: string): void {
    this.directory = directory;
    this.patterns = LAYOUTS.flatMap((row) =>
      [...(row.mail ?? []), ...(row.side ?? [])]
        .filter((pattern) => pattern.directory?.test(directory) ?? true)
        .map((pattern) => ({ row, name: pattern.name, isSide: row.side?.includes(pattern) ?? false })),
    );
  }
}

export function isWitness(name: string): boolean {
  return LAYOUTS.some((row) => row.witnesses?.test(name));
}

export function pathOfNames(names: string[]): string {
  return names.map((name) => `/${name}`).join('');
}
