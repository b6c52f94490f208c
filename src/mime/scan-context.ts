import type { BufferPool } from '../system/buffer-pool';
import { Scratch } from './bytes/scratch';
import type { CharsetOverride } from './charsets/charsets';
import { PartBudget } from './limits';

/** What the caller of the engine has chosen, and what the messages of one run share. */
export interface ReadSettings {
  charset: CharsetOverride;
  buffers: BufferPool;
}

/** What the parts of one message share. Each of them points to it. */
export interface ScanContext extends ReadSettings {
  budget: PartBudget;
  scratch: Scratch;
  /** A short text is looked at, measured and then shown, so the last one is kept. */
  lastText: { part: object; pieces: string[] } | undefined;
}

export function newScanContext(
  { charset, buffers }: ReadSettings,
  scratch: Scratch = new Scratch(buffers),
): ScanContext {
  return { charset, buffers, budget: new PartBudget(), scratch, lastText: undefined };
}
