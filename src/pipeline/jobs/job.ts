// The work of one job: a function from a batch to its outcomes. It has no other effect, so any thread can do it.
import type { OpenMessage } from '../../message/open-message';
import { ReadContext } from '../../sources/read-context';
import { causeOf, isInternal } from '../../system/errors';
import type { ProblemListener } from '../../system/problems';
import { type Stage, matching, openEach } from '../open-each';
import type { Run, Work } from '../plan';
import { type Batch, type Outcomes, messagesIn } from './batch';

/** The text of a larger message is not held until its turn. */
const MAX_RENDERED = 4 << 20;

/** A message that has any problem is left undone. The main thread meets that again, and reports it in its turn. */
export async function settle(
  batch: Batch,
  { plan, filter, context: own }: Run,
  work?: Work,
): Promise<Outcomes> {
  const outcomes: Outcomes = { filterResults: [], results: new Map() };
  const { filterResults, results } = outcomes;
  const onProblem: ProblemListener = ({ error }) => {
    context.totals.problems++;
    if (isInternal(error)) outcomes.fault ??= causeOf(error);
  };
  const context: ReadContext = new ReadContext({
    charset: plan.charset,
    buffers: own.buffers,
    documents: own.documents,
    onProblem,
  });
  const { totals } = context;
  const onClosed = ({ filterResult }: OpenMessage): void => {
    if (totals.problems + totals.deleted > 0) results.delete(filterResults.length);
    totals.problems = totals.deleted = 0;
    filterResults.push(filterResult);
  };
  const run = { plan, filter, context };
  const hasWork: Stage = (open) => work !== undefined && (plan.isBare || open.size <= MAX_RENDERED);
  for await (const open of openEach(messagesIn(batch), [matching(run), hasWork], run, onClosed)) {
    try {
      results.set(filterResults.length, await work?.(open));
    } catch (error) {
      context.fail('a job', error);
    }
  }
  return outcomes;
}
