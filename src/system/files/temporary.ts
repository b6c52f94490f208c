import { appendFileSync, closeSync, mkdtempSync, openSync, rmSync, unlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { breathe, onExit, shouldBreathe } from '../../terminal/signals';
import { attempt } from '../errors';
import { writeAll } from './descriptors';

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

/** An anonymous file holding `chunks`, positioned at its start, to be a child's standard input. */
export async function anonymousCopy(chunks: Iterable<Uint8Array>): Promise<number> {
  const fd = openAnonymous();
  try {
    await fill(fd, chunks);
    return fd;
  } catch (error) {
    closeSync(fd);
    throw error;
  }
}

/** A private directory for files that another program opens by name. Removed on any exit. */
export class TemporaryDirectory {
  private readonly cancelCleanup: () => void = onExit(() => this.remove());
  readonly path: string = inTemporaryRoot((root) => mkdtempSync(join(root, 'mh-')));

  async write(name: string, chunks: Iterable<Uint8Array>): Promise<string> {
    const path = join(this.path, name);
    const fd = inTemporaryRoot(() => openSync(path, 'wx', 0o600));
    try {
      await fill(fd, chunks);
    } finally {
      closeSync(fd);
    }
    return path;
  }

  /** The same for a caller that cannot wait for a promise. */
  writeNow(name: string, chunks: Iterable<Uint8Array>): string {
    const path = join(this.path, name);
    inTemporaryRoot(() => writeFileSync(path, '', { flag: 'wx', mode: 0o600 }));
    for (const chunk of chunks) inTemporaryRoot(() => appendFileSync(path, chunk));
    return path;
  }

  remove(): void {
    this.cancelCleanup();
    rmSync(this.path, { recursive: true, force: true });
  }
}

/** Runs `action` on the directory for temporary files, which any error then names. */
export function inTemporaryRoot<T>(action: (root: string) => T): T {
  const root = resolve(process.env.MHTMPDIR || process.env.TMPDIR || '/tmp');
  return attempt(`write a temporary file in ${root} (set TMPDIR to use another place)`, () => action(root));
}

async function fill(fd: number, chunks: Iterable<Uint8Array>): Promise<void> {
  let position = 0;
  for (const chunk of chunks) {
    inTemporaryRoot(() => writeAll(fd, chunk, position));
    position += chunk.length;
    if (shouldBreathe()) await breathe();
  }
}
