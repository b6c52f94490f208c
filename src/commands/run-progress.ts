import { FileSource, type Range } from '../mime/bytes/source';
import type { Mailbox, StoredMessage } from '../sources/stored-message';
import type { Survey } from '../sources/survey';
import { counted } from '../system/words';
import { report } from '../terminal/output';
import { describeBytes, showProgress } from '../terminal/progress';
import { STDERR, isTerminal } from '../terminal/terminal';

const LARGE_MESSAGE = 8_000_000;

/** How far a run has come: for the progress line while it lasts, and for one line when it ends. */
export class RunProgress {
  /** How many messages there are, if that is known beforehand. */
  expected: number | undefined;
  private seen: number = 0;
  private handled: number = 0;
  private folders: number = 0;
  private readonly mailboxes: WeakSet<Mailbox> = new WeakSet();
  private path: number = 0;

  constructor(
    private readonly survey: Survey,
    private readonly pathCount: number,
  ) {}

  startPath(): void {
    this.path++;
  }

  /** Keeps the progress line moving while one large message is read. */
  watch({ source, start, end }: Range): void {
    if (end - start < LARGE_MESSAGE || !(source instanceof FileSource) || source === this.survey.file) return;
    source.onRead = (position) =>
      showProgress(() => `${this.describe()}, ${describeBytes(Math.max(0, position - start), end - start)}`);
  }

  /** Counts a message that the command has handled. */
  count({ mailbox }: StoredMessage): void {
    this.handled++;
    if (mailbox.kind === 'file' || this.mailboxes.has(mailbox)) return;
    this.mailboxes.add(mailbox);
    this.folders++;
  }

  /** Is called after every message, handled or not. */
  advance(): void {
    this.seen++;
    showProgress(this.describe);
    const { file } = this.survey;
    if (file) file.onRead ??= () => showProgress(this.describe);
  }

  /** Sums up a run over many messages, on a terminal. `deeds` is such as "stored 3 files, 1.2 MB, from". */
  sumUp(deeds?: string): void {
    const { unreadable, passedOver } = this.survey;
    const isRoutine = deeds === undefined && this.pathCount === 0 && this.folders < 2;
    if (isRoutine || (this.seen < 2 && passedOver === 0) || !isTerminal(STDERR)) return;
    const messages =
      counted(this.handled, 'message') + (this.handled + unreadable < this.seen ? ` of ${this.seen}` : '');
    const clauses = [
      `${deeds ?? 'read'} ${messages}${this.folders > 0 ? ` in ${counted(this.folders, 'folder')}` : ''}`,
      unreadable > 0 && `${unreadable} could not be read`,
      passedOver > 0 &&
        `passed over ${counted(passedOver, 'file')} that ${passedOver === 1 ? 'is' : 'are'} not mail`,
    ];
    report(clauses.filter(Boolean).join('; '));
  }

  private readonly describe = (): string => {
    if (this.expected !== undefined) return `${this.seen} of ${this.expected} messages`;
    const { file, treeProgress } = this.survey;
    const stage = this.pathCount > 1 ? `file ${this.path} of ${this.pathCount}, ` : '';
    const share = file ? describeBytes(file.position, file.size) : treeProgress;
    return `${stage}${counted(this.seen, 'message')}${share ? `, ${share}` : ''}`;
  };
}
