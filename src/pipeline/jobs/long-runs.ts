// Decides when a run is long enough for the kernel and for threads, which take some time to start.
import type { RunTotals } from '../../sources/read-context';
import type { StoredMessage } from '../../sources/stored-message';
import { os } from '../../system/libraries';
import { once } from '../../system/memo';
import type { Problem } from '../../system/problems';
import { BATCHES_AFTER, JOBS_START_AT_ONCE } from '../../system/tuning';
import { asksForOrder } from '../choices';
import type { Finder, Supply } from '../open-each';
import { type Run, usesKernel } from '../plan';

/** More cores than this would only wait for the main thread. */
const MAX_DEFAULT_JOBS = 8;
/** In milliseconds: how long a run is watched, and how much must then seem to be left. */
const WITH_SPARE_CORES = { watched: 60, left: 1000 };
/** For the first seconds, V8's optimiser keeps a core busy for each job. Without such cores, jobs slow a middling run down. */
const WITHOUT_SPARE_CORES = { watched: 500, left: 4000 };
const CORES_TO_SPARE = 4;
/** So many messages of an MH folder are surely worth it. */
const MANY_MESSAGES = 20_000;

/** What an index leaves mostly matches, and so gains little by the kernel. Its batches start this many times later. */
const INDEXED_DELAY = 32;

const cores = once(() => os().availableParallelism());

/** Passes the first messages on as they are found. The rest go in batches to the kernel, and in a long run to threads. */
export function inBatches(find: Finder, given: Run): Supply {
  const { plan, context, jobs, sieves } = given;
  // A message can be finished ahead of its turn only if it keeps its place, is no copy of another, and meets no sieve.
  const run = { ...given, task: asksForOrder(plan) || plan.distinct || sieves ? undefined : given.task };
  const gainsByBatches = once(() => usesKernel(run, run.task) || run.task?.isQuickerInBatches);
  if (!run.task && !run.filter) return find(context);
  const mayHaveThreads = jobs !== undefined && jobs.count !== 1 && !sieves;

  const start = Date.now();
  const hasSpareCores = (): boolean => jobs?.count !== undefined || cores() >= CORES_TO_SPARE;
  const threadsWanted = (): number =>
    mayHaveThreads && (JOBS_START_AT_ONCE || isLong(context.totals, Date.now() - start, hasSpareCores))
      ? (jobs.count ?? Math.min(cores(), MAX_DEFAULT_JOBS)) - 1
      : 0;
  /** Once messages are read ahead, a problem that is met between them waits here for its turn. */
  const problems: Problem[] = [];
  let spread: Promise<AsyncGenerator<StoredMessage>> | undefined;
  const found = find(context.reportingTo((each) => (spread ? problems.push(each) : context.report(each))));
  const firstOnTheirOwn = (): number => BATCHES_AFTER * (context.totals.ruledOut > 0 ? INDEXED_DELAY : 1);
  let passed = 0;
  return {
    next() {
      if (!spread && ((passed >= firstOnTheirOwn() && gainsByBatches()) || threadsWanted() > 0))
        spread = import('./spread').then((stage) => stage.spread(found, problems, threadsWanted, run));
      passed++;
      return spread?.then((rest) => rest.next()) ?? found.next();
    },
    async return() {
      await (await spread)?.return(undefined);
      return found.return?.();
    },
  } as Supply;
}

/** `elapsed` is in milliseconds. */
export function isLong(totals: RunTotals, elapsed: number, hasSpareCores: () => boolean): boolean {
  const { expected, seen, bytes, shareOfDirectory, ruledOut } = totals;
  if ((expected ?? 0) - seen >= MANY_MESSAGES) return true;
  // Asking for the cores loads a module, which a short run is spared.
  if (elapsed < WITH_SPARE_CORES.watched) return false;
  const { watched, left } = hasSpareCores() ? WITH_SPARE_CORES : WITHOUT_SPARE_CORES;
  // A run that an index serves jumps about, so how far it has come says little.
  if (ruledOut > 0) return elapsed > left;
  let share = shareOfDirectory;
  if (expected) share = seen / expected;
  else if (bytes?.total) share = bytes.done / bytes.total;
  if (!share) return elapsed > left / 2;
  return elapsed > left || (elapsed > watched && elapsed * (1 / share - 1) > left);
}
