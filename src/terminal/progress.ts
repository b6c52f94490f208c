import type { Ora } from 'ora';
import { ora } from '../system/libraries';
import { PLATFORM } from '../system/platform/platform';
import { onCleanUp } from './signals';
import { STDERR, isTerminal } from './terminal';

const PATIENCE = 500;
const FRAME_INTERVAL = 80;

let nextFrame = Date.now() + PATIENCE;
let spinner: Ora | undefined;
let isDrawn = false;
let holds = 0;

/**
 * Reports how far the work is, on a terminal and once it has lasted half a second. Frames are drawn
 * from here, since ora's own timer would not fire during synchronous work.
 */
export function showProgress(describe: () => string): void {
  const now = Date.now();
  if (now < nextFrame || holds > 0) return;
  nextFrame = now + FRAME_INTERVAL;
  if (!isTerminal(STDERR) || process.env.TERM === 'dumb') return;
  if (!spinner) {
    spinner = ora()({
      stream: process.stderr,
      isEnabled: true,
      color: process.env.NO_COLOR ? false : 'cyan',
    });
    onCleanUp(hideProgress);
  }
  spinner.text = describe();
  hideProgress();
  spinner.render();
  isDrawn = true;
}

/** Wipes the progress line, before anything else is written to the terminal. */
export function hideProgress(): void {
  if (!isDrawn) return;
  spinner?.clear();
  // A console that only passes escape sequences on, as Wine's does, must still learn where the cursor is.
  if (PLATFORM.hasWindowsConsole) process.stderr.write('\r');
  isDrawn = false;
}

/** Keeps the progress line away while something else has the terminal, until the result is called. */
export function holdProgress(): () => void {
  hideProgress();
  holds++;
  return () => holds--;
}

export function describeBytes(done: number, total: number | undefined): string {
  const megabytes = (bytes: number): string => (bytes / 1e6).toFixed(1);
  return total === undefined ? `${megabytes(done)} MB` : `${megabytes(done)} of ${megabytes(total)} MB`;
}
