// The kernel's pass over some messages, and the matcher's answers without it.
import { OpenMessage } from '../../src/message/open-message';
import { memoryRange } from '../../src/mime/bytes/source';
import { KernelPass } from '../../src/pipeline/jobs/kernel-pass';
import { Filter } from '../../src/query/filter';
import { NO_FILTERS } from '../../src/query/filter-switches';
import { ReadContext } from '../../src/sources/read-context';

const context = new ReadContext({ onProblem: () => undefined });

/** A kernel takes a while to make, so those of the latest questions are kept. */
const filters = new Map();
const passes = new WeakMap();

export function filterOf(choices) {
  const key = JSON.stringify(choices);
  if (filters.size > 200) filters.clear();
  if (!filters.has(key)) filters.set(key, new Filter({ ...NO_FILTERS, ...choices, prefer: [], now: 0 }));
  return filters.get(key);
}

/** Each message is a Buffer, or text for UTF-8. */
export function outcomesOf(messages, filter, layout = undefined) {
  const buffers = messages.map((raw) => Buffer.from(raw));
  let end = 0;
  const items = buffers.map(({ length }, index) => {
    end += length;
    return { start: end - length, end, number: index + 1, facts: {}, notes: {} };
  });
  const bytes = new Uint8Array(Buffer.concat(buffers)).buffer;
  const key = filter ?? layout;
  if (!passes.has(key)) passes.set(key, new KernelPass(context, filter, layout));
  return passes.get(key).settle({ runs: [{ mailbox: {}, items }], bytes });
}

/** What the kernel alone says of one message: true, false or 'unknown'. */
export function kernelsAnswer(raw, choices) {
  const filter = filterOf(choices);
  return filter.answerByProbes(outcomesOf([raw], filter).failedProbes[0]);
}

export function opened(raw, failedProbes = 0) {
  const stored = {
    mailbox: {},
    label: 'm',
    filing: {},
    failedProbes,
    open: () => ({ range: memoryRange(raw) }),
  };
  return new OpenMessage(stored, context, { prefer: [] });
}
