import type { RunTotals } from '../sources/read-context';
import type { Mailbox, StoredMessage } from '../sources/stored-message';
import { counted, withCommas } from '../system/words';
import { report, sumUpWarnings } from '../terminal/output';
import { describeBytes, showProgress } from '../terminal/progress';
import { STDERR, isTerminal } from '../terminal/terminal';

interface Summary {
  /** Such as "stored 3 files, 1.2 MB, from", which the number of messages follows. */
  deeds?: string;
  /** Such as "3 stored, 2 already there, 0 failed", which follows that number. */
  account?: string;
  /** Whether it is given even without a terminal. */
  isWanted?: boolean;
}

/** How far a run has come: for the progress line while it lasts, and for one line when it ends. */
export class RunProgress {
  handled: number = 0;
  private folders: number = 0;
  private readonly mailboxes: WeakSet<Mailbox> = new WeakSet();

  constructor(
    private readonly totals: RunTotals,
    private readonly pathCount: number,
    private readonly isFiltered: boolean,
  ) {}

  show(): void {
    showProgress(this.describe);
  }

  /** Counts a message that the command has handled. */
  count({ mailbox }: Pick<StoredMessage, 'mailbox'>): void {
    this.handled++;
    if (mailbox.kind === 'file' || this.mailboxes.has(mailbox)) return;
    this.mailboxes.add(mailbox);
    this.folders++;
  }

  /** Sums up a run over many messages, on a terminal. */
  sumUp({ deeds, account, isWanted }: Summary = {}): void {
    sumUpWarnings();
    const { seen, unreadable, passedOver } = this.totals;
    const isRoutine =
      (deeds ?? account) === undefined && this.pathCount === 0 && this.folders < 2 && !this.isFiltered;
    if (isRoutine || (seen < 2 && passedOver === 0) || !(isWanted || isTerminal(STDERR))) return;
    const folders = this.folders > 0 ? ` in ${counted(this.folders, 'folder')}` : '';
    const handled = `${counted(this.handled, 'message')}${folders}`;
    const [is, was] = passedOver === 1 ? ['is', 'was'] : ['are', 'were'];
    const unsearched = this.isFiltered ? ` and ${was} not searched` : '';
    const outcome = [
      this.isFiltered && `read ${counted(seen, 'message')}`,
      this.isFiltered && `${withCommas(this.handled)} matched${deeds === undefined ? folders : ''}`,
      (deeds !== undefined || !this.isFiltered) && `${deeds ?? 'read'} ${handled}`,
    ];
    const clauses = [
      outcome.filter(Boolean).join('; ') + (account ? `: ${account}` : ''),
      unreadable > 0 && `${unreadable} could not be read`,
      passedOver > 0 && `passed over ${counted(passedOver, 'file')} that ${is} not mail${unsearched}`,
    ];
    report(clauses.filter(Boolean).join('; '));
  }

  private readonly describe = (): string => {
    const { expected, seen, passedOver, pathNumber, bytes, placeInTree, recognised, seenInOther } =
      this.totals;
    if (seenInOther !== undefined)
      return `reading the mail to compare with: ${counted(seenInOther, 'message')}`;
    if (seen === 0 && passedOver > 0)
      return `looking for mail: ${counted(passedOver, 'other file')} passed over`;
    return [
      this.pathCount > 1 && `file ${pathNumber} of ${this.pathCount}`,
      expected === undefined ? counted(seen, 'message') : `${seen} of ${expected} messages`,
      bytes ? describeBytes(bytes.done, bytes.total) : placeInTree,
      recognised > 0 && `OCR of picture or page ${withCommas(recognised)}`,
    ]
      .filter(Boolean)
      .join(', ');
  };
}
