import type { FetchHost } from '../external/access';
import { TemporaryDirectory } from '../terminal/program-files';
import { feed, run } from '../terminal/programs';
import { describeBytes, showProgress } from '../terminal/progress';
import { ask, askSecret, canAsk, confirm } from '../terminal/prompt';
import { FILE_HOST } from '../terminal/signals';
import { STDERR, isTerminal } from '../terminal/terminal';

/** The terminal and the programs, as external bodies are to use them. */
export function fetchHost(takeTerminal: () => Promise<void> | void = () => undefined): FetchHost {
  return {
    files: FILE_HOST,
    canAsk,
    hasTerminal: () => canAsk() && isTerminal(STDERR),
    takeTerminal,
    ask,
    askSecret,
    confirm,
    run: (command, output = STDERR) => run(command, { stdio: ['ignore', output, STDERR] }),
    feed: (command, input) => feed(command, input, { output: STDERR }),
    temporaryDirectory: () => new TemporaryDirectory(),
    onDownload: (size, expectedSize) => showProgress(() => `fetching: ${describeBytes(size, expectedSize)}`),
  };
}
