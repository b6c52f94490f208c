// Both ends of a job that runs in a thread of its own.
import type { Worker } from 'node:worker_threads';
import { asksForFilter } from '../../query/filter-switches';
import { ReadContext } from '../../sources/read-context';
import type { ReaderSettings } from '../../system/documents/guarded-reader';
import { causeOf } from '../../system/errors';
import { threads } from '../../system/libraries';
import { JOBS_START_AT_ONCE } from '../../system/tuning';
import type { ReadPlan, Task } from '../plan';
import { type Batch, type MailboxData, type Outcomes, emptyOutcomes, fromData, toData } from './batch';
import { Job } from './job';

/** What a thread is started with. */
export type JobOrders<Orders> = { plan: ReadPlan; documents: ReaderSettings; task?: Orders };

/** As small as the main thread's, which the launcher sets. */
const RESOURCE_LIMITS = { maxYoungGenerationSizeMb: 12 };

/** If the thread fails, `onFault` hears why, and its batches come back undone. */
export class JobThread {
  /** Whether it has started, and has not ended. */
  isReady: boolean = JOBS_START_AT_ONCE;
  /** For each batch that it has, the function that takes its outcomes, if there are any. */
  readonly waiting: ((outcomes?: Outcomes) => void)[] = [];
  private readonly worker: Worker;

  constructor(script: string, workerData: JobOrders<unknown>, onFault: (cause: string) => void) {
    const options = { workerData, execArgv: [], trackUnmanagedFds: false, resourceLimits: RESOURCE_LIMITS };
    this.worker = new (threads().Worker)(script, options);
    this.worker.on('message', (outcomes: Outcomes | 'ready') => {
      this.isReady = true;
      if (outcomes === 'ready') return;
      if (outcomes.fault) onFault(outcomes.fault);
      this.waiting.shift()?.(outcomes);
    });
    this.worker.on('error', (error) => onFault(causeOf(error)));
    this.worker.on('exit', (status) => {
      onFault(`its thread ended with status ${status}`);
      this.isReady = false;
      for (const take of this.waiting.splice(0)) take();
    });
  }

  /** Undefined for a batch from a folder whose sequences cannot be read. A message that needs them will say so. */
  run(batch: Batch): Promise<Outcomes> | undefined {
    try {
      this.worker.postMessage(toData(batch));
    } catch {
      return undefined;
    }
    return new Promise((take) => this.waiting.push((outcomes) => take(outcomes ?? emptyOutcomes(batch))));
  }

  close(): void {
    void this.worker.removeAllListeners('exit').terminate();
  }
}

/** The program of a thread. It goes on until the main thread ends it. */
export async function serveBatches<Orders>(
  taskFor: (orders: Orders) => Promise<Task | undefined>,
): Promise<void> {
  const { parentPort } = threads();
  const { plan, documents, task } = threads().workerData as JobOrders<Orders>;
  const filter = asksForFilter(plan) ? new (await import('../../query/filter')).Filter(plan) : undefined;
  const run = { plan, filter, context: new ReadContext({ onProblem: () => undefined }) };
  run.context.documents.settings = documents;
  const job = new Job(run, task && (await taskFor(task)));
  let previous = Promise.resolve();
  parentPort?.on('message', (data: Batch<MailboxData>) => {
    const batch = fromData(data, run.context);
    previous = previous.then(async () => parentPort.postMessage(await job.settle(batch)));
  });
  parentPort?.postMessage('ready');
}
