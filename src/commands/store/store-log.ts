import { labelOf, namesOf, whereaboutsOf } from '../../message/record';
import { addressesIn } from '../../mime/header/addresses';
import { type Part, fileNameOf, mediaType } from '../../mime/part';
import { relative, resolve } from '../../system/platform/paths';
import { counted, describeSize } from '../../system/words';
import { note } from '../../terminal/output';
import { STDERR, isTerminal } from '../../terminal/terminal';
import { Sheet, filingCells, messageCells, zoneCell } from '../../writers/csv';
import type { Form } from '../../writers/writers';
import type { StoreOptions } from '../options';
import { printJson, printSheet } from '../print-data';
import { Account } from './account';
import type { Stored } from './content-writer';
import type { TemplateInput } from './template';

const MANIFEST = [
  'path',
  'size',
  'sha256',
  'filename',
  'label',
  'date',
  'from',
  'to',
  'subject',
  'messageId',
  'cc',
  'bcc',
  'mailboxes',
  'flags',
  'zone',
] as const;
const PAGE_COLUMNS = ['firstPage', 'lastPage'] as const;

type Column = (typeof MANIFEST | typeof PAGE_COLUMNS)[number];

/** What the log says of some content apart from its fate. It is plain data, and outlives its message. */
export interface Subject {
  /** Its message's number in the account. */
  message: number;
  cells?: ReturnType<typeof messageCells> &
    ReturnType<typeof filingCells> & { zone: string; filename: string | null };
  record?: object;
}

/** Says what became of each part, in words, as JSON or in a sheet, and keeps count. */
export class StoreLog {
  readonly account: Account = new Account();
  /** Whether each file gets a line on standard error. */
  readonly isVerbose: boolean;
  private files: number = 0;
  private bytes: number = 0;
  private duplicates: number = 0;
  private readonly sheet: Sheet<Column>;

  constructor(
    private readonly options: StoreOptions,
    private readonly forms: Form[],
  ) {
    const hasPages = forms.some((form) => form.numbersPages?.(options));
    this.sheet = new Sheet<Column>(hasPages ? [...MANIFEST, ...PAGE_COLUMNS] : MANIFEST);
    // A line for each message of a whole mailbox would only push the warnings off the screen.
    const isCrowded = forms.some((form) => form.isMailbox) && isTerminal(STDERR);
    const { dryrun, verbose = !this.wantsDigests && !isCrowded } = options;
    this.isVerbose = verbose || (dryrun && !this.wantsDigests);
  }

  /** Whether messages become entries of a file, and not files of their own. */
  get countsEntries(): boolean {
    return this.forms.some((form) => form.hasEntries);
  }

  /** Whether each file's SHA-256 is to be given. */
  get wantsDigests(): boolean {
    return this.options.json || this.options.csv;
  }

  /** For a part of the message at hand. */
  subjectOf(origin: TemplateInput & { part: Part }): Subject {
    const { message, root, part } = origin;
    const subject: Subject = { message: this.account.current };
    if (this.options.csv)
      subject.cells = {
        ...messageCells(origin),
        ...filingCells(origin),
        zone: zoneCell(origin),
        filename: fileNameOf(part) ?? null,
      };
    // The fields that are null here are filled in later, and keep their places.
    if (this.options.json)
      subject.record = {
        ...whereaboutsOf(message),
        part: part.number,
        type: mediaType(part),
        filename: fileNameOf(part) ?? null,
        path: null,
        size: null,
        duplicateOf: null,
        from: addressesIn(root, 'from'),
        ...namesOf(root),
        sha256: null,
        label: labelOf(message),
        to: addressesIn(root, 'to'),
      };
    return subject;
  }

  /** `verb` is such as ["storing", "store"], and `what` such as "message 3 part 2". */
  enter(
    verb: [doing: string, plain: string],
    what: string,
    stored: Stored,
    { message, cells, record }: Subject,
  ): void {
    const { where, file, duplicateOf, sha256 = null, pages } = stored;
    const isNew = duplicateOf === undefined;
    this.account.mark(isNew ? 'stored' : 'known', message);
    this.say(isNew ? verb : ['skipping', 'skip'], `${what}${isNew ? ' ' : ', '}${where}`);
    if (!file) return;
    if (isNew) {
      this.files++;
      this.bytes += file.size;
    } else {
      this.duplicates++;
    }
    if (cells) {
      // A row for a file that was there already says where it is.
      const nearby = relative('.', file.path ?? duplicateOf ?? '');
      const path = nearby.startsWith('../') ? resolve(nearby) : nearby;
      printSheet(
        this.sheet.start() +
          this.sheet.row({
            ...cells,
            path,
            size: file.size,
            sha256,
            firstPage: pages?.firstPage,
            lastPage: pages?.lastPage,
          }),
      );
    }
    if (record) printJson({ ...record, ...file, duplicateOf: duplicateOf ?? null, sha256, ...pages });
  }

  say([doing, plain]: [doing: string, plain: string], text: string): void {
    if (this.isVerbose) note(`${this.options.dryrun ? `would ${plain}` : doing} ${text}`);
  }

  /** A sheet without rows still has its columns. */
  finish(): void {
    if (this.options.csv) printSheet(this.sheet.start());
  }

  /** Such as "stored 3 files, 1.2 MB, from", to be followed by the number of messages. */
  describeFiles(): string {
    const skipped = this.duplicates > 0 ? ` skipping ${counted(this.duplicates, 'duplicate')},` : '';
    return `${this.options.dryrun ? 'would store' : 'stored'} ${counted(this.files, 'file')}, ${describeSize(this.bytes)},${skipped} from`;
  }
}
