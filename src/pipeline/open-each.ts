// The one loop over messages. Each pass of the pipeline, and each job, is this loop with stages of its own.
import { isMarkedDeleted } from '../message/filing';
import { OpenMessage } from '../message/open-message';
import type { ReadContext } from '../sources/read-context';
import { type FilterResult, type StoredMessage, placeOf } from '../sources/stored-message';
import { Pacer } from '../system/pacer';
import type { Run } from './plan';

/** A promise costs time, so both a supply and a stage give one only when they must wait. */
export type Supply = Iterator<StoredMessage> | AsyncIterator<StoredMessage>;
/** Starts the finding, which reports its problems to the context that it is given. */
export type Finder = (context: ReadContext) => Supply;
/** Returns whether the message goes on to the next stage. */
export type Stage = (open: OpenMessage) => boolean | Promise<boolean>;

const MATCH: FilterResult = { isMatch: true };

/** Gives each message that passes all stages, and closes it when the next is asked for. A fault is named, and the rest go on. */
export async function* openEach(
  supply: Supply,
  stages: Stage[],
  { plan, context }: Run,
  onClosed: (open: OpenMessage) => void = () => context.countSeen(),
): AsyncGenerator<OpenMessage> {
  const pacer = new Pacer();
  try {
    for (;;) {
      const step = supply.next();
      const next = step instanceof Promise ? await step : step;
      if (next.done) return;
      const open = new OpenMessage(next.value, context, plan);
      try {
        const answer = passes(open, stages, 0);
        const goesOn = typeof answer === 'boolean' ? answer : await answer;
        if (goesOn && plan.isBare) yield open;
        else if (goesOn) {
          yield open.prepare();
          // This comes last, since handling a message may bring more damage to light.
          open.reportDamage(open.root);
          if (isMarkedDeleted(open)) context.totals.deleted++;
        }
      } catch (error) {
        context.fail(placeOf(open.message), error);
      } finally {
        open.close();
      }
      onClosed(open);
      if (pacer.isDue) await pacer.pause();
    }
  } finally {
    await supply.return?.();
  }
}

/** Takes a message through the stages from `index` on. */
function passes(open: OpenMessage, stages: Stage[], index: number): ReturnType<Stage> {
  const stage = stages[index];
  if (!stage) return true;
  const answer = stage(open);
  if (typeof answer === 'boolean') return answer && passes(open, stages, index + 1);
  return answer.then((goesOn) => goesOn && passes(open, stages, index + 1));
}

/** The stage that asks the filter, unless a job or an earlier pass has. It leaves the answer on the message. */
export function matching({ plan, filter, sieves, context }: Run): Stage {
  const conclude = (open: OpenMessage, result: FilterResult): boolean => {
    open.filterResult = result;
    context.noteUnsearched(result.unsearched, plan.unsearched);
    return result.isMatch;
  };
  return (open) => {
    if (sieves?.some((passes) => !passes(open))) return false;
    const result = open.filterResult ?? filter?.resultFor(open) ?? MATCH;
    return result instanceof Promise ? result.then((late) => conclude(open, late)) : conclude(open, result);
  };
}
