// The MIME engine without the commands, and the settings of the property tests.
import fc from 'fast-check';
import { decodedChunks } from '../../src/mime/part-content';
import { openContainers } from '../../src/containers/containers';
import { descendants } from '../../src/mime/part';
import { scanMessage } from '../../src/mime/scanner';
import { newScanContext } from '../../src/mime/scan-context';
import { BufferPool } from '../../src/system/buffer-pool';
import { numberParts } from '../../src/mime/selection/select-parts';
import { memoryRange } from '../../src/mime/bytes/source';

export function parse(raw, { deep = false } = {}) {
  const context = newScanContext({ buffers: new BufferPool() });
  const root = scanMessage(memoryRange(Buffer.from(raw)), context);
  if (deep) openContainers(root, 'deep');
  numberParts(root, []);
  return root;
}

export const leaves = (root) => descendants(root).filter((part) => part.children.length === 0);
export const contentOf = (part, chunkSize = undefined, form = 'exact') =>
  Buffer.concat(Array.from(decodedChunks(part, form, chunkSize), (chunk) => Buffer.from(chunk)));

/** Seeded and quick. MH_TEST_SCALE multiplies the runs, and MH_TEST_SEED picks other cases. */
export function holds(property, runs = 200) {
  return fc.assert(property, {
    seed: Number(process.env.MH_TEST_SEED ?? 1),
    numRuns: runs * Number(process.env.MH_TEST_SCALE ?? 1),
  });
}

/** Texts made of the given pieces. */
export const soup = (...pieces) =>
  fc.array(fc.constantFrom(...pieces), { maxLength: 120, size: 'max' }).map((each) => each.join(''));
