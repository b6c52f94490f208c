// The executable. It runs the bundle of main.ts from V8's code cache, which halves our share of the
// start-up. A cache suits only the Node that made it, and V8's own check of that is too coarse.
import { closeSync, fstatSync, openSync, readFileSync, readSync, writeFileSync } from 'node:fs';
import { Script } from 'node:vm';
import { commandForLink } from './cli/command-links';

const PIECE_SIZE = 32_768;
const command = commandForLink(process.argv[1] ?? '') ?? process.argv[2];
const cacheName = command === 'list' || command === 'store' ? command : 'show';
const cache = `${__dirname}/${cacheName}-${process.version}-${process.platform}-${process.arch}.cache`;
const bundle = `${__dirname}/main.js`;
const script = new Script(readFileSync(bundle, 'latin1'), { filename: bundle, cachedData: readCache() });
// build.mjs sets this while it runs each command on sample mail.
if (process.env.MH_WRITE_CODE_CACHE) process.on('exit', writeCache);
(script.runInThisContext() as (load: NodeJS.Require, directory: string) => void)(require, __dirname);

/** V8 crashes on a damaged cache. The file holds it twice, since comparing is far quicker than a checksum. */
function readCache(): Buffer | undefined {
  try {
    const fd = openSync(cache, 'r');
    const data = Buffer.allocUnsafeSlow(fstatSync(fd).size >> 1);
    const isWhole = data.length > 0 && readSync(fd, data) === data.length && continuesWith(fd, data);
    closeSync(fd);
    return isWhole ? data : undefined;
  } catch {
    return undefined;
  }
}

/** Reads in small pieces, since fresh memory costs more than the calls do. */
function continuesWith(fd: number, data: Buffer): boolean {
  const piece = Buffer.allocUnsafeSlow(PIECE_SIZE);
  for (let start = 0; start < data.length; start += PIECE_SIZE) {
    const size = readSync(fd, piece);
    if (!piece.subarray(0, size).equals(data.subarray(start, start + PIECE_SIZE))) return false;
  }
  return true;
}

function writeCache(): void {
  const data = script.createCachedData();
  writeFileSync(cache, Buffer.concat([data, data]));
}
