// Settings of V8 for long runs. They are not given to node, which refuses to start with a flag that V8 has dropped.
import { v8 } from '../system/libraries';

/** The versions that are known to have these flags: those of Node 20 to 24. Any other runs as it is. */
const KNOWN_VERSIONS = /^1[123]\./;

/** With less to inline, the optimiser is done sooner, and leaves the cores to the jobs. */
export function tuneForJobs(): void {
  setFlag('--max-inlined-bytecode-size-cumulative=150');
  keepHeapTight();
}

/** Left alone, the heap grows to as much as four times what is kept in it. */
export function keepHeapTight(): void {
  setFlag('--heap-growing-percent=25');
}

function setFlag(flag: string): void {
  if (KNOWN_VERSIONS.test(process.versions.v8)) v8().setFlagsFromString(flag);
}
