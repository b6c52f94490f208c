// Spreads the work on messages over jobs, of which the main thread is one. All that the user sees stays in order.
import { FolderMessages } from '../../mail/folder-messages';
import type { Choice } from '../../mail/read-messages';
import { OpenMessage } from '../../message/open-message';
import { Scratch } from '../../mime/bytes/scratch';
import { chunksOf } from '../../mime/bytes/source';
import { readsContent, termsOf } from '../../query/query';
import type { FolderSelection } from '../../sources/mh-folder';
import { pack } from '../../sources/packed-message';
import type { ReadContext } from '../../sources/read-context';
import type { Mailbox, StoredMessage } from '../../sources/stored-message';
import type { Problem, ProblemListener } from '../../system/problems';
import { keepHeapTight, spareOptimiser } from '../v8-tuning';
import type { Visitor } from '../visitor';
import {
  type BatchRequest,
  type JobOrders,
  NO_MATCH,
  type Outcome,
  type PackedTask,
  infoOf,
  messageOfTask,
} from './batch';
import { Job } from './job';
import { JobThread } from './job-thread';

/** What the run does with the messages as their turns come. */
export interface SpreadHost {
  context: ReadContext;
  choice: Choice;
  /** Present if jobs can do its work. */
  visitor: Visitor | undefined;
  orders: JobOrders;
  /** Whether messages that do not match are needed too. */
  keepsAll: boolean;
  /** Has the problems of reading go to `listener`, or with none to the user again. */
  divertProblems(listener: ProblemListener | undefined): void;
  /** Takes a message that a job has finished. */
  finish(message: StoredMessage, text: string, result: unknown): void;
}

interface Batch {
  request: BatchRequest;
  /** Its messages, and the problems that were met between them. A number stands for a message of `folder`. */
  items: (StoredMessage | Problem | number)[];
  folder?: FolderSelection;
  outcomes?: Outcome[];
  pending?: Promise<unknown>;
  /** What stopped it from being filled further: a message that cannot leave its reader, an error, or the end. */
  stop?: { message?: StoredMessage | OpenMessage; error?: unknown };
}

const MAX_MESSAGES = 512;
/** A batch is full at the first size, and has room for a last message of the second. */
const FULL_BYTES = 512 << 10;
const MAX_MESSAGE_SIZE = 8 << 20;
/** In milliseconds. */
const BATCH_TIME = 15;
/** A thread has this many batches at most, so that it stays busy while the main thread does one of its own. */
const THREAD_LOAD = 3;

const MISS: Exclude<Outcome, string | number> = { isMatch: false };

/** Yields the messages that still need the main thread. */
export async function* spread(
  messages: AsyncIterator<StoredMessage | OpenMessage> | Iterator<StoredMessage | OpenMessage>,
  jobs: number,
  host: SpreadHost,
): AsyncGenerator<StoredMessage | OpenMessage> {
  spareOptimiser();
  keepHeapTight();
  const others = Array.from({ length: jobs - 1 }, () => new JobThread(host.orders));
  const own = new Job(host.choice, host.visitor, host.context.charset);
  const filler = new BatchFiller(messages, host);
  const queue: Batch[] = [];
  let size = 8;
  try {
    for (let isLast = false; !isLast;) {
      const batch = await filler.next(size);
      const { stop } = batch;
      const thread = others.find((each) => each.isReady && each.load < THREAD_LOAD);
      queue.push(batch);
      if (batch.request.runs.length === 0) batch.outcomes = [];
      else if (thread && !stop)
        batch.pending = thread.run(batch.request).then((outcomes) => (batch.outcomes = outcomes));
      else {
        const start = performance.now();
        batch.outcomes = await own.run(messagesIn(batch));
        size = Math.max(
          1,
          Math.min(
            MAX_MESSAGES,
            2 * size,
            Math.round((BATCH_TIME * batch.outcomes.length) / (performance.now() - start)),
          ),
        );
        await new Promise((resume) => setImmediate(resume));
      }
      for (
        let head;
        (head = queue[0]) && (head.outcomes || stop || queue.length > 2 * THREAD_LOAD * jobs);
        queue.shift()
      ) {
        await head.pending;
        for (const message of undoneOf(head, host)) yield message;
        filler.release(head);
      }
      if (stop && 'error' in stop) throw stop.error;
      if (stop?.message) yield stop.message;
      isLast = stop !== undefined && !stop.message;
    }
  } finally {
    for (const thread of others) thread.close();
  }
}

function* messagesIn({ items, folder }: Batch): Generator<StoredMessage> {
  for (const item of items)
    if (typeof item === 'number') yield (folder as FolderSelection).message(item);
    else if ('mailbox' in item) yield item;
}

function* undoneOf({ items, folder, outcomes = [] }: Batch, host: SpreadHost): Generator<StoredMessage> {
  const { context } = host;
  let index = 0;
  for (const each of items) {
    if (typeof each !== 'number' && 'severity' in each) {
      context.options.onProblem(each);
      continue;
    }
    const outcome = outcomes[index++] ?? {};
    if (outcome === NO_MATCH && !host.keepsAll) {
      context.totals.seen++;
      continue;
    }
    const item = typeof each === 'number' ? (folder as FolderSelection).message(each) : each;
    if (typeof outcome === 'string') {
      host.finish(item, outcome, undefined);
      continue;
    }
    const { isMatch, excerpt, unsearched, done } = outcome === NO_MATCH ? MISS : outcome;
    if (unsearched) context.noteUnsearched(unsearched);
    if (done) host.finish(item, done.text, done.result);
    else if (isMatch === false && !host.keepsAll) context.totals.seen++;
    else yield isMatch === undefined ? item : { ...item, choice: { isMatch, excerpt } };
  }
  context.advance();
}

/** Takes messages from their reader, which may then move on. */
class BatchFiller {
  private readonly spare: SharedArrayBuffer[] = [];
  /** Putting an Outlook item together is slow, and is in vain if its header rules it out. */
  private readonly takesCostly: boolean;

  constructor(
    private readonly messages:
      AsyncIterator<StoredMessage | OpenMessage> | Iterator<StoredMessage | OpenMessage>,
    private readonly host: SpreadHost,
  ) {
    const { filter } = host.choice;
    this.takesCostly = !filter || termsOf(filter.query).every(readsContent);
  }

  async next(count: number): Promise<Batch> {
    const run = this.messages instanceof FolderMessages ? this.messages.takeRun(count) : undefined;
    if (run) {
      const tasks = Array.from(run.numbers);
      return {
        request: {
          runs: [{ mailbox: infoOf(run.selection.message(tasks[0] ?? 0)), tasks }],
          bytes: undefined,
        },
        items: tasks,
        folder: run.selection,
      };
    }
    const batch: Batch = { request: { runs: [], bytes: undefined }, items: [] };
    let [mailbox, used]: [Mailbox | undefined, number] = [undefined, 0];
    this.host.divertProblems((problem) => batch.items.push(problem));
    try {
      while (batch.items.length < count && used < FULL_BYTES) {
        const step = this.messages.next();
        const next = step instanceof Promise ? await step : step;
        if (next.done) return { ...batch, stop: {} };
        const message = next.value;
        const task = message instanceof OpenMessage ? undefined : this.taskFor(message, batch.request, used);
        if (task === undefined || message instanceof OpenMessage) return { ...batch, stop: { message } };
        if (mailbox !== message.mailbox) batch.request.runs.push({ mailbox: infoOf(message), tasks: [] });
        mailbox = message.mailbox;
        batch.request.runs.at(-1)?.tasks.push(task);
        batch.items.push(messageOfTask(task, mailbox, batch.request.bytes as SharedArrayBuffer));
        used = task.end;
      }
      return batch;
    } catch (error) {
      return { ...batch, stop: { error } };
    } finally {
      this.host.divertProblems(undefined);
    }
  }

  release({ request: { bytes } }: Batch): void {
    if (bytes) this.spare.push(bytes);
  }

  /** Undefined for a message that the main thread must handle before its reader moves on. */
  private taskFor(message: StoredMessage, request: BatchRequest, start: number): PackedTask | undefined {
    if (message.header && !this.takesCostly) return undefined;
    const scratch = new Scratch(this.host.context.buffers);
    try {
      const file = message.open(scratch);
      if (file.close) scratch.onClose(file.close);
      if (file.converted || file.range.end - file.range.start > MAX_MESSAGE_SIZE) return undefined;
      const target = Buffer.from(
        (request.bytes ??= this.spare.pop() ?? new SharedArrayBuffer(FULL_BYTES + MAX_MESSAGE_SIZE)),
      );
      let end = start;
      for (const chunk of chunksOf(file.range)) end += chunk.copy(target, end);
      return Object.assign(pack(message, file), { start, end });
    } catch {
      return undefined;
    } finally {
      scratch.close();
    }
  }
}
