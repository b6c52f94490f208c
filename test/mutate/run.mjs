// `make mutate DIR='src/query src/index' [SAMPLE=200] [SEED=1] [BUDGET=20]`: plants faults, and counts those that the tests catch.
// Stryker's instrumenter makes the faults. Its jest runner cannot see what a child process reaches, and its command runner
// would run the whole suite for each of some 4,000 faults. So this first notes which faults each test reaches, in any process,
// and keeps that in the temporary directory. For a fault it then runs only those tests.
// A fault that makes a test hang counts as caught. One that changes nothing counts as missed.
import { createHash } from 'node:crypto';
import { availableParallelism } from 'node:os';
import { instrumented, Workplace } from './workplace.mjs';

const directories = (process.env.DIR ?? '').split(/\s+/).filter(Boolean);
const size = Number(process.env.SAMPLE || 200);
const seed = process.env.SEED || '1';
/** For how many seconds of tests a fault must go unnoticed, to count as missed. */
const budget = Number(process.env.BUDGET || 20);
/** Tries only the faults at these places, such as "query/phrase.ts:47", separated by blanks. */
const only = (process.env.ONLY ?? '').split(/\s+/).filter(Boolean);

if (directories.length === 0) {
  console.error("Name the source to plant faults in, as in: make mutate DIR='src/query src/index'");
  process.exit(1);
}

const source = await instrumented(directories);
const places = Array.from({ length: availableParallelism() }, (_, index) => new Workplace(source, index));
process.on('SIGINT', () => process.exit(130));

const tests = [];
await inParallel(places[0].testFiles(), async (file, place) => tests.push(...(await place.survey(file))));
const rank = ({ id }) => createHash('sha256').update(`${seed} ${id}`).digest('hex');
const shuffled = source.mutants
  .map((each) => [rank(each), each])
  .sort()
  .map(([, each]) => each);
const sample = shuffled
  .slice(0, size)
  .filter((each) => only.length === 0 || only.some((at) => `${each.place}:`.includes(`${at}:`)));

let missed = 0;
await inParallel(sample, async (mutant, place) => {
  const reaching = tests.filter((test) => test.reaches.has(mutant.id));
  const chosen = withinBudget(reaching, mutant);
  if (await place.isCaught(mutant, chosen)) return;
  missed++;
  console.log(`${mutant.place}: missed by ${chosen.length} of the ${reaching.length} tests that reach it`);
  console.log(`  - ${mutant.original}\n  + ${mutant.replacement}`);
});
const caught = sample.length - missed;
console.log(
  `\n${caught} of ${sample.length} faults were caught, in a sample of ${source.mutants.length} with seed ${seed}.`,
);
process.exitCode = caught >= 0.9 * sample.length ? 0 : 1;

/** The tests of the fault's own directory come first, and among them the quickest. */
function withinBudget(reaching, { place }) {
  const own = `test/${place.split('/')[1]}/`;
  const cost = ({ file, seconds }) => (file.startsWith(own) ? seconds / 100 : seconds);
  let left = budget;
  return reaching
    .toSorted((a, b) => cost(a) - cost(b))
    .filter(({ seconds }, index) => (left -= seconds) > 0 || index === 0);
}

async function inParallel(items, work) {
  const queue = [...items];
  await Promise.all(
    places.map(async (place) => {
      while (queue.length > 0) await work(queue.shift(), place);
    }),
  );
}
