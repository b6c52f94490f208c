// The stage that has jobs settle messages in batches. The main thread is one of them, and keeps all in order.
// A library's pool of threads would leave the main thread idle, and would not keep the order of the mail.
import { type FilterResult, NO_MATCH, type StoredMessage } from '../../sources/stored-message';
import { causeOf } from '../../system/errors';
import type { Problem } from '../../system/problems';
import { BATCH_MESSAGES } from '../../system/tuning';
import type { Supply } from '../open-each';
import type { Run, Settled } from '../plan';
import { type Batch, type Outcomes, Verdict, messageOf } from './batch';
import { BatchFiller } from './batch-filler';
import { Job } from './job';
import { JobThread } from './job-thread';

/** In milliseconds. */
const BATCH_TIME = 15;
/** A thread has this many batches at most, so that it stays busy while the main thread does one of its own. */
const THREAD_LOAD = 3;

/** A batch that waits for the ones before it, or for its thread. */
interface Turn {
  batch: Batch;
  outcomes: Promise<Outcomes> | Outcomes;
}

/**
 * Yields the messages that still need the main thread. The reader of `found` adds to `problems`.
 * Threads are started as soon as `threadsWanted` asks for any.
 */
export async function* spread(
  found: Supply,
  problems: Problem[],
  threadsWanted: () => number,
  run: Run,
): AsyncGenerator<StoredMessage> {
  let threads: JobThread[] | undefined;
  const job = new Job(run, run.task);
  const filler = new BatchFiller(found, problems, run);
  const queue: Turn[] = [];
  const warnOfKernel = firstFaultWarner('the kernel failed, so the engine does its work', run);
  let size = 1;
  try {
    for (;;) {
      const wanted = threads ? 0 : threadsWanted();
      if (wanted > 0) {
        threads = startThreads(wanted, run);
        filler.share();
      }
      const { batch, stop } = await filler.next(size);
      const thread = stop
        ? undefined
        : threads?.find((each) => each.isReady && each.waiting.length < THREAD_LOAD);
      const start = performance.now();
      const worksAhead = threads !== undefined || run.task?.isQuickerInBatches;
      const outcomes =
        thread?.run(batch) ?? (worksAhead ? await job.settle(batch) : job.settleOrdinary(batch));
      const turn: Turn = { batch, outcomes };
      queue.push(turn);
      if (outcomes instanceof Promise) void outcomes.then((settled) => (turn.outcomes = settled));
      else if (!stop) {
        size = nextSize(size, performance.now() - start);
        // Signals and the threads' answers arrive only between turns of the event loop.
        await new Promise((resume) => setImmediate(resume));
      }
      const mayWait = stop ? 0 : 2 * THREAD_LOAD * ((threads?.length ?? 0) + 1);
      while (queue[0] && (queue.length > mayWait || !(queue[0].outcomes instanceof Promise))) {
        const first = queue.shift() as Turn;
        const settled = await first.outcomes;
        if (settled.kernelFault) warnOfKernel(settled.kernelFault);
        for (const message of undoneOf(first.batch, settled, run)) yield message;
        filler.release(first.batch);
      }
      for (const problem of problems.splice(0)) run.context.report(problem);
      if (stop?.done) return;
      if (stop) yield stop.value;
    }
  } finally {
    filler.close();
    for (const thread of threads ?? []) thread.close();
  }
}

/** Only the first fault is reported, since the rest tend to be the same. */
function firstFaultWarner(consequence: string, { context }: Run): (cause: string) => void {
  let hasWarned = false;
  return (cause) => {
    const message = `warning: ${consequence}: ${cause.split('\n', 1)[0]}`;
    if (!hasWarned) context.report({ severity: 'warning', message });
    hasWarned = true;
  };
}

function startThreads(count: number, run: Run): JobThread[] {
  const { plan, context, jobs, task } = run;
  const threads: JobThread[] = [];
  const onFault = firstFaultWarner('a job failed, so the main thread does its work', run);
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
function* undoneOf(batch: Batch, outcomes: Outcomes, run: Run): Generator<StoredMessage> {
  let row = 0;
  for (const { mailbox, items } of batch.runs) {
    for (const item of items) {
      const message = (): StoredMessage => messageOf(item, mailbox, batch);
      const number = typeof item === 'number' ? item : item.number;
      if (!takeIfSettled({ mailbox, number, message }, outcomes, row, run)) {
        const failedProbes = outcomes.failedProbes[row];
        yield Object.assign(message(), { filterResult: filterResultIn(outcomes, row), failedProbes });
      }
      row++;
    }
  }
  run.context.advance();
}

/** Returns false if the message has to be opened. */
function takeIfSettled(settled: Settled, outcomes: Outcomes, row: number, run: Run): boolean {
  const { plan, context, task, sieves } = run;
  const filterResult = filterResultIn(outcomes, row);
  const isDone = outcomes.verdicts[row] === Verdict.Done;
  // A conversation has messages that do not match, and a sieve has to meet every message.
  const isDropped = filterResult?.isMatch === false && !plan.threads && !sieves;
  if (!isDone && !isDropped) return false;
  context.noteUnsearched(filterResult?.unsearched, plan.unsearched);
  if (isDone) task?.take(outcomes.results.get(row), settled);
  context.totals.seen++;
  return true;
}

function filterResultIn({ verdicts, filterResults }: Outcomes, row: number): FilterResult | undefined {
  return verdicts[row] === Verdict.RuledOut ? NO_MATCH : filterResults[row];
}
