import { closeSync, openSync, readFileSync, rmSync, statSync, writeSync } from 'node:fs';
import { Failure, errorCode } from '../errors';
import { childProcess } from '../libraries';
import { once } from '../memo';
import { PLATFORM } from '../platform/platform';
import { sleep } from './descriptors';

type Unlock = () => void;

/** Tries once. Undefined means that someone else holds the lock. */
type TryLock = (fd: number, path: string) => Unlock | undefined;

interface LockAddon {
  tryLock(fd: number, offset: number, length: number, exclusive: boolean): void;
}

const TIME_LIMIT_SECONDS = 10;
const STALE_AFTER = 5 * 60_000;
const HELD_BY_ANOTHER = ['EAGAIN', 'EACCES', 'EBUSY'];

/** Kernel locks end when their descriptor is closed. */
const releasedOnClose: Unlock = () => undefined;

/** The values of the `datalocking` profile entry. */
export const LOCK_METHODS = { fcntl: tryFcntl, lockf: tryFcntl, flock: tryFlock, dot: tryDot };
export type LockMethod = keyof typeof LOCK_METHODS;

/** Locks the file open as `fd` against every other MH program. */
export function lock(fd: number, path: string, method: LockMethod): Unlock {
  const tryLock: TryLock = LOCK_METHODS[method];
  const deadline = Date.now() + TIME_LIMIT_SECONDS * 1000;
  while (Date.now() < deadline) {
    const unlock = tryLock(fd, path);
    if (unlock) return unlock;
    sleep(2 + Math.random() * 20);
  }
  const remedy = method === 'dot' ? `remove ${path}.lock if no mail program is running` : 'end that program';
  throw new Failure(
    `${path} is still locked by another program after ${TIME_LIMIT_SECONDS} seconds; ${remedy}`,
  );
}

/** The binary of fs-native-extensions, loaded directly: the package's own loader takes 20 ms. */
const addon = once((): LockAddon | undefined => {
  const module = { exports: {} };
  try {
    process.dlopen(module, `${__dirname}/lib/lock-${PLATFORM.name}.node`);
    return module.exports as LockAddon;
  } catch {
    return undefined;
  }
});

function tryFcntl(fd: number, path: string): Unlock | undefined {
  const native = addon();
  if (!native) return tryDot(fd, path);
  try {
    native.tryLock(fd, 0, 0, true);
    return releasedOnClose;
  } catch (error) {
    if (HELD_BY_ANOTHER.includes(errorCode(error) ?? '')) return undefined;
    throw error;
  }
}

/** Linux keeps flock apart from fcntl locks. flock(1) locks our open file, which outlasts it. */
function tryFlock(fd: number, path: string): Unlock | undefined {
  if (!PLATFORM.hasLinuxTools) return tryFcntl(fd, path);
  const stdio = ['ignore', 'ignore', 'ignore', fd] as const;
  const { status, error } = childProcess().spawnSync('flock', ['-w', '1', '3'], { stdio: [...stdio] });
  if (error) throw new Failure('"datalocking: flock" needs the flock program (util-linux) on the PATH');
  return status === 0 ? releasedOnClose : undefined;
}

function tryDot(_fd: number, path: string): Unlock | undefined {
  const lockPath = `${path}.lock`;
  const unlock: Unlock = () => rmSync(lockPath, { force: true });
  let fd: number;
  try {
    fd = openSync(lockPath, 'wx', 0o644);
  } catch (error) {
    if (errorCode(error) !== 'EEXIST') throw error;
    if (isStale(lockPath)) unlock();
    return undefined;
  }
  try {
    writeSync(fd, `${process.pid}\n`);
  } catch {
    // On a full disk the lock holds just as well without its owner's number.
  }
  closeSync(fd);
  return unlock;
}

/** As liblockfile judges it: by the owner's process if the file names one, else by age. */
function isStale(lockPath: string): boolean {
  let age = 0;
  try {
    age = Date.now() - statSync(lockPath).mtimeMs;
    const owner = parseInt(readFileSync(lockPath, 'latin1'));
    if (!(owner > 0)) return age > STALE_AFTER;
    process.kill(owner, 0);
    return false;
  } catch (error) {
    // A young lock with a dead owner may just have been released and taken by someone else.
    return errorCode(error) === 'ESRCH' && age > 2000;
  }
}
