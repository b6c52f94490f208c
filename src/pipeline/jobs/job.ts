// The work of one job: a function from a batch to its outcomes. It has no other effect, so any thread can do it.
import type { OpenMessage } from '../../message/open-message';
import { ReadContext } from '../../sources/read-context';
import type { StoredMessage } from '../../sources/stored-message';
import { causeOf, isInternal } from '../../system/errors';
import type { ProblemListener } from '../../system/problems';
import { type Stage, matching, openEach } from '../open-each';
import { type Run, type Task, usesKernel } from '../plan';
import { type Batch, type Outcomes, Verdict, emptyOutcomes, messageOf } from './batch';
import { KernelPass } from './kernel-pass';

/** The text of a larger message is not held until its turn. */
const MAX_RENDERED = 4 << 20;

export class Job {
  private readonly kernel: KernelPass | undefined;

  constructor(
    private readonly run: Run,
    private readonly task: Task | undefined,
  ) {
    this.kernel = usesKernel(run, task) ? kernelIfItRuns(run, task) : undefined;
  }

  /** Settles only what the kernel is sure of. */
  settleOrdinary(batch: Batch): Outcomes {
    try {
      return this.kernel?.settle(batch) ?? emptyOutcomes(batch);
    } catch (error) {
      return { ...emptyOutcomes(batch), kernelFault: causeOf(error) };
    }
  }

  /** A message that has any problem is left open. The main thread meets that again, and reports it in its turn. */
  async settle(batch: Batch): Promise<Outcomes> {
    const { plan, filter, context: own } = this.run;
    const outcomes = this.settleOrdinary(batch);
    const onProblem: ProblemListener = ({ error }) => {
      context.totals.problems++;
      if (isInternal(error)) outcomes.fault ??= causeOf(error);
    };
    const { buffers, documents } = own;
    const context: ReadContext = new ReadContext({ charset: plan.charset, buffers, documents, onProblem });
    const { totals } = context;
    const cursor = { row: 0 };
    const onClosed = ({ filterResult }: OpenMessage): void => {
      const { row } = cursor;
      if (totals.problems + totals.deleted > 0) outcomes.results.delete(row);
      if (outcomes.results.has(row)) outcomes.verdicts[row] = Verdict.Done;
      if (filterResult) outcomes.filterResults[row] = filterResult;
      totals.problems = 0;
      totals.deleted = 0;
    };
    const run = { plan, filter, context };
    const work = this.task?.work;
    const hasWork: Stage = (open) => work !== undefined && (plan.isBare || open.size <= MAX_RENDERED);
    for await (const open of openEach(
      openIn(batch, outcomes, cursor),
      [matching(run), hasWork],
      run,
      onClosed,
    )) {
      try {
        outcomes.results.set(cursor.row, await work?.(open));
      } catch (error) {
        context.fail('a job', error);
      }
    }
    return outcomes;
  }
}

/** WebAssembly may be turned off, lack SIMD, or be refused its address space under `ulimit -v`. That costs only time. */
function kernelIfItRuns({ context, filter }: Run, task: Task | undefined): KernelPass | undefined {
  try {
    return new KernelPass(context, filter, task?.kernelLayout?.());
  } catch {
    return undefined;
  }
}

/** The messages that are still open. `cursor` has the row of the latest. */
function* openIn(batch: Batch, outcomes: Outcomes, cursor: { row: number }): Generator<StoredMessage> {
  for (const { mailbox, items } of batch.runs) {
    for (const item of items) {
      if (outcomes.verdicts[cursor.row] === Verdict.Open) {
        const message = messageOf(item, mailbox, batch);
        message.failedProbes = outcomes.failedProbes[cursor.row];
        yield message;
      }
      cursor.row++;
    }
  }
}
