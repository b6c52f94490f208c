// The executable, and as job.js the start of a job's thread. It runs the bundle from V8's code cache, which halves
// our share of the start-up. V8 checks only the length of a cache's source, and too little of the Node that made it.
import { closeSync, fstatSync, openSync, readFileSync, readSync, writeFileSync } from 'node:fs';
import { Script } from 'node:vm';
import { commandForLink } from './cli/command-links';
import { PLATFORM } from './system/platform/platform';

/** build.mjs sets it. */
declare const PROGRAM: 'main' | 'job';

const PIECE_SIZE = 32_768;
const cachePath = `${__dirname}/${cacheName()}-${process.version}-${PLATFORM.name}.cache`;
const bundlePath = `${__dirname}/main.js`;

try {
  const bundle = readFileSync(bundlePath);
  const script = new Script(bundle.toString('latin1'), {
    filename: bundlePath,
    cachedData: readCache(bundle),
  });
  // build.mjs sets this while it runs each command on sample mail.
  if (process.env.MH_WRITE_CODE_CACHE)
    process.on('exit', () => writeCache(bundle, script.createCachedData()));
  (script.runInThisContext() as (...given: unknown[]) => void)(require, __dirname, PROGRAM);
} catch (error) {
  // The main thread reports the fault of a job.
  if (PROGRAM === 'job') throw error;
  const cause = process.env.MH_DEBUG ? (error as Error).stack : (error as Error).message;
  console.error(`mh: internal error: ${bundlePath} cannot be run (${cause}); install mh again`);
  process.exitCode = 1;
}

/** A larger cache takes longer to load, so a plain list has one without the code for finding mail. */
function cacheName(): string {
  if (PROGRAM === 'job') return 'find';
  const command = commandForLink(process.argv[1] ?? '') ?? process.argv[2];
  if (command !== 'list') return command === 'store' ? command : 'show';
  return process.argv.some((word) => /^--?(query|search|stats|summary)/.test(word)) ? 'find' : 'list';
}

/**
 * The file holds the bundle that the cache was made from, and then the cache twice, since V8 crashes on a
 * damaged one. Comparing is far quicker than a checksum.
 */
function readCache(bundle: Buffer): Buffer | undefined {
  try {
    const fd = openSync(cachePath, 'r');
    const data = Buffer.allocUnsafeSlow((fstatSync(fd).size - bundle.length) >> 1);
    const piece = Buffer.allocUnsafeSlow(PIECE_SIZE);
    const isSound =
      data.length > 0 &&
      continuesWith(fd, bundle, piece) &&
      readSync(fd, data) === data.length &&
      continuesWith(fd, data, piece);
    closeSync(fd);
    return isSound ? data : undefined;
  } catch {
    return undefined;
  }
}

/** Reads into one small `piece`, since fresh memory costs more than the calls do. */
function continuesWith(fd: number, bytes: Buffer, piece: Buffer): boolean {
  for (let start = 0; start < bytes.length; start += PIECE_SIZE) {
    const end = Math.min(start + PIECE_SIZE, bytes.length);
    if (piece.compare(bytes, start, end, 0, readSync(fd, piece, 0, end - start, null)) !== 0) return false;
  }
  return true;
}

function writeCache(bundle: Buffer, data: Buffer): void {
  writeFileSync(cachePath, Buffer.concat([bundle, data, data]));
}
