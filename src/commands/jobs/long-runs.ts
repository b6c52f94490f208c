// Decides when a run is long enough for jobs, which take some time to start.
import type { MessageStream } from '../../mail/read-messages';
import type { OpenMessage } from '../../message/open-message';
import type { RunTotals } from '../../sources/read-context';
import type { StoredMessage } from '../../sources/stored-message';
import { os } from '../../system/libraries';
import type { SpreadHost } from './spread';

/** More cores than this would only wait for the main thread. */
const MAX_DEFAULT_JOBS = 8;
/** In milliseconds: how long a run is watched, and how much must then seem to be left. */
const WATCHED = 60;
const WORTH_A_THREAD = 500;
/** So many messages of an MH folder are surely worth it. */
const MANY_MESSAGES = 20_000;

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
    while (!isLong(totals, Date.now() - start)) {
      const next = await iterator.next();
      if (next.done) return;
      yield next.value;
    }
    const count = jobs ?? Math.min(os().availableParallelism(), MAX_DEFAULT_JOBS);
    if (count > 1) yield* (await import('./spread')).spread(iterator, count, host);
    else for (let next; !(next = await iterator.next()).done;) yield next.value;
  } finally {
    await iterator.return?.();
  }
}

/** A run that an index serves jumps about, so how far it has come says little. */
function isLong({ expected, seen, bytes, shareOfDirectory, ruledOut }: RunTotals, elapsed: number): boolean {
  if (expected !== undefined && expected - seen >= MANY_MESSAGES) return true;
  if (elapsed < (ruledOut > 0 ? 2 * WORTH_A_THREAD : WATCHED)) return false;
  const share = expected ? seen / expected : bytes?.total ? bytes.done / bytes.total : shareOfDirectory;
  return (
    elapsed > WORTH_A_THREAD ||
    (share !== undefined && share > 0 && elapsed * (1 / share - 1) > 2 * WORTH_A_THREAD)
  );
}
