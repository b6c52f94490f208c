// The executable. It runs a bundle of main.ts from V8's code cache, which halves our share of the
// start-up. A cache suits only the Node that made it, and V8's own check of that is too coarse.
import { existsSync, readFileSync } from 'node:fs';
import { Script } from 'node:vm';
import { commandForLink } from './cli/links';

const command = commandForLink(process.argv[1] ?? '') ?? process.argv[2];
// build.mjs leaves out of these two bundles whatever their command never loads.
const bundle = `${__dirname}/${command === 'list' || command === 'store' ? command : 'main'}`;
const cache = `${bundle}-${process.version}-${process.platform}-${process.arch}.cache`;
const script = new Script(readFileSync(`${bundle}.js`, 'latin1'), {
  filename: `${bundle}.js`,
  cachedData: existsSync(cache) ? readFileSync(cache) : undefined,
});
(script.runInThisContext() as (load: NodeJS.Require, directory: string) => void)(require, __dirname);
