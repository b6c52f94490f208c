// Builds the last release from the history, once, so that the benchmark can run it beside the present code.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { CACHE } from './corpus.mjs';

export const LAST_RELEASE = { version: '1.2.0', commit: 'b0f30b4' };

/** The path of its executable. A build is tied to the Node that made it. */
export function lastReleaseProgram() {
  const directory = `${CACHE}/mh-${LAST_RELEASE.commit}-${process.version}`;
  if (!existsSync(`${directory}/built`)) {
    rmSync(directory, { recursive: true, force: true });
    mkdirSync(directory, { recursive: true });
    const cwd = fileURLToPath(new URL('../..', import.meta.url));
    const source = execFileSync('git', ['archive', LAST_RELEASE.commit], { cwd, maxBuffer: Infinity });
    execFileSync('tar', ['-x'], { cwd: directory, input: source });
    execFileSync('make', ['--silent'], { cwd: directory, stdio: ['ignore', 'ignore', 'inherit'] });
    writeFileSync(`${directory}/built`, '');
  }
  return `${directory}/dist/mh.js`;
}
