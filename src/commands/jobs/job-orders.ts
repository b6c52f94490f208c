import { threads } from '../../system/libraries';
import type { JobOrders } from './batch';

/** It is set in a job's thread alone, and spares every other run the loading of node:worker_threads. */
export const JOB_VARIABLE = 'MH_JOB';

/** Undefined in the main thread. */
export function jobOrders(): JobOrders | undefined {
  return process.env[JOB_VARIABLE] ? ((threads().workerData as JobOrders | null) ?? undefined) : undefined;
}
