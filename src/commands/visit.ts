// The one loop of list, show and store.
import type { Stats } from 'node:fs';
import { resolve } from 'node:path';
import { OpenMessage, type TreeOptions } from '../message/open-message';
import type { Folder } from '../mh/folder';
import type { MailStore } from '../mh/mail-store';
import { namesMessages } from '../mh/message-names';
import type { Range } from '../mime/bytes/source';
import { overrideCharset } from '../mime/charsets/charsets';
import type { Filter } from '../query/filter';
import { asksForFilter } from '../query/filter-switches';
import { type FolderSelection, selectBelow, selectInFolder } from '../sources/mh-folder';
import type { PathRequest } from '../sources/paths';
import { type Mailbox, type StoredMessage, placeOf } from '../sources/stored-message';
import { Survey } from '../sources/survey';
import { Abandoned, Failure, causeOf } from '../system/errors';
import { statOf } from '../system/files/files';
import { reportFailure } from '../terminal/output';
import { showProgress } from '../terminal/progress';
import { breathe, shouldBreathe } from '../terminal/signals';
import type { CommonOptions, Operands } from './options';
import { RunProgress } from './run-progress';

/** What a command does with the messages that were named. */
export interface Visitor {
  /** How much of the selection goes into the context and sequences. */
  records: 'everything' | 'all but cur' | 'nothing';
  /** Whether all messages of a folder are meant if none is named, and not just the current one. */
  readsAll?: boolean;
  /** Is called before the first message of a folder, mailbox or file. */
  startMailbox?(mailbox: Mailbox): void;
  visit(message: OpenMessage): Promise<void> | void;
  /** Whether the command itself has written a file, which then is not read as mail. */
  hasWritten?(stats: Stats): boolean;
}

const NO_MATCH = 'no message matches';
const STANDARD_INPUT = '(standard input)';

/** Opens each named message in turn. One that fails is reported, and the rest go on. */
export async function visitMessages(
  store: MailStore,
  operands: Operands,
  options: CommonOptions & TreeOptions,
  visitor: Visitor,
): Promise<RunProgress> {
  const survey = new Survey((stats) => visitor.hasWritten?.(stats) ?? false);
  const requests = pathRequests(operands, options);
  const progress = new RunProgress(survey, requests.length);
  const filter = asksForFilter(options) ? (await import('../query/filter')).createFilter(options) : undefined;
  let mailbox: Mailbox | undefined;
  if (options.charset !== undefined) overrideCharset(options.charset);

  const watch = (range: Range): void => progress.watch(range);
  const conclude = (message: StoredMessage, open: OpenMessage | undefined, error?: Error): void => {
    try {
      if (error) throw error;
      open?.reportDamage(open.root);
      if (open) progress.count(message);
    } catch (fault) {
      if (fault instanceof Abandoned) throw fault;
      survey.fail(`${placeOf(message)}: ${causeOf(fault)}`);
    } finally {
      open?.close();
    }
    progress.advance();
  };
  // Most visits are over when they return, and are spared the cost of a promise.
  const visit = (message: StoredMessage, test?: Filter): Promise<void> | void => {
    let open: OpenMessage | undefined;
    let work: Promise<void> | void = undefined;
    try {
      open = openIfWanted(message, test, watch);
      if (open && mailbox !== message.mailbox) visitor.startMailbox?.((mailbox = message.mailbox));
      if (open) work = visitor.visit(open.prepare(options));
    } catch (error) {
      return conclude(message, open, error as Error);
    }
    return work
      ? work.then(
          () => conclude(message, open),
          (error: Error) => conclude(message, open, error),
        )
      : conclude(message, open);
  };

  for (const request of requests) {
    const { messagesAt } = await import('../sources/paths');
    progress.startPath();
    for await (const message of messagesAt(request, survey)) {
      await visit(message, filter);
      if (shouldBreathe()) await breathe();
    }
  }
  if (requests.length > 0) {
    if (filter && !mailbox) reportFailure(NO_MATCH);
    return progress;
  }

  const named = namedFolder(store, operands);
  const names =
    operands.messages.length > 0
      ? operands.messages
      : [options.recurse || filter || visitor.readsAll ? 'all' : 'cur'];
  const selections = options.recurse
    ? selectBelow(store, named, names, survey)
    : [selectInFolder(store, named, names)];
  // The matches have to be known before the first is visited, since they are what is recorded.
  if (filter) for (const selection of selections) selection.numbers = matchesIn(selection, filter);
  if (filter && selections.every(({ numbers }) => numbers.length === 0)) throw new Failure(NO_MATCH);
  record(store, named, selections.find(({ mailbox }) => mailbox.folder === named)?.numbers, visitor.records);
  progress.expected = selections.reduce((sum, { numbers }) => sum + numbers.length, 0);
  for (const selection of selections) {
    visitor.startMailbox?.((mailbox = selection.mailbox));
    for (const number of selection.numbers) {
      const work = visit(selection.message(number));
      if (work) await work;
      if (shouldBreathe()) await breathe();
    }
  }
  return progress;
}

/** Warns of a context or sequence file that cannot be updated, which is no reason to stop reading. */
export function tryToRecord(update: () => void): void {
  try {
    update();
  } catch (error) {
    reportFailure(causeOf(error));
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

/** Undefined if the filter turns the message down. */
function openIfWanted(
  message: StoredMessage,
  filter: Filter | undefined,
  watch?: (range: Range) => void,
): OpenMessage | undefined {
  const range = filter && message.header?.();
  if (
    filter &&
    range &&
    !filter.acceptsHeader(new OpenMessage({ ...message, open: () => ({ range }) }).root, message)
  )
    return undefined;
  const open = new OpenMessage(message, watch);
  let isWanted = false;
  try {
    isWanted = !filter || (filter.acceptsHeader(open.root, message) && filter.acceptsBody(open.range));
    return isWanted ? open : undefined;
  } finally {
    if (!isWanted) open.close();
  }
}

/** A message that cannot be read stays among them, to be named when its turn comes. */
function matchesIn(selection: FolderSelection, filter: Filter): Uint32Array {
  const { numbers } = selection;
  return numbers.filter((number, index) => {
    showProgress(() => `searching: ${index} of ${numbers.length} messages`);
    try {
      const open = openIfWanted(selection.message(number), filter);
      open?.close();
      return open !== undefined;
    } catch {
      return true;
    }
  });
}

/** Done first, so that `rmm` or `repl` run from the pager acts on the message being shown. */
function record(
  store: MailStore,
  folder: Folder,
  numbers: Uint32Array | undefined,
  records: Visitor['records'],
): void {
  if (records === 'nothing') return;
  tryToRecord(() => {
    store.makeCurrent(folder);
    if (numbers?.length) folder.sequences().recordSelection(numbers, records === 'everything');
  });
}
