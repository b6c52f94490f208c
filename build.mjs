// Builds dist/: the executable, one bundle per library (loaded on demand), and the lock addon.
import { execFileSync } from 'node:child_process';
import {
  chmodSync,
  cpSync,
  existsSync,
  mkdirSync,
  readFileSync,
  readdirSync,
  realpathSync,
  rmSync,
  unlinkSync,
  writeFileSync,
} from 'node:fs';
import { fileURLToPath } from 'node:url';
import { setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';

/** What each library's bundle exports. src/system/libraries.ts loads them. */
const LIBRARIES = {
  'basic-ftp': "export { Client } from 'basic-ftp'",
  chalk: "export { Chalk } from 'chalk'",
  'get-east-asian-width': "export { eastAsianWidth } from 'get-east-asian-width'",
  htmlparser2: "export { Tokenizer } from 'htmlparser2'",
  'ical.js': "export { default } from 'ical.js'",
  'iconv-lite': "module.exports = require('iconv-lite')",
  'mime-types': "export { extension, lookup } from 'mime-types'",
  ora: "export { default } from 'ora'",
  'postal-mime': "export { addressParser } from 'postal-mime'",
  'yargs/yargs': "export { default } from 'yargs/yargs'",
};
const BUNDLES = { main: /./, list: /list$/, store: /store$/ };
/** Left alone, the young generation of a long run grows to 32 MB or more, for no gain in speed. */
const V8_FLAG = '--max-semi-space-size=4';
/**
 * Both sh and JavaScript, since not every env(1) can pass node an option. With its usual four threads,
 * V8's optimiser crowds the main thread off a machine with two cores.
 */
const LAUNCHER = `#!/bin/sh\n':' //; exec node --v8-pool-size=1 ${V8_FLAG} "$0" "$@"`;
const ADDON = 'node_modules/fs-native-extensions';
const COMMON = {
  bundle: true,
  platform: 'node',
  target: 'node20.19',
  format: 'cjs',
  minify: true,
  metafile: true,
};

const bundleName = (library) => `lib/${library.split('/')[0]}.js`;

process.chdir(fileURLToPath(new URL('.', import.meta.url)));
installTools();
undoLinkToClone();
const { build } = await import('esbuild');
rmSync('dist', { recursive: true, force: true });
await Promise.all([buildExecutable(), ...Object.entries(BUNDLES).map(buildBundle)]);
const libraries = await Promise.all(Object.keys(LIBRARIES).map(buildLibrary));
chmodSync('dist/mh.js', 0o755);
copyAddon();
writeLicences(libraries.flatMap((result) => Object.keys(result.metafile.inputs)));

/** `npm install -g git+...` hands its -g down to the install in its clone, which then has no tools. */
function installTools() {
  if (existsSync('node_modules/esbuild')) return;
  const flags = ['--global=false', '--location=project', '--prefix=.', '--include=dev', '--ignore-scripts'];
  execFileSync('npm', ['ci', ...flags], { stdio: ['ignore', 2, 2] });
}

/** That same -g links the clone in as the package, so npm would unpack into a directory it then deletes. */
function undoLinkToClone() {
  const { npm_config_global_prefix: prefix, _PACOTE_NO_PREPARE_: isInnerInstall } = process.env;
  const installed = `${prefix}/lib/node_modules/mh`;
  if (isInnerInstall || !/\/git-clone\w+$/.test(process.cwd()) || !existsSync(installed)) return;
  if (realpathSync(installed) !== process.cwd()) return;
  unlinkSync(installed);
  mkdirSync(installed);
}

function buildExecutable() {
  return build({
    ...COMMON,
    entryPoints: ['src/start.ts'],
    outfile: 'dist/mh.js',
    banner: { js: LAUNCHER },
  });
}

/** A function for src/start.ts to call, holding only those dynamic imports that match `wanted`. */
async function buildBundle([name, wanted]) {
  const onDemand = {
    name: 'on demand',
    setup(bundler) {
      bundler.onResolve({ filter: /./ }, ({ path, kind }) => {
        if (path in LIBRARIES) return { path: `./${bundleName(path)}`, external: true };
        return kind === 'dynamic-import' && !wanted.test(path) ? { path, external: true } : undefined;
      });
    },
  };
  await build({
    ...COMMON,
    entryPoints: ['src/main.ts'],
    outfile: `dist/${name}.js`,
    banner: { js: '(function (require, __dirname) {"use strict";' },
    footer: { js: '})' },
    plugins: [onDemand],
  });
  const source = readFileSync(`dist/${name}.js`, 'latin1');
  if (/[^\0-\x7f]/.test(source))
    throw new Error(`dist/${name}.js must be ASCII: escape the characters of a regex`);
  // Every function is compiled now. V8 takes a cache only under the flags that it was made with.
  setFlagsFromString(V8_FLAG);
  setFlagsFromString('--no-lazy');
  const script = new Script(source);
  setFlagsFromString('--lazy');
  writeFileSync(
    `dist/${name}-${process.version}-${process.platform}-${process.arch}.cache`,
    script.createCachedData(),
  );
}

function buildLibrary(library) {
  return build({
    ...COMMON,
    stdin: { contents: LIBRARIES[library], resolveDir: '.' },
    outfile: `dist/${bundleName(library)}`,
    define: { 'import.meta.url': 'importMetaUrl' },
    banner: { js: 'const importMetaUrl = require("node:url").pathToFileURL(__filename).href;' },
  });
}

function copyAddon() {
  for (const platform of readdirSync(`${ADDON}/prebuilds`).filter((name) => /^(linux|darwin)-/.test(name))) {
    cpSync(`${ADDON}/prebuilds/${platform}/fs-native-extensions.node`, `dist/lib/lock-${platform}.node`);
  }
}

function writeLicences(inputs) {
  const packages = inputs.flatMap((input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? []);
  const notices = [...new Set([ADDON, ...packages])].sort().map((directory) => {
    const { name, version, license } = JSON.parse(readFileSync(`${directory}/package.json`, 'utf8'));
    const texts = readdirSync(directory).filter((file) => /^(licen[cs]e|notice)/i.test(file));
    return [
      `${name} ${version} (${license})`,
      ...texts.map((file) => readFileSync(`${directory}/${file}`, 'utf8')),
    ];
  });
  writeFileSync('dist/lib/LICENSES.txt', notices.map((notice) => notice.join('\n\n')).join('\n\n-----\n\n'));
}
