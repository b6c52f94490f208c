// One table for each command. Parsing, help and completion all read it, and a test holds the man pages to it.
import {
  CLOBBER_POLICIES,
  type CommonOptions,
  type IndexOptions,
  type ListOptions,
  type ShowOptions,
  type StoreOptions,
} from '../commands/options';
import { CACHE_POLICIES, EXTERNAL_POLICIES } from '../external/policies';
import type { PartOptions } from '../mime/selection/criteria';
import { type OrderOptions, SORT_KEYS } from '../pipeline/choices';
import type { FilterOptions } from '../query/filter-switches';

/** What a switch's argument is, for help and completion. */
export type Argument =
  | 'file'
  | 'directory'
  | 'formfile'
  | 'number'
  | 'content'
  | 'policy'
  | 'text'
  | 'query'
  | 'words'
  | 'key'
  | 'name:text'
  | 'date'
  | 'glob'
  | 'size'
  | 'template'
  | 'string'
  | 'charset'
  | 'columns'
  | 'count'
  | 'lines'
  | 'program';

export interface Switch<Value = unknown> {
  help: string;
  /** What it stands under in the help. */
  heading?: string;
  /** Absent for a flag, which has a `-no` form. */
  argument?: Argument;
  choices?: readonly string[];
  /** A list is added to by each use of its switch. */
  initial: Value;
  /** It takes an argument, and yet has a `-no` form, which makes its value empty. */
  isClearable?: boolean;
  /** The release that brought it, if nmh 1.8 lacks it. It never takes an abbreviation from an older switch. */
  since?: 1.0 | 1.1 | 1.2 | 1.3;
}

export type SwitchTable<Options> = { [Name in keyof Options]: Switch<Options[Name]> };

function under<Options>(heading: string, table: SwitchTable<Options>): SwitchTable<Options> {
  for (const each of Object.values<Switch>(table)) each.heading = heading;
  return table;
}

const repeatable = (argument: Argument, help: string, since: Switch['since'] = 1.1): Switch<string[]> => ({
  argument,
  initial: [],
  since,
  help,
});
const optional = (argument: Argument, help: string, since: Switch['since'] = 1.1): Switch<undefined> => ({
  argument,
  initial: undefined,
  since,
  help,
});
const flag = (help: string, since: Switch['since'] = 1.1): Switch<boolean> => ({
  initial: false,
  since,
  help,
});

const MESSAGES = under<
  Omit<FilterOptions, 'containing'> & Pick<CommonOptions, 'file' | 'recurse' | 'ocr' | 'unsearched'>
>('Choosing messages', {
  file: { argument: 'file', initial: undefined, help: 'read this file or mailbox; - is standard input' },
  recurse: flag('read all mail below the directory or folder'),
  query: repeatable('query', "only if it matches, as in 'invoice from:ann'", 1.2),
  from: repeatable('text', 'only if From has this text'),
  to: repeatable('text', 'only if To or Cc has it'),
  subject: repeatable('text', 'only if Subject has it'),
  field: repeatable('name:text', 'only if that field has it'),
  search: repeatable('text', 'only if the body has it'),
  after: repeatable('date', 'only from 2025, 2025-06, 2025-06-15 or 30d on'),
  before: repeatable('date', 'only until then'),
  only: repeatable('file', 'only those named there, as labels, JSON or CSV', 1.3),
  missingfrom: repeatable('file', 'only those that the mail there lacks', 1.3),
  ocr: flag('read the words in pictures and scans', 1.3),
  unsearched: flag('name all that could not be searched', 1.3),
});

const ORDER = under<OrderOptions>('Order and copies', {
  sort: {
    argument: 'key',
    choices: SORT_KEYS,
    initial: undefined,
    since: 1.2,
    help: 'order all the mail by this',
  },
  reverse: flag('turn the order round', 1.2),
  threads: flag('add the rest of each conversation, in order', 1.2),
  distinct: flag('leave out further copies of a message', 1.2),
});

const PARTS = under<PartOptions & Pick<FilterOptions, 'containing'>>('Choosing parts', {
  part: { argument: 'number', initial: [], help: 'only this part, such as 2 or 1.3' },
  type: { argument: 'content', initial: [], help: 'only this type, such as image or text/html' },
  name: repeatable('glob', "only files named like this, such as '*.pdf'"),
  containing: repeatable('words', 'only files whose text has these words', 1.3),
  exclude: repeatable('glob', 'no files named like this'),
  minsize: optional('size', 'only parts of at least this size, such as 10k'),
  maxsize: optional('size', 'only parts of at most this size, such as 2M'),
  embedded: { initial: true, since: 1.1, help: 'take pictures in the text: logos, photos' },
  prefer: {
    argument: 'content',
    initial: [],
    isClearable: true,
    help: 'put this type first among alternatives',
  },
  deep: { initial: false, since: 1.0, help: 'open forwarded mail, winmail.dat, .msg, S/MIME' },
});

const JOBS: Switch<undefined> = {
  argument: 'count',
  initial: undefined,
  since: 1.2,
  help: 'use this many cores in a long run (default: up to 8)',
};

const QUOTES: Switch<boolean> = {
  initial: true,
  since: 1.3,
  help: 'keep the earlier mail that a reply quotes',
};

const ALL_WARNINGS = flag('on a terminal, list each of many similar warnings', 1.3);

const RUN = under<Pick<CommonOptions, 'jobs' | 'index' | 'allwarnings'>>('The run', {
  allwarnings: { ...ALL_WARNINGS },
  jobs: { ...JOBS },
  index: { initial: true, since: 1.2, help: 'use what "mh index" has made' },
});

export const INDEX_SWITCHES: SwitchTable<IndexOptions> = under<IndexOptions>('Switches', {
  drop: flag('remove the index', 1.2),
  ocr: { initial: undefined, since: 1.3, help: 'read pictures and scans too (default: as before)' },
  recurse: flag('index all mail below the directory or folder', 1.2),
  allwarnings: { ...ALL_WARNINGS },
  jobs: { ...JOBS },
});

const DECODING = 'Decoding and fetching';

const INTEGRITY = under<Pick<CommonOptions, 'charset' | 'check' | 'rcache' | 'wcache'>>(DECODING, {
  charset: optional('charset', 'read text in this charset, whatever its label'),
  check: { initial: false, since: 1.0, help: 'verify Content-MD5 checksums' },
  rcache: {
    argument: 'policy',
    choices: CACHE_POLICIES,
    initial: 'ask',
    since: 1.0,
    help: 'which cache to read',
  },
  wcache: {
    argument: 'policy',
    choices: CACHE_POLICIES,
    initial: 'ask',
    since: 1.0,
    help: 'which cache to write',
  },
});

const EXTERNAL: Switch<undefined> = {
  heading: DECODING,
  argument: 'policy',
  choices: EXTERNAL_POLICIES,
  initial: undefined,
  since: 1.0,
  help: 'whether to fetch external bodies (default: ask)',
};

export const LIST_SWITCHES: SwitchTable<ListOptions> = {
  ...under<Omit<ListOptions, keyof CommonOptions>>('What to print', {
    summary: flag('one line for each message: date, sender, subject'),
    stats: flag('count the mail by mailbox, year, person and type', 1.2),
    format: optional('string', 'that line in mh-format, as for scan'),
    form: optional('formfile', 'the same from a file'),
    width: optional('columns', 'cut that line to this width'),
    attachments: { initial: false, since: 1.0, help: 'only the files, with their names' },
    json: { initial: false, since: 1.0, help: 'print one JSON object for each message' },
    csv: flag('print a spreadsheet, with a row for each message', 1.2),
    body: flag('add its text to either', 1.2),
    quotes: { ...QUOTES },
    documents: flag('add the text of its files to JSON', 1.3),
    headers: { initial: true, help: 'print the banner' },
    realsize: { initial: true, help: 'give sizes after decoding' },
    verbose: { initial: false, help: 'add parameters and comments' },
    disposition: { initial: false, help: 'add the Content-Disposition' },
    changecur: { initial: true, help: 'make the last message current' },
  }),
  ...MESSAGES,
  ...ORDER,
  ...PARTS,
  ...RUN,
  ...INTEGRITY,
};

type ViewerOptions = Pick<
  ShowOptions,
  'verbose' | 'concat' | 'pause' | 'serialonly' | 'moreproc' | 'length' | 'fmtproc' | 'debug'
>;

export const SHOW_SWITCHES: SwitchTable<ShowOptions> = {
  ...under<Omit<ShowOptions, keyof CommonOptions | keyof ViewerOptions | 'external'>>('What to show', {
    html: flag('write one page for a browser'),
    browser: flag('open that page'),
    documents: flag('show the text of attached documents too', 1.3),
    quotes: { ...QUOTES },
    textonly: { initial: undefined, help: 'show only text (default without -part, -type)' },
    inlineonly: { initial: undefined, help: 'hide attachments (default without -part, -type)' },
    width: optional('columns', 'wrap text to this width'),
    form: { argument: 'formfile', initial: undefined, help: 'mhl form for the header; mhl.null for none' },
    header: { initial: true, help: 'print a line before each message' },
    headerform: { argument: 'formfile', initial: undefined, help: 'format of the line before each message' },
    markform: { argument: 'formfile', initial: undefined, help: 'format of the line before each part' },
  }),
  ...MESSAGES,
  ...ORDER,
  ...PARTS,
  ...under<ViewerOptions>('The pager and viewers', {
    concat: { initial: true, help: 'show everything under one pager' },
    moreproc: { ...optional('program', 'the pager'), isClearable: true },
    length: optional('lines', 'the height of a page'),
    fmtproc: { ...optional('program', "the filter for a form's body"), isClearable: true },
    pause: { initial: false, since: 1.0, help: 'ask before a viewer that has %p' },
    serialonly: { initial: true, since: 1.0, help: 'run one viewer at a time' },
    verbose: { initial: false, help: 'name each viewer command on the terminal' },
    debug: flag('describe each part on standard error'),
  }),
  ...RUN,
  ...INTEGRITY,
  external: EXTERNAL,
};

export const STORE_SWITCHES: SwitchTable<StoreOptions> = {
  ...under('Attachments and other parts', {
    attachments: flag('save every file, under its own name', 1.0),
    auto: { initial: undefined, help: "as nmh would, but with the sender's file names" },
    utf8: flag('convert text files to UTF-8'),
  }),
  ...under('A file for each message', {
    eml: flag('the message as it is, for any mail program'),
    html: flag('a page for a browser, and an index of them all', 1.2),
    pdf: flag('a PDF, or with -outfile one for all', 1.2),
    bates: optional('text', 'number the pages of PDFs from this on, as LEE-0001', 1.3),
    markdown: flag('Markdown, for notes or a language model', 1.3),
    documents: flag('add the text of its files to Markdown', 1.3),
    quotes: { ...QUOTES },
  }),
  ...under('Whole mailboxes', {
    maildir: flag('a Maildir, with its folders', 1.2),
    mbox: flag('an mbox for each mailbox, or one -outfile', 1.2),
    thunderbird: flag("Thunderbird's local folders", 1.3),
    detach: optional('directory', 'move files out of the stored mail, to here', 1.3),
    split: optional('size', 'cut each mbox into pieces of at most this size', 1.3),
  }),
  ...under('Where, and under what name', {
    directory: optional('directory', 'save here; %m is the message', 1.0),
    tidy: flag('file by year, date and subject', 1.3),
    as: optional('template', "name each file, as in '%{date} %{name}'"),
    outfile: { argument: 'file', initial: undefined, help: 'put all in this file; - is standard output' },
    unique: flag('skip what the directory already holds'),
    clobber: {
      argument: 'policy',
      choices: CLOBBER_POLICIES,
      initial: undefined,
      help: 'if a file exists: always, or auto with -attachments',
    },
    portable: flag('use names that FAT, NTFS and SMB accept'),
    mtime: flag("give each file its message's date"),
  }),
  ...under('What is reported', {
    dryrun: flag('say what would be stored, and change nothing', 1.0),
    verbose: { initial: undefined, help: 'name what is stored (default without -json)' },
    json: flag('print one JSON object for each file', 1.0),
    csv: flag('print a spreadsheet of the files', 1.2),
  }),
  ...MESSAGES,
  ...ORDER,
  ...PARTS,
  ...RUN,
  ...INTEGRITY,
  external: EXTERNAL,
};
