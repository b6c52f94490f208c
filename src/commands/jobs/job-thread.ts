import { basename } from 'node:path';
import type { Worker } from 'node:worker_threads';
import { threads } from '../../system/libraries';
import type { BatchRequest, JobOrders, Outcome } from './batch';
import { JOB_VARIABLE } from './job-orders';

/** As small as the main thread's, which the launcher sets. */
const YOUNG_MEGABYTES = 12;

/** The main thread's end of a job that runs in another. If that fails, its batches come back undone. */
export class JobThread {
  /** Whether it has started, and has not ended. */
  isReady: boolean = false;
  private readonly worker: Worker;
  private readonly waiting: ((outcomes: Outcome[]) => void)[] = [];

  constructor(orders: JobOrders) {
    this.worker = new (threads().Worker)(`${__dirname}/mh.js`, {
      // The command line picks the code cache.
      argv: [
        basename(process.argv[1] ?? '').match(/^mh(list|show|store)/)?.[1] ?? process.argv[2],
        ...process.argv.slice(2),
      ],
      execArgv: [],
      env: { ...process.env, [JOB_VARIABLE]: '1' },
      workerData: orders,
      trackUnmanagedFds: false,
      resourceLimits: { maxYoungGenerationSizeMb: YOUNG_MEGABYTES },
    });
    this.worker.on('message', (outcomes: Outcome[]) => {
      this.waiting.shift()?.(outcomes);
      this.isReady = true;
    });
    this.worker.on('error', () => undefined);
    this.worker.on('exit', () => {
      this.isReady = false;
      for (const settle of this.waiting.splice(0)) settle([]);
    });
  }

  get load(): number {
    return this.waiting.length;
  }

  run(request: BatchRequest): Promise<Outcome[]> {
    this.worker.postMessage(request);
    return new Promise((settle) => this.waiting.push(settle));
  }

  close(): void {
    void this.worker.terminate();
  }
}
