// What list, show and store share: from the operands to each open message.
import { resolve } from 'node:path';
import type { IndexReader } from '../index/index-reader';
import { FolderMessages } from '../mail/folder-messages';
import { FolderSearch } from '../mail/folder-search';
import { type OrderOptions, asksForOrder } from '../mail/order-switches';
import { type Choice, type MessageStream, readMessages } from '../mail/read-messages';
import type { TreeOptions } from '../message/open-message';
import type { Folder } from '../mh/folder';
import type { MailStore } from '../mh/mail-store';
import { namesMessages } from '../mh/message-names';
import { descendants } from '../mime/part';
import type { Filter, FilterSettings } from '../query/filter';
import { type FilterOptions, asksForFilter } from '../query/filter-switches';
import { locate } from '../sources/location';
import { type FolderSelection, selectBelow, selectInFolder, withIndex } from '../sources/mh-folder';
import type { PathRequest } from '../sources/paths';
import { ReadContext, type ReadOptions, type RunTotals } from '../sources/read-context';
import { type Mailbox, type StoredMessage, placeOf } from '../sources/stored-message';
import { Failure } from '../system/errors';
import { statOf } from '../system/files/files';
import { once } from '../system/memo';
import type { ProblemListener } from '../system/problems';
import { print, report, reportFailure, reportProblem } from '../terminal/output';
import { STDERR, isTerminal } from '../terminal/terminal';
import { jobOrders } from './jobs/job-orders';
import { withJobs } from './jobs/long-runs';
import type { SpreadHost } from './jobs/spread';
import type { CommonOptions, Operands } from './options';
import { RunProgress } from './run-progress';
import { SelectionRecorder } from './selection-recorder';
import { keepHeapTight } from './v8-tuning';
import type { Visitor } from './visitor';

export type VisitOptions = FilterOptions &
  OrderOptions &
  TreeOptions &
  Pick<CommonOptions, 'file' | 'recurse' | 'charset' | 'jobs' | 'index' | 'part'> &
  Pick<FilterSettings, 'notesExcerpts'> & { keepsMuch?: boolean };

const STANDARD_INPUT = '(standard input)';
/** From this many messages on, what a run keeps of each adds up. */
const MANY_MESSAGES = 2000;

/** One run of a command over the mail that its operands name. */
export class Visit {
  readonly context: ReadContext;
  readonly progress: RunProgress;
  private readonly paths: PathRequest[];
  private readonly settings: FilterSettings;
  /** The numbers of `-part` that no message has had so far. */
  private readonly unmetParts: Set<string>;
  private mailbox: Mailbox | undefined;
  private onProblem: ProblemListener = reportProblem;

  constructor(
    private readonly store: MailStore,
    private readonly operands: Operands,
    private readonly options: VisitOptions,
    isOwnOutput?: ReadOptions['isOwnOutput'],
  ) {
    const keepsMuch = asksForOrder(options) || options.distinct || options.keepsMuch;
    const saveMemory = once(keepHeapTight);
    const onProgress = ({ seen }: RunTotals): void => {
      if (keepsMuch && seen >= MANY_MESSAGES) saveMemory();
      this.progress.show();
    };
    this.settings = jobOrders()?.settings ?? {
      prefer: options.prefer,
      now: Date.now(),
      notesExcerpts: options.notesExcerpts,
    };
    this.paths = pathRequests(operands, options);
    // For a script on an MH folder or -file, nmh says nothing of them.
    this.unmetParts = new Set(operands.paths.length > 0 || isTerminal(STDERR) ? options.part : []);
    this.context = new ReadContext({
      charset: options.charset,
      onProblem: (problem) => this.onProblem(problem),
      onProgress,
      isOwnOutput,
    });
    this.progress = new RunProgress(this.context.totals, this.paths.length, asksForFilter(options));
  }

  /** Hands each wanted message to the visitor. One that fails is reported, and the rest go on. */
  async each<Result>(visitor: Visitor<Result>): Promise<void> {
    const { options, paths, context } = this;
    const filter = asksForFilter(options)
      ? new (await import('../query/filter')).Filter(options, this.settings)
      : undefined;
    const copies = options.distinct ? new (await import('../mail/copies')).Copies() : undefined;
    const choice: Choice = {
      filter,
      isCopy: copies && ((open) => copies.isCopy(open)),
      tree: options,
      isBare: visitor.isBare,
    };
    if (jobOrders())
      return new (await import('./jobs/job')).Job(choice, visitor, options.charset).serve(this.store);
    const index = await this.openIndex(filter, visitor);
    try {
      if (paths.length === 0) await this.inFolders(choice, visitor);
      else await this.loop((await import('../sources/paths')).messagesAt(paths, context), choice, visitor);
    } finally {
      filter?.close();
      index?.close();
    }
    const isExplained = paths.length === 0 && context.totals.unreadable > 0;
    if (filter && !this.mailbox && !isExplained) reportFailure('no message matches');
    if (this.mailbox && this.unmetParts.size > 0)
      report(
        `warning: no message has a part ${[...this.unmetParts].join(' or ')}; "mh list" shows the parts`,
      );
  }

  private async loop(
    all: MessageStream,
    choice: Choice,
    visitor: Visitor,
    onMatch?: (message: StoredMessage) => void,
  ): Promise<void> {
    const { options, context } = this;
    const start = (message: StoredMessage): void => {
      onMatch?.(message);
      if (this.mailbox !== message.mailbox) visitor.startMailbox?.(message.mailbox);
      this.mailbox = message.mailbox;
      visitor.startMessage?.(message);
    };
    const finish = (message: StoredMessage, result: unknown): void => {
      visitor.collect?.(message, result);
      this.progress.count(message);
    };
    const spread = this.spread(all, choice, visitor, (message, text, result) => {
      start(message);
      if (text !== '') print(text);
      finish(message, result);
      context.totals.seen++;
    });
    const messages = asksForOrder(options)
      ? (await import('../mail/arrange')).arranged(spread, choice, options, context)
      : spread;
    for await (const open of readMessages(messages, choice, context)) {
      const { message } = open;
      try {
        start(message);
        if (this.unmetParts.size > 0)
          for (const part of descendants(open.root))
            this.unmetParts.delete(part.number || (part.children.length === 0 ? '1' : ''));
        finish(message, await visitor.visit(open));
      } catch (error) {
        context.fail(placeOf(message), error);
      }
    }
  }

  /** Where jobs can be of use, the messages go through them. */
  private spread(
    messages: MessageStream,
    choice: Choice,
    visitor: Visitor,
    finish: SpreadHost['finish'],
  ): MessageStream {
    const { options, context, settings } = this;
    const visits =
      visitor.worksInJobs && !asksForOrder(options) && !options.distinct && this.unmetParts.size === 0;
    const jobs = options.jobs === undefined ? undefined : Number(options.jobs);
    if (jobs === 1 || !(visits || choice.filter) || (context.totals.expected ?? Infinity) < 2)
      return messages;
    const { query, from, to, subject, field, search, after, before, prefer, charset } = options;
    return withJobs(messages, jobs, {
      context,
      choice,
      finish,
      visitor: visits ? visitor : undefined,
      orders: {
        argv: visits ? process.argv.slice(1) : undefined,
        options: { query, from, to, subject, field, search, after, before, prefer, charset },
        settings,
      },
      keepsAll: options.threads,
      divertProblems: (listener) => (this.onProblem = listener ?? reportProblem),
    });
  }

  /** An index has the words that the default switches give, and is opened only by a run that it can spare some reading. */
  private async openIndex(filter: Filter | undefined, visitor: Visitor): Promise<IndexReader | undefined> {
    const { options, operands, paths } = this;
    const query = options.threads ? undefined : filter?.query;
    const takeOverview = filter || options.distinct ? undefined : visitor.takeOverview;
    const picksNumbers = paths.some(({ path, names }) => names.length > 0 || path.includes(':'));
    if (
      !(query ?? takeOverview ?? picksNumbers) ||
      !options.index ||
      options.charset !== undefined ||
      options.prefer.length > 0
    )
      return undefined;
    const { indexDirectory, indexedRootOf } = await import('../index/index-files');
    if (!statOf(indexDirectory())) return undefined;
    const places =
      paths.length > 0
        ? paths.flatMap(({ path }) => (path === '-' ? [] : resolve(locate(path)?.written ?? path)))
        : [this.store.folder(operands.folder).path];
    const roots = places.map((place) => indexedRootOf(place, paths.length > 0 ? '' : '+'));
    if (!roots.some(Boolean)) return undefined;
    const mayLeaveEarly =
      !visitor.usesStems || (places.length === 1 && statOf(places[0] ?? '')?.isFile() === true);
    const index = new (await import('../index/index-reader')).IndexReader({
      query,
      takeOverview,
      mayLeaveEarly,
    });
    roots.forEach((root, at) => root && index.add(root, places[at] ?? ''));
    this.settings.knownFaults = index.faults;
    return (this.context.index = index);
  }

  private async inFolders(choice: Choice, visitor: Visitor): Promise<void> {
    const { store, operands, options, context } = this;
    const { filter } = choice;
    const named = namedFolder(store, operands);
    const isAllMeant =
      options.recurse || filter || asksForOrder(options) || options.distinct || visitor.readsAll;
    const names = operands.messages.length > 0 ? operands.messages : [isAllMeant ? 'all' : 'cur'];
    const all = options.recurse
      ? selectBelow(store, named, names, context)
      : [selectInFolder(store, named, names, context)];
    context.totals.expected = all.reduce((sum, { numbers }) => sum + numbers.length, 0);
    const selections = all.map((selection) => withIndex(selection, context));
    const own = (filter ? selections : all).find(({ mailbox }) => mailbox.folder === named);
    const recorder = new SelectionRecorder(store, named, visitor.records);
    if (!filter) {
      // This is done first, so that `rmm` or `repl` run from the pager acts on the message being shown.
      recorder.recordCurrent(own?.numbers.at(-1));
      if (own) recorder.recordPrevious(() => own.numbers);
      this.mailbox = own?.mailbox;
      if (own) visitor.startMailbox?.(own.mailbox);
      return this.loop(messagesOf(selections), choice, visitor);
    }
    const search = own && new FolderSearch(own, { ...choice, filter }, context);
    const recordCurrent = once(() => recorder.recordCurrent(search?.last));
    let isComplete = asksForOrder(options);
    try {
      if (visitor.records === 'everything' && !asksForOrder(options)) await search?.findLast();
      if (search?.last !== undefined) recordCurrent();
      await this.loop(messagesOf(selections, own, search), choice, visitor, (message) => {
        recordCurrent();
        search?.note(message);
      });
      isComplete = true;
    } finally {
      const matches = await search?.allMatches(isComplete || !recorder.keepsPrevious);
      if (matches?.length && asksForOrder(options)) recorder.recordCurrent(matches.at(-1));
      if (matches?.length) recorder.recordPrevious(() => matches);
      search?.close();
    }
  }
}

function messagesOf(
  selections: FolderSelection[],
  searched?: FolderSelection,
  search?: FolderSearch,
): FolderMessages {
  return new FolderMessages(
    selections.map((selection) =>
      search && selection === searched ? search.candidates() : { selection, numbers: selection.numbers },
    ),
  );
}

function pathRequests({ paths, messages, folder }: Operands, { file, recurse }: VisitOptions): PathRequest[] {
  if (folder && paths.length > 0)
    throw new Failure(`give either the folder ${folder} or the path ${paths[0]}, not both`);
  const named = paths.map((path) => ({
    path,
    label: path === '-' ? STANDARD_INPUT : path,
    usesMhWords: false,
  }));
  if (file !== undefined)
    named.unshift({ path: file, label: file === '-' ? STANDARD_INPUT : resolve(file), usesMhWords: true });
  return named.map((each) => ({
    ...each,
    names: messages,
    isOneOfMany: named.length > 1,
    recurses: recurse,
  }));
}

function namedFolder(store: MailStore, { folder, messages }: Operands): Folder {
  const named = store.folder(folder);
  if (store.profile.exists || statOf(named.path)) return named;
  const unknown = messages.find((word) => !namesMessages(word, store.profile.dialect.messageNames));
  if (unknown && !folder) throw new Failure(`there is no file ${unknown}`);
  if (folder) throw new Failure(`there is no MH folder ${named.path}`);
  throw new Failure(
    'name the mail to be read: a file such as export.zip or ./message.eml, or a directory such as .',
  );
}
