// Temporary files through which another program gets content.
import { appendFileSync, closeSync, mkdtempSync, openSync, rmSync, writeFileSync } from 'node:fs';
import { writeAll } from '../system/files/descriptors';
import { inTemporaryRoot, openAnonymous } from '../system/files/temporary';
import { join } from '../system/platform/paths';
import { breathe, onExit, shouldBreathe } from './signals';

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

  /** Writes a file without pausing for signals, for a caller that cannot wait for a promise. */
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

async function fill(fd: number, chunks: Iterable<Uint8Array>): Promise<void> {
  let position = 0;
  for (const chunk of chunks) {
    inTemporaryRoot(() => writeAll(fd, chunk, position));
    position += chunk.length;
    if (shouldBreathe()) await breathe();
  }
}
