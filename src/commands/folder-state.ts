// MH's state around the pipeline: which messages the names mean, and what goes into the context and the sequences.
import type { Folder } from '../mh/folder';
import type { MailStore } from '../mh/mail-store';
import { namesMessages } from '../mh/message-names';
import { asksForOrder } from '../pipeline/choices';
import { readMessages } from '../pipeline/pipeline';
import type { MailInput, Numbered, ReadPlan } from '../pipeline/plan';
import { asksForFilter } from '../query/filter-switches';
import { type FolderSelection, selectBelow, selectInFolder } from '../sources/mh-folder';
import { ReadContext } from '../sources/read-context';
import type { Mailbox } from '../sources/stored-message';
import { Failure, causeOf } from '../system/errors';
import { statOf } from '../system/files/files';
import { reportProblem } from '../terminal/output';
import type { Operands } from './options';
import type { Visitor } from './visitor';

/** The current message is set before any is handled, so that `rmm` or `repl` run from the pager acts on it. */
export class FolderState {
  readonly input: MailInput;
  /** The folder that was named, if its messages are wanted whatever they hold. */
  readonly certainMailbox: Mailbox | undefined;
  /** Present if the pipeline has to find the message that becomes current. */
  readonly onLastMatch: ((number: number) => void) | undefined;
  private readonly named: Folder;
  private readonly selections: FolderSelection[];
  /** The messages of the named folder. Those of the folders below it are not recorded. */
  private readonly own: FolderSelection | undefined;
  private readonly records: Visitor['records'];
  private readonly handled: Map<Mailbox, number[]> = new Map();
  private lastMatch: number | undefined;

  constructor(
    private readonly store: MailStore,
    { folder, messages }: Operands,
    private readonly plan: ReadPlan,
    { records, readsAll }: Pick<Visitor, 'records' | 'readsAll'>,
    context: ReadContext,
  ) {
    const named = namedFolder(store, folder, messages);
    const isAllMeant = plan.recurse || asksForFilter(plan) || asksForOrder(plan) || plan.distinct || readsAll;
    const names = messages.length > 0 ? messages : [isAllMeant ? 'all' : 'cur'];
    this.named = named;
    this.records = records;
    this.selections = plan.recurse
      ? selectBelow(store, named, names, context)
      : [selectInFolder(store, named, names, context)];
    this.own = this.selections.find((each) => each.folder === named);
    this.input = { top: named.path, folders: this.selections };
    if (!asksForFilter(plan)) {
      this.certainMailbox = this.own?.mailbox;
      this.recordCurrent(this.own?.numbers.at(-1));
      if (this.own) this.recordPrevious(this.own.numbers);
    } else if (this.own && records === 'everything' && !asksForOrder(plan)) {
      this.onLastMatch = (number) => {
        this.lastMatch = number;
        this.recordCurrent(number);
      };
    }
  }

  /** Hears of each message before it is handled. */
  note({ mailbox, number = 0 }: Numbered): void {
    if (this.handled.get(mailbox)?.push(number)) return;
    const isFiltered = asksForFilter(this.plan);
    if (isFiltered && this.handled.size === 0 && this.lastMatch === undefined) this.recordCurrent(undefined);
    if (isFiltered && mailbox === this.own?.mailbox)
      mailbox.selected = number === this.lastMatch ? 1 : undefined;
    this.handled.set(mailbox, [number]);
  }

  /** Records a filter's matches. If the run was left early, the rest are looked for now. */
  async finish(isComplete: boolean): Promise<void> {
    const { own, plan } = this;
    if (!own || !asksForFilter(plan)) return;
    const handled = this.handled.get(own.mailbox) ?? [];
    const isLeft = !isComplete && !asksForOrder(plan) && handled.length > 0 && this.keepsPrevious();
    const rest = isLeft ? await this.matchesAfter(handled.at(-1) ?? 0, own) : [];
    const matches = Uint32Array.from([...handled, ...rest]).sort();
    if (matches.length === 0) return;
    if (asksForOrder(plan)) this.recordCurrent(matches.at(-1));
    this.recordPrevious(matches);
  }

  /** Takes the messages that have been handled out of the Unseen-Sequence. */
  markSeen(): void {
    for (const { folder, mailbox } of this.selections) {
      const numbers = this.handled.get(mailbox)?.toSorted((a, b) => a - b);
      if (numbers) tryToRecord(() => folder.sequences().markSeen(numbers));
    }
  }

  private async matchesAfter(reached: number, { mailbox, numbers }: FolderSelection): Promise<number[]> {
    const rest = numbers.filter((number) => number > reached && number <= (this.lastMatch ?? Infinity));
    const input = { top: this.named.path, folders: [{ mailbox, numbers: rest }] };
    // The user has left, and wants no word of these messages.
    const quiet = new ReadContext({ charset: this.plan.charset, onProblem: () => undefined });
    const matches: number[] = [];
    for await (const { message } of readMessages(
      input,
      { ...this.plan, distinct: false, isBare: true },
      quiet,
    ))
      matches.push(message.number ?? 0);
    return matches;
  }

  private keepsPrevious(): boolean {
    return this.records !== 'nothing' && this.store.profile.get('previous-sequence') !== undefined;
  }

  /** Makes the folder current, and the message if there is one. */
  private recordCurrent(number: number | undefined): void {
    if (this.records === 'nothing') return;
    tryToRecord(() => {
      this.store.makeCurrent(this.named);
      if (number !== undefined && this.records === 'everything') this.named.sequences().setCurrent(number);
    });
  }

  private recordPrevious(numbers: Uint32Array): void {
    if (this.records !== 'nothing') tryToRecord(() => this.named.sequences().setPrevious(numbers));
  }
}

function namedFolder(store: MailStore, folder: string | undefined, messages: string[]): Folder {
  const named = store.folder(folder);
  if (store.profile.exists || statOf(named.path)) return named;
  const unknown = messages.find((word) => !namesMessages(word, store.profile.dialect.messageNames));
  if (unknown && !folder) throw new Failure(`there is no file ${unknown}`);
  if (folder) throw new Failure(`there is no MH folder ${named.path}`);
  throw new Failure(
    'name the mail to be read: a file such as export.zip or ./message.eml, or a directory such as .',
  );
}

/** Warns of a context or sequence file that cannot be updated, which is no reason to stop reading. */
function tryToRecord(update: () => void): void {
  try {
    update();
  } catch (error) {
    reportProblem({ severity: 'error', message: causeOf(error), error });
  }
}
