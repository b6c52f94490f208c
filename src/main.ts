import { commandBehind, commandForLink } from './cli/command-links';
import { COMMANDS } from './cli/commands';
import { UsageError } from './cli/grammar';
import { commandHelp, versionLine } from './cli/help';
import { Abandoned, causeOf } from './system/errors';
import { basename } from './system/platform/paths';
import { PLATFORM } from './system/platform/platform';
import { windowsArguments } from './system/platform/windows-arguments';
import { flush, hasFailed, print, reportProblem, setProgramName } from './terminal/output';
import { hideProgress } from './terminal/progress';
import { STDERR, isTerminal, releaseTerminal } from './terminal/terminal';

const MAX_STATUS = 255;

/** Picks the command from the name we were called by, or else from the first argument. */
async function dispatch(path: string, args: string[]): Promise<number> {
  const linked = commandBehind(path);
  const program = basename(path, '.js');
  const [name = '', ...rest] = linked ? [linked, ...args] : args;
  const command = COMMANDS.get(name);
  if (!command) {
    if (name === '__complete') await (await import('./cli/completion/complete')).complete(rest);
    else await (await import('./cli/command-tree')).runTree(args);
    return 0;
  }
  const title = linked ? program : `mh ${name}`;
  setProgramName(title);
  const outcome = await command.run(rest, linked && !commandForLink(program) ? program : undefined);
  if (typeof outcome === 'number') return outcome;
  print(outcome === 'help' ? commandHelp(title, command) : versionLine(title));
  return 0;
}

function explain(error: unknown): void {
  if (error instanceof Abandoned) return;
  const usage = error instanceof UsageError ? error : undefined;
  const details = [...(usage?.details ?? []), ...(usage?.hint && isTerminal(STDERR) ? [usage.hint] : [])];
  reportProblem({ severity: 'error', message: causeOf(error), details, error });
}

async function main(): Promise<never> {
  let status = 0;
  try {
    const [, program = 'mh', ...given] = process.argv;
    const args = PLATFORM.hasWindowsShells ? windowsArguments(given) : given;
    status = await dispatch(program, args).finally(flush);
  } catch (error) {
    explain(error);
  }
  hideProgress();
  // As the last listener, it runs after those that may still print.
  process.on('exit', releaseTerminal);
  process.exit(Math.min(Math.max(status, Number(hasFailed())), MAX_STATUS));
}

process.on('uncaughtException', (error) => {
  explain(error);
  process.exit(1);
});
void main();
