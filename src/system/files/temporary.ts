import { openSync, unlinkSync } from 'node:fs';
import { attempt } from '../errors';
import { join, resolve } from '../platform/paths';
import { PLATFORM } from '../platform/platform';
import { unfinishedName } from './leftovers';

/** Opens a private file that has no name, and so outlives no exit. */
export function openAnonymous(): number {
  return inTemporaryRoot((root) => {
    const path = join(root, unfinishedName());
    const fd = openSync(path, 'wx+', 0o600);
    unlinkSync(path);
    return fd;
  });
}

/** Runs `action` on the directory for temporary files, which any error then names. */
export function inTemporaryRoot<T>(action: (root: string) => T): T {
  const root = resolve(process.env.MHTMPDIR || process.env.TMPDIR || PLATFORM.defaultTemporaryDirectory());
  return attempt(
    `write a temporary file in ${root} (set ${PLATFORM.temporaryVariable} to use another place)`,
    () => action(root),
  );
}
