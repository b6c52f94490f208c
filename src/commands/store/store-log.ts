import { relative, resolve } from 'node:path';
import { labelOf, namesOf, whereaboutsOf } from '../../message/record';
import { addressesIn } from '../../mime/header/addresses';
import { type Part, fileNameOf, mediaType } from '../../mime/part';
import { counted, describeSize } from '../../system/words';
import { note } from '../../terminal/output';
import { STDERR, isTerminal } from '../../terminal/terminal';
import { Sheet, messageCells } from '../../writers/csv';
import type { Form } from '../../writers/writers';
import type { StoreOptions } from '../options';
import { printJson, printSheet } from '../print-data';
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
] as const;

/** Says what became of each part, in words, as JSON or in a sheet, and keeps count. */
export class StoreLog {
  private files: number = 0;
  private bytes: number = 0;
  private duplicates: number = 0;
  private readonly sheet: Sheet<(typeof MANIFEST)[number]> = new Sheet(MANIFEST);

  constructor(
    private readonly options: StoreOptions,
    private readonly forms: Form[],
  ) {}

  /** Whether messages become entries of a file, and not files of their own. */
  get countsEntries(): boolean {
    return this.forms.some((form) => form.hasEntries);
  }

  /** Whether each file's SHA-256 is to be given. */
  get wantsDigests(): boolean {
    return this.options.json || this.options.csv;
  }

  /** `verb` is such as ["storing", "store"], and `what` such as "message 3 part 2". */
  enter(
    verb: [doing: string, plain: string],
    what: string,
    stored: Stored,
    origin: TemplateInput & { part: Part },
  ): void {
    const { where, file, duplicateOf, sha256 = null } = stored;
    const { message, root, part } = origin;
    this.say(
      duplicateOf === undefined ? verb : ['skipping', 'skip'],
      `${what}${duplicateOf === undefined ? ' ' : ', '}${where}`,
    );
    if (!file) return;
    if (duplicateOf === undefined) {
      this.files++;
      this.bytes += file.size;
    } else {
      this.duplicates++;
    }
    const filename = fileNameOf(part) ?? null;
    if (this.options.csv) {
      // A row for a file that was there already says where it is.
      const path = relative('.', file.path ?? duplicateOf ?? '');
      printSheet(
        this.sheet.start() +
          this.sheet.row({
            ...messageCells(origin),
            path: path.startsWith('../') ? resolve(path) : path,
            size: file.size,
            sha256,
            filename,
          }),
      );
    }
    if (!this.options.json) return;
    printJson({
      ...whereaboutsOf(message),
      part: part.number,
      type: mediaType(part),
      filename,
      ...file,
      duplicateOf: duplicateOf ?? null,
      from: addressesIn(root, 'from'),
      ...namesOf(root),
      sha256,
      label: labelOf(message),
      to: addressesIn(root, 'to'),
    });
  }

  say([doing, plain]: [doing: string, plain: string], text: string): void {
    const { dryrun } = this.options;
    // A line for each message of a whole mailbox would only push the warnings off the screen.
    const isCrowded = this.forms.some((form) => form.isMailbox) && isTerminal(STDERR);
    const { verbose = !this.wantsDigests && !isCrowded } = this.options;
    if (verbose || (dryrun && !this.wantsDigests)) note(`${dryrun ? `would ${plain}` : doing} ${text}`);
  }

  /** A sheet without rows still has its columns. */
  finish(): void {
    if (this.options.csv) printSheet(this.sheet.start());
  }

  /** Such as "stored 3 files, 1.2 MB, from", to be followed by the number of messages. */
  describe(): string {
    const skipped = this.duplicates > 0 ? ` skipping ${counted(this.duplicates, 'duplicate')},` : '';
    const things = this.countsEntries ? counted(this.files, 'entry', 'entries') : counted(this.files, 'file');
    return `${this.options.dryrun ? 'would store' : 'stored'} ${things}, ${describeSize(this.bytes)},${skipped} from`;
  }
}
