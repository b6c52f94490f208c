import type { IndexReader } from '../index/index-reader';
import { locate } from '../sources/naming/location';
import { statOf } from '../system/files/files';
import { resolve } from '../system/platform/paths';
import type { MailInput, Run } from './plan';

/** The indexes of the input, if it has any and they can spare this run some reading. */
export async function openIndex(input: MailInput, run: Run): Promise<IndexReader | undefined> {
  const { plan, filter } = run;
  // An index has the words that the default switches give.
  if (!plan.index || plan.charset !== undefined || plan.prefer.length > 0) return undefined;
  // A conversation has messages that do not match, and an overview knows of no filter and no copies.
  // -only has to meet each message that it names.
  const query = plan.threads || plan.only.length > 0 ? undefined : filter?.query;
  const takeOverview = filter || plan.distinct ? undefined : run.takeOverview;
  const paths = 'paths' in input ? input.paths.filter(({ path }) => path !== '-') : [];
  const picksNumbers = paths.some(({ path, names }) => names.length > 0 || path.includes(':'));
  if (!query && !takeOverview && !picksNumbers && !plan.ocr) return undefined;
  const { hasIndex, indexDirectory, indexedRootOf } = await import('../index/index-files');
  if (!statOf(indexDirectory())) return undefined;
  const places =
    'top' in input ? [input.top] : paths.map(({ path }) => resolve(locate(path)?.written ?? path));
  const indexed = places.flatMap((place) => {
    const mark = 'top' in input ? '+' : '';
    const root = indexedRootOf(place, mark);
    const old =
      root === undefined && (query ?? takeOverview) ? indexedRootOf(place, mark, hasIndex) : undefined;
    if (old !== undefined) run.onOldIndex?.(old);
    return root === undefined ? [] : { root, place };
  });
  if (indexed.length === 0) return undefined;
  const isOneFile = places.length === 1 && places.every((place) => statOf(place)?.isFile());
  const { IndexReader } = await import('../index/index-reader');
  const index = new IndexReader({
    query,
    takeOverview,
    mayLeaveEarly: !plan.usesStems || isOneFile,
    ocr: plan.ocr,
    mayCountMedia: !plan.unsearched && !picksNumbers && plan.missingfrom.length === 0,
  });
  for (const { root, place } of indexed) index.add(root, place);
  return index;
}
