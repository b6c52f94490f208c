// Decides when a run is long enough for jobs, which take some time to start.
import type { MessageStream } from '../../mail/read-messages';
import type { OpenMessage } from '../../message/open-message';
import type { RunTotals } from '../../sources/read-context';
import type { StoredMessage } from '../../sources/stored-message';
import { os } from '../../system/libraries';
import { once } from '../../system/memo';
import type { SpreadHost } from './spread';

/** More cores than this would only wait for the main thread. */
const MAX_DEFAULT_JOBS = 8;
/** In milliseconds: how long a run is watched, and how much must then seem to be left. */
interface Patience {
  watched: number;
  left: number;
}
const WITH_SPARE_CORES: Patience = { watched: 60, left: 1000 };
/** For the first seconds, V8's optimiser keeps a core busy for each job. Without such cores, jobs slow a middling run down. */
const WITHOUT_SPARE_CORES: Patience = { watched: 500, left: 4000 };
const CORES_TO_SPARE = 4;
/** So many messages of an MH folder are surely worth it. */
const MANY_MESSAGES = 20_000;

const cores = once(() => os().availableParallelism());

/** Passes the messages on as they are until the run proves long, and then spreads the rest over `jobs`. */
export async function* withJobs(
  messages: MessageStream,
  jobs: number | undefined,
  host: SpreadHost,
): AsyncGenerator<StoredMessage | OpenMessage> {
  const iterator =
    Symbol.asyncIterator in messages ? messages[Symbol.asyncIterator]() : messages[Symbol.iterator]();
  const { totals } = host.context;
  const start = Date.now();
  try {
    while (!isLong(totals, Date.now() - start, jobs !== undefined)) {
      const next = await iterator.next();
      if (next.done) return;
      yield next.value;
    }
    const count = jobs ?? Math.min(cores(), MAX_DEFAULT_JOBS);
    if (count > 1) yield* (await import('./spread')).spread(iterator, count, host);
    else for (let next; !(next = await iterator.next()).done;) yield next.value;
  } finally {
    await iterator.return?.();
  }
}

function isLong(totals: RunTotals, elapsed: number, areJobsAskedFor: boolean): boolean {
  const { expected, seen, bytes, shareOfDirectory, ruledOut } = totals;
  if (expected !== undefined && expected - seen >= MANY_MESSAGES) return true;
  if (elapsed < WITH_SPARE_CORES.watched) return false;
  const { watched, left } =
    areJobsAskedFor || cores() >= CORES_TO_SPARE ? WITH_SPARE_CORES : WITHOUT_SPARE_CORES;
  // A run that an index serves jumps about, so how far it has come says little.
  if (ruledOut > 0) return elapsed > left;
  const share = expected ? seen / expected : bytes?.total ? bytes.done / bytes.total : shareOfDirectory;
  return share
    ? elapsed > left || (elapsed > watched && elapsed * (1 / share - 1) > left)
    : elapsed > left / 2;
}
