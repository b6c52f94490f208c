// The one way from paths to open messages, under list, show, store, index and the library.
import type { OpenMessage } from '../message/open-message';
import { asksForFilter } from '../query/filter-switches';
import type { ReadContext } from '../sources/read-context';
import { asksForOrder } from './choices';
import { warnAtEnd } from './closing-warnings';
import { finderOf } from './find';
import { inBatches } from './jobs/long-runs';
import { matching, openEach } from './open-each';
import { openIndex } from './open-index';
import type { Helpers, MailInput, ReadPlan, Run } from './plan';

/**
 * Gives each wanted message in turn, and closes it when the next is asked for. The stages are: find, rule out
 * (by an index, and then in batches by the kernel and by jobs), open, match, arrange, and tell copies apart.
 */
export async function* readMessages(
  input: MailInput,
  plan: ReadPlan,
  context: ReadContext,
  helpers: Helpers = {},
): AsyncGenerator<OpenMessage> {
  const filter = asksForFilter(plan) ? new (await import('../query/filter')).Filter(plan) : undefined;
  const run: Run = { ...helpers, plan, filter, context };
  const index = await openIndex(input, run);
  try {
    const known = (run.builder ?? index)?.documents;
    if (plan.ocr && !(index && known)) (await import('../documents/ocr')).requireOcr();
    context.documents.settings = { ocr: plan.ocr, known };
    const sieves = needsSieves(input, plan)
      ? await (await import('./sieves')).sievesFor(input, run, readMessages)
      : undefined;
    run.sieves = sieves?.all;
    const found = inBatches(await finderOf(sieves?.input ?? input, run.builder ?? index, run), run);
    const afterOrder = plan.distinct ? [(await import('./copies')).withoutCopies(context.totals)] : [];
    yield* asksForOrder(plan)
      ? (await import('./arrange')).arranged(found, afterOrder, run)
      : openEach(found, [matching(run), ...afterOrder], run);
    sieves?.finish();
    index?.countMedia(context);
    warnAtEnd(context, plan);
  } finally {
    context.documents.close();
    index?.close();
  }
}

function needsSieves(input: MailInput, { only, missingfrom, threads }: ReadPlan): boolean {
  return only.length + missingfrom.length > 0 || (threads && 'paths' in input);
}
