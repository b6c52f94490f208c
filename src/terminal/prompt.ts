import { closeSync, constants, openSync, readSync } from 'node:fs';
import { attempt, errorCode } from '../system/errors';
import { writeAll } from '../system/files/descriptors';
import { childProcess } from '../system/libraries';
import { PLATFORM } from '../system/platform/platform';
import { harmlessLine } from '../text/harmless';
import { flush } from './output';
import { holdProgress } from './progress';
import { onExit } from './signals';
import { STDIN, isTerminal } from './terminal';

const POLL_INTERVAL = 20;

export function canAsk(): boolean {
  return isTerminal(STDIN);
}

/** Asks on the terminal. The answer is undefined at end of file, or once `isCancelled` says so. */
export async function ask(question: string, isCancelled?: () => boolean): Promise<string | undefined> {
  flush();
  const release = holdProgress();
  try {
    return await (PLATFORM.hasWindowsConsole
      ? (await import('./console')).askOnConsole(harmlessLine(question), { isCancelled })
      : askOnDevice(question, isCancelled));
  } finally {
    release();
  }
}

async function askOnDevice(question: string, isCancelled?: () => boolean): Promise<string | undefined> {
  // A descriptor of our own can be polled without making the shell's non-blocking.
  const flags = constants.O_RDWR | constants.O_NONBLOCK | constants.O_NOCTTY;
  const fd = attempt('open the terminal', () => {
    try {
      return openSync(PLATFORM.terminalDevice, flags);
    } catch {
      return openSync('/dev/tty', flags);
    }
  });
  try {
    writeAll(fd, Buffer.from(harmlessLine(question)));
    const answer = await readLine(fd, isCancelled);
    if (answer === undefined) writeAll(fd, Buffer.from('\n'));
    return answer;
  } finally {
    closeSync(fd);
  }
}

/** Asks until the answer is the start of one of `choices`. End of file gives undefined. */
export async function choose<T extends string>(question: string, choices: T[]): Promise<T | undefined> {
  for (let hint = ''; ; hint = `Please answer ${choices.join(', ')}. `) {
    const answer = (await ask(hint + question))?.trim().toLowerCase();
    if (answer === undefined) return undefined;
    const choice = answer && choices.find((each) => each.startsWith(answer));
    if (choice) return choice;
  }
}

export async function confirm(question: string): Promise<boolean> {
  return (await choose(`${question} [y/n]? `, ['yes', 'no'])) === 'yes';
}

/** Asks without showing what is typed. */
export async function askSecret(question: string): Promise<string | undefined> {
  if (PLATFORM.hasWindowsConsole) {
    const { askOnConsole } = await import('./console');
    return askOnConsole(harmlessLine(question), { isSecret: true }).finally(() => process.stderr.write('\n'));
  }
  const stty = (setting: string): unknown =>
    childProcess().spawnSync('stty', [setting], { stdio: 'inherit' });
  const cancel = onExit(() => stty('echo'));
  stty('-echo');
  try {
    return await ask(question);
  } finally {
    stty('echo');
    cancel();
    process.stderr.write('\n');
  }
}

async function readLine(fd: number, isCancelled?: () => boolean): Promise<string | undefined> {
  const buffer = Buffer.alloc(4096);
  while (!isCancelled?.()) {
    try {
      const length = readSync(fd, buffer);
      return length === 0 ? undefined : buffer.toString('utf8', 0, length).replace(/\r?\n$/, '');
    } catch (error) {
      if (errorCode(error) !== 'EAGAIN') throw error;
      await new Promise((resolve) => setTimeout(resolve, POLL_INTERVAL));
    }
  }
  return undefined;
}
