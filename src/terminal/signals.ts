// Node runs signal handlers only when the event loop turns. Handlers are therefore installed only
// once there is something to clean up, and long synchronous work calls `breathe` now and then.
import { BufferPool } from '../system/buffer-pool';
import type { FileHost } from '../system/files/whole-file';
import { os } from '../system/libraries';
import { once } from '../system/memo';
import { Pacer } from '../system/pacer';
import { PLATFORM } from '../system/platform/platform';

type Signal = 'SIGINT' | 'SIGQUIT' | 'SIGTERM' | 'SIGHUP';

const SIGNALS: Signal[] = ['SIGINT', 'SIGQUIT', 'SIGTERM', 'SIGHUP'];

const cleanups = new Set<() => void>();
const interceptors: { signal: Signal; handle: () => void }[] = [];
let listening = false;
const pacer = new Pacer();

/** For the files that a command writes. */
export const FILE_HOST: FileHost = { buffers: new BufferPool(), umask: once(() => process.umask()), onExit };

/** Runs `cleanup` when the process ends, even by a signal. Returns a function that cancels this. */
export function onExit(cleanup: () => void): () => void {
  listen();
  cleanups.add(cleanup);
  return () => cleanups.delete(cleanup);
}

/** Registers tidying that is not worth catching signals for, but is done if they are caught anyway. */
export function onCleanUp(tidy: () => void): void {
  cleanups.add(tidy);
}

/** Calls `handle` instead of dying of `signal`, until the returned function is called. */
export function intercept(signal: Signal, handle: () => void): () => void {
  listen();
  const interceptor = { signal, handle };
  interceptors.push(interceptor);
  return () => {
    const index = interceptors.indexOf(interceptor);
    if (index >= 0) interceptors.splice(index, 1);
  };
}

export function shouldBreathe(): boolean {
  return listening && pacer.isDue;
}

/** Lets pending signals and child processes be noticed. */
export function breathe(): Promise<void> {
  return pacer.pause();
}

/** Cleans up and dies of `signal`, so that the parent sees what happened. */
function dieOf(signal: Signal): void {
  cleanUp();
  if (!PLATFORM.raisesSignals) process.exit(128 + (os().constants.signals[signal] ?? 0));
  process.removeAllListeners(signal);
  process.kill(process.pid, signal);
}

function listen(): void {
  if (listening) return;
  listening = true;
  process.on('exit', cleanUp);
  for (const signal of SIGNALS) {
    process.on(signal, () => {
      const interceptor = interceptors.findLast((each) => each.signal === signal);
      if (interceptor) interceptor.handle();
      else dieOf(signal);
    });
  }
}

function cleanUp(): void {
  for (const cleanup of [...cleanups].reverse()) {
    try {
      cleanup();
    } catch {
      // The remaining cleanups matter more than this one's complaint.
    }
  }
  cleanups.clear();
}
