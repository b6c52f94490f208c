import { openSync, unlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { attempt } from '../errors';

/** A file name that is unlikely to be taken. Callers create it exclusively, so a guess does no harm. */
export function uniqueName(): string {
  return `.mh-${process.pid}-${Math.floor(Math.random() * 2 ** 30).toString(36)}.tmp`;
}

/** Opens a private file that has no name, and so outlives no exit. */
export function openAnonymous(): number {
  return inTemporaryRoot((root) => {
    const path = join(root, uniqueName());
    const fd = openSync(path, 'wx+', 0o600);
    unlinkSync(path);
    return fd;
  });
}

/** Runs `action` on the directory for temporary files, which any error then names. */
export function inTemporaryRoot<T>(action: (root: string) => T): T {
  const root = resolve(process.env.MHTMPDIR || process.env.TMPDIR || '/tmp');
  return attempt(`write a temporary file in ${root} (set TMPDIR to use another place)`, () => action(root));
}
