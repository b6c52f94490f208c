import type { ChildProcess, SpawnOptions, SpawnSyncOptions, SpawnSyncReturns } from 'node:child_process';
import { closeSync } from 'node:fs';
import { type Command, POSIX_SHELL } from '../format/command';
import { Failure, causeOf, errorCode } from '../system/errors';
import { findProgram } from '../system/files/files';
import { childProcess } from '../system/libraries';
import { PLATFORM } from '../system/platform/platform';
import { flush } from './output';
import { anonymousCopy } from './program-files';
import { holdProgress } from './progress';
import { onExit } from './signals';

export interface Ending {
  status: number | null;
  signal: NodeJS.Signals | null;
}

export interface Running {
  child: ChildProcess;
  ended: Promise<Ending>;
}

/** Starts a command, which is ended if we are. */
export function start(command: Command, options: SpawnOptions): Running {
  flush();
  const call = invocation(command, options);
  const cancelKill = onExit(() => child.kill());
  const child = childProcess().spawn(...call);
  const release = holdProgress();
  const ended = new Promise<Ending>((resolve, reject) => {
    child.on('close', (status, signal) => resolve({ status, signal }));
    child.on('error', (error) => {
      const cause = errorCode(error) === 'ENOENT' ? 'no such program' : causeOf(error);
      reject(new Failure(`unable to run ${command.display}: ${cause}`));
    });
  }).finally(() => {
    cancelKill();
    release();
  });
  return { child, ended };
}

/** Runs a command to its end, and throws unless it succeeds. */
export async function run(command: Command, options: SpawnOptions): Promise<void> {
  requireSuccess(command, await start(command, options).ended);
}

/** Runs a command to its end, with `content` as standard input and `output` as standard output. */
export async function feed(
  command: Command,
  content: Iterable<Uint8Array>,
  { output, cwd }: { output: number; cwd?: string },
): Promise<void> {
  const input = await anonymousCopy(content);
  try {
    await run(command, { cwd, stdio: [input, output, 2] });
  } finally {
    closeSync(input);
  }
}

/** Runs a command where the caller cannot wait for a promise, and leaves the outcome to it. */
export function runSync(command: Command, options: SpawnSyncOptions): SpawnSyncReturns<string | Buffer> {
  return childProcess().spawnSync(...invocation(command, options));
}

export function requireSuccess(command: Command, { status, signal }: Ending): void {
  if (status === 0) return;
  const outcome = signal ? `was killed by ${signal}` : `exited with status ${status}`;
  throw new Failure(`command "${command.display.trim()}" ${outcome}`);
}

function invocation<Options>(command: Command, options: Options): [string, string[], Options] {
  const [program = '', ...args] = command.argv;
  const path = PLATFORM.hasPosixShell ? program : programWithoutShell(program, command);
  return [path, args, { ...options, env: { ...process.env, ...command.variables } }];
}

/** Left to itself, Windows would look in the working directory first, where a sender's files may have been stored. */
function programWithoutShell(program: string, { display }: Command): string {
  if (program === POSIX_SHELL)
    throw new Failure(
      `unable to run ${display.trim()}: such a command needs a POSIX shell, which Windows lacks`,
    );
  const path = findProgram(program);
  if (!path) throw new Failure(`unable to run ${display}: no such program`);
  return path;
}

/** Starts a command that may outlive us. It throws only if the command fails within `patience` milliseconds. */
export async function launchDetached(command: Command, patience: number): Promise<void> {
  const child = childProcess().spawn(
    ...invocation<SpawnOptions>(command, { stdio: 'ignore', detached: true }),
  );
  const ending = await new Promise<Ending>((resolve, reject) => {
    child.on('error', (error) => reject(new Failure(`unable to run ${command.display}: ${causeOf(error)}`)));
    child.on('exit', (status, signal) => resolve({ status, signal }));
    setTimeout(() => resolve({ status: 0, signal: null }), patience);
  });
  requireSuccess(command, ending);
}
