// The tests run the executable, so jest builds it first if the source is newer, however jest was started.
const { execFileSync } = require('node:child_process');
const { cpSync, mkdirSync, readFileSync, rmSync, statSync, symlinkSync } = require('node:fs');
const { resolve } = require('node:path');
const { build } = require('esbuild');

const ROOT = resolve(__dirname, '../..');
const TINY = `${ROOT}/test/.tiny`;
const TUNING = `${__dirname}/tiny-tuning.ts`;

module.exports = async () => {
  process.env.TZ = 'UTC';
  execFileSync('make', ['--silent', 'all'], { cwd: ROOT, stdio: 'inherit' });
  const timeOf = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  if (timeOf(`${TINY}/mh.js`) <= Math.max(timeOf(`${ROOT}/dist/main.js`), timeOf(TUNING))) await buildTiny();
};

/** The same executable with tiny chunks and batches, and with jobs from the first message on. */
async function buildTiny() {
  rmSync(TINY, { recursive: true, force: true });
  mkdirSync(TINY);
  for (const name of ['lib', 'documents.js']) symlinkSync(`${ROOT}/dist/${name}`, `${TINY}/${name}`);
  const setup = (bundler) => {
    bundler.onResolve({ filter: /\/tuning$/ }, () => ({ path: TUNING }));
    bundler.onResolve({ filter: /^[@a-z][^:]*$/ }, ({ path }) => ({
      path: `./lib/${path.replace(/^@[^/]+\//, '').split('/')[0]}.js`,
      external: true,
    }));
  };
  await build({
    bundle: true,
    platform: 'node',
    minify: true,
    plugins: [{ name: 'tiny', setup }],
    entryPoints: [`${ROOT}/src/bundle.ts`],
    outfile: `${TINY}/main.js`,
    banner: { js: /^.*?"use strict";/.exec(readFileSync(`${ROOT}/dist/main.js`, 'utf8'))[0] },
    footer: { js: '})' },
  });
  for (const name of ['job.js', 'mh.js']) cpSync(`${ROOT}/dist/${name}`, `${TINY}/${name}`);
}
