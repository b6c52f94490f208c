// What list, show and store share: from the operands to each open message.
import { resolve } from 'node:path';
import { FolderSearch } from '../mail/folder-search';
import { asksForOrder } from '../mail/order-switches';
import { type Choice, type MessageStream, readMessages } from '../mail/read-messages';
import type { OpenMessage, TreeOptions } from '../message/open-message';
import type { Folder } from '../mh/folder';
import type { MailStore } from '../mh/mail-store';
import { namesMessages } from '../mh/message-names';
import type { FilterSettings } from '../query/filter';
import { asksForFilter } from '../query/filter-switches';
import { type FolderSelection, selectBelow, selectInFolder } from '../sources/mh-folder';
import type { PathRequest } from '../sources/paths';
import { ReadContext, type ReadOptions } from '../sources/read-context';
import { type Mailbox, type StoredMessage, placeOf } from '../sources/stored-message';
import { Failure } from '../system/errors';
import { statOf } from '../system/files/files';
import { once } from '../system/memo';
import { reportFailure, reportProblem } from '../terminal/output';
import type { CommonOptions, Operands } from './options';
import { RunProgress } from './run-progress';
import { SelectionRecorder } from './selection-recorder';

/** What a command does with the messages that were named. */
export interface Visitor<Result = unknown> {
  /** How much of the selection goes into the context and sequences. */
  records: 'everything' | 'all but cur' | 'nothing';
  /** Whether all messages of a folder are meant if none is named, and not just the current one. */
  readsAll?: boolean;
  /** Is called before the first message of a folder, mailbox or file. */
  startMailbox?(mailbox: Mailbox): void;
  /** Is called before each message. */
  startMessage?(message: StoredMessage): void;
  visit(message: OpenMessage): Promise<Result> | Result;
  /** Is given what `visit` returned. */
  collect?(message: StoredMessage, result: Result): void;
}

const STANDARD_INPUT = '(standard input)';

/** One run of a command over the mail that its operands name. */
export class Visit {
  readonly context: ReadContext;
  readonly progress: RunProgress;
  private readonly paths: PathRequest[];
  private mailbox: Mailbox | undefined;

  constructor(
    private readonly store: MailStore,
    private readonly operands: Operands,
    private readonly options: CommonOptions & TreeOptions & Pick<FilterSettings, 'notesExcerpts'>,
    isOwnOutput?: ReadOptions['isOwnOutput'],
  ) {
    const onProgress = (): void => this.progress.show();
    this.paths = pathRequests(operands, options);
    this.context = new ReadContext({
      charset: options.charset,
      onProblem: reportProblem,
      onProgress,
      isOwnOutput,
    });
    this.progress = new RunProgress(this.context.totals, this.paths.length);
  }

  /** Hands each wanted message to the visitor. One that fails is reported, and the rest go on. */
  async each<Result>(visitor: Visitor<Result>): Promise<void> {
    const { options, paths, context } = this;
    const filter = asksForFilter(options)
      ? new (await import('../query/filter')).Filter(options, { ...options, now: Date.now() })
      : undefined;
    const copies = options.distinct ? new (await import('../mail/copies')).Copies() : undefined;
    const choice: Choice = { filter, isCopy: copies && ((open) => copies.isCopy(open)), tree: options };
    try {
      if (paths.length === 0) await this.inFolders(choice, visitor);
      else await this.loop((await import('../sources/paths')).messagesAt(paths, context), choice, visitor);
    } finally {
      filter?.close();
    }
    const isExplained = paths.length === 0 && context.totals.unreadable > 0;
    if (filter && !this.mailbox && !isExplained) reportFailure('no message matches');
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
    const messages = asksForOrder(options)
      ? (await import('../mail/arrange')).arranged(all, choice, options, context)
      : all;
    for await (const open of readMessages(messages, choice, context)) {
      const { message } = open;
      try {
        start(message);
        const result = await visitor.visit(open);
        visitor.collect?.(message, result);
        this.progress.count(message);
      } catch (error) {
        context.fail(placeOf(message), error);
      }
    }
  }

  private async inFolders(choice: Choice, visitor: Visitor): Promise<void> {
    const { store, operands, options, context } = this;
    const { filter } = choice;
    const named = namedFolder(store, operands);
    const isAllMeant =
      options.recurse || filter || asksForOrder(options) || options.distinct || visitor.readsAll;
    const names = operands.messages.length > 0 ? operands.messages : [isAllMeant ? 'all' : 'cur'];
    const selections = options.recurse
      ? selectBelow(store, named, names, context)
      : [selectInFolder(store, named, names, context)];
    context.totals.expected = selections.reduce((sum, { numbers }) => sum + numbers.length, 0);
    const own = selections.find(({ mailbox }) => mailbox.folder === named);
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

function* messagesOf(
  selections: FolderSelection[],
  searched?: FolderSelection,
  search?: FolderSearch,
): Generator<StoredMessage | OpenMessage> {
  for (const selection of selections) {
    if (search && selection === searched) yield* search.candidates();
    else for (const number of selection.numbers) yield selection.message(number);
  }
}

function pathRequests(
  { paths, messages, folder }: Operands,
  { file, recurse }: CommonOptions,
): PathRequest[] {
  if (folder && paths.length > 0)
    throw new Failure(`give either the folder ${folder} or the path ${paths[0]}, not both`);
  const named = paths.map((path) => ({ path, label: path === '-' ? STANDARD_INPUT : path }));
  if (file !== undefined) named.unshift({ path: file, label: file === '-' ? STANDARD_INPUT : resolve(file) });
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
  if (unknown && !folder) throw new Failure(`there is no file ${unknown}, and no MH folder ${named.path}`);
  throw new Failure(
    `there is no MH folder ${named.path}; name a .eml file, an mbox or a Maildir, as in ./message.eml`,
  );
}
