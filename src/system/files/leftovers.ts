// Unfinished files are named after their process, so that a later run can remove those of one that was killed.
import { readdirSync, rmSync } from 'node:fs';
import { errorCode } from '../errors';
import { os } from '../libraries';
import { once } from '../memo';

const UNFINISHED_NAME = /^\.mh-(\d+@[\w.]*)-\w+\.tmp$/;

const thisMachine = once(() =>
  os()
    .hostname()
    .replace(/[^\w.]/g, '_')
    .slice(0, 64),
);

/** Names this process among all that may share a directory, such as "812@desk". */
export function thisProcess(): string {
  return `${process.pid}@${thisMachine()}`;
}

/** A process on another machine may always be running. */
export function mayBeRunning(name: string): boolean {
  const [pid, machine] = name.split('@');
  try {
    return machine !== thisMachine() || process.kill(Number(pid), 0);
  } catch (error) {
    return errorCode(error) !== 'ESRCH';
  }
}

/** A hidden name that is unlikely to be taken. Callers create it exclusively, so a guess does no harm. */
export function unfinishedName(): string {
  return `.mh-${thisProcess()}-${Math.floor(Math.random() * 2 ** 50).toString(36)}.tmp`;
}

export function removeLeftovers(directory: string): void {
  try {
    for (const name of readdirSync(directory)) {
      const owner = UNFINISHED_NAME.exec(name)?.[1];
      if (owner && !mayBeRunning(owner)) rmSync(`${directory}/${name}`, { force: true });
    }
  } catch {
    // They only take up room. Any real fault shows when a file is written there.
  }
}
