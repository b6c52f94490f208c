// The stage that has jobs settle messages in batches. The main thread is one of them, and keeps all in order.
import type { StoredMessage } from '../../sources/stored-message';
import { causeOf } from '../../system/errors';
import type { Problem } from '../../system/problems';
import { BATCH_MESSAGES } from '../../system/tuning';
import type { Supply } from '../open-each';
import type { Run } from '../plan';
import { type Batch, type Outcomes, messageOf } from './batch';
import { BatchFiller } from './batch-filler';
import { settle } from './job';
import { JobThread } from './job-thread';

/** In milliseconds. */
const BATCH_TIME = 15;
/** A thread has this many batches at most, so that it stays busy while the main thread does one of its own. */
const THREAD_LOAD = 3;

/** Yields the messages that still need the main thread. The reader of `found` adds to `problems`. */
export async function* spread(
  found: Supply,
  problems: Problem[],
  count: number,
  run: Run,
): AsyncGenerator<StoredMessage> {
  const threads = startThreads(count - 1, run);
  const filler = new BatchFiller(found, problems, run);
  const queue: { batch: Batch; outcomes: Promise<Outcomes> | Outcomes }[] = [];
  let size = 1;
  try {
    for (;;) {
      const { batch, stop } = await filler.next(size);
      const thread = stop
        ? undefined
        : threads.find((each) => each.isReady && each.waiting.length < THREAD_LOAD);
      const start = performance.now();
      const turn = { batch, outcomes: thread?.run(batch) ?? (await settle(batch, run, run.task?.work)) };
      queue.push(turn);
      if (turn.outcomes instanceof Promise) void turn.outcomes.then((outcomes) => (turn.outcomes = outcomes));
      else if (!stop) {
        size = nextSize(size, performance.now() - start);
        // The threads' answers arrive only between turns of the event loop.
        await new Promise((resume) => setImmediate(resume));
      }
      const mayWait = stop ? 0 : 2 * THREAD_LOAD * count;
      while (queue[0] && (queue.length > mayWait || !(queue[0].outcomes instanceof Promise))) {
        const first = queue.shift() as typeof turn;
        for (const message of undoneOf(first.batch, await first.outcomes, run)) yield message;
        filler.release(first.batch);
      }
      for (const problem of problems.splice(0)) run.context.report(problem);
      if (stop?.done) return;
      if (stop) yield stop.value;
    }
  } finally {
    for (const thread of threads) thread.close();
  }
}

/** Only the first fault is reported, since all threads tend to meet the same. */
function startThreads(count: number, { plan, context, jobs, task }: Run): JobThread[] {
  const threads: JobThread[] = [];
  let hasWarned = false;
  const onFault = (cause: string): void => {
    const message = `warning: a job failed, so the main thread does its work: ${cause.split('\n', 1)[0]}`;
    if (!hasWarned) context.report({ severity: 'warning', message });
    hasWarned = true;
  };
  try {
    const orders = { plan, documents: context.documents.settings, task: task?.orders() };
    while (jobs && threads.length < count) threads.push(new JobThread(jobs.script, orders, onFault));
  } catch (error) {
    onFault(causeOf(error));
  }
  return threads;
}

/** How many messages should go into a batch, if `size` of them took `time`. */
export function nextSize(size: number, time: number): number {
  return Math.max(1, Math.min(BATCH_MESSAGES, 2 * size, Math.round((BATCH_TIME * size) / time)));
}

/** Takes what a job has settled, without opening those messages, and gives the others. */
function* undoneOf(batch: Batch, outcomes: Outcomes, { plan, context, task }: Run): Generator<StoredMessage> {
  let row = 0;
  for (const { mailbox, items } of batch.runs) {
    for (const item of items) {
      const filterResult = outcomes.filterResults[row];
      const isDone = outcomes.results.has(row);
      // A conversation has messages that do not match.
      if (isDone || (filterResult?.isMatch === false && !plan.threads)) {
        context.noteUnsearched(filterResult?.unsearched, plan.unsearched);
        if (isDone) task?.take(outcomes.results.get(row), messageOf(item, mailbox, batch));
        context.totals.seen++;
      } else yield { ...messageOf(item, mailbox, batch), filterResult };
      row++;
    }
  }
  context.advance();
}
