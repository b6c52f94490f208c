// Builds dist/: the executable, the front door for other programs, the kernel, one bundle per library, and the add-ons.
// All that mh needs is in dist/. Keep `dependencies` empty: with any, a global install from git fails or grows to 99 MB.
import { execFile, execFileSync } from 'node:child_process';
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
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { writeCodeCaches } from './packaging/code-caches.mjs';
import { CLASSIC_NAMES, executableHeader } from './packaging/launchers.mjs';
import { licencesOf } from './packaging/licences.mjs';

/** What each library's bundle exports, or a function that gives it. src/system/libraries.ts loads them. */
const LIBRARIES = {
  '@cantoo/pdf-lib':
    "export { PDFArray, PDFBool, PDFDict, PDFDocument, PDFDropdown, PDFTextField, PDFHexString, PDFName, PDFNumber, PDFRef, PDFStream, StandardFonts, concatTransformationMatrix, degrees, drawObject, popGraphicsState, pushGraphicsState, rgb } from '@cantoo/pdf-lib'",
  // Its wrapper has no forms or annotations, so we call PDFium's own functions.
  '@hyzyla/pdfium': "export { PDFiumModule } from '@hyzyla/pdfium'",
  numfmt: "export { format, getFormatDateInfo, isDateFormat, isValidFormat } from 'numfmt'",
  'csv-parse/sync': "export { parse } from 'csv-parse/sync'",
  'basic-ftp': "export { Client } from 'basic-ftp'",
  // The next major versions of chalk and ora need Node 22.
  chalk: "export { Chalk } from 'chalk'",
  'get-east-asian-width': "export { eastAsianWidth } from 'get-east-asian-width'",
  entities: "export { decodeHTML, decodeHTMLAttribute } from 'entities/decode'",
  'ical.js': "export { default } from 'ical.js'",
  'iconv-lite': "module.exports = require('iconv-lite')",
  libsql: "module.exports = require('libsql')",
  'mime-types': typeTables,
  ora: "export { default } from 'ora'",
  'postal-mime': "export { addressParser } from 'postal-mime'",
  'csv-stringify/sync': "export { stringify } from 'csv-stringify/sync'",
  'puppeteer-core': "export { launch } from 'puppeteer-core'",
  'proxy-from-env': "export { getProxyForUrl } from 'proxy-from-env'",
  'sanitize-html':
    "export { default as sanitizeHtml } from 'sanitize-html'; export { default as parseCss } from 'postcss-safe-parser'",
  saxes: "export { SaxesParser } from 'saxes'",
  turndown: "module.exports = require('turndown')",
  'windows-iana': "export { WINDOWS_TO_IANA_MAP } from 'windows-iana'",
  'unbzip2-stream/lib/bzip2': "module.exports = require('unbzip2-stream/lib/bzip2')",
  'yargs/yargs': "export { default } from 'yargs/yargs'",
};
/** The files in which packages keep a WebAssembly module, most of them as base64. Their own wrappers cannot report every fault. */
const WEBASSEMBLY = {
  zip: 'node_modules/@zip.js/zip.js/dist/zip-module.wasm',
  pdfium: 'node_modules/@hyzyla/pdfium/dist/pdfium.wasm',
  xz: 'node_modules/xz-decompress/dist/package/xz-decompress.js',
  zstd: 'node_modules/zstddec/dist/zstddec-stream.mjs',
};
/** The front door, and the files that its types come from. */
const PUBLISHED_TYPES = [
  'library',
  'message/record-types',
  'mime/header/address-types',
  'mime/message-state',
  'pipeline/choices',
  'query/filter-switches',
];
/** puppeteer loads these only to download a browser, or to drive Firefox. */
const UNBUNDLED = ['chromium-bidi', 'chromium-bidi/*', 'extract-zip', 'tar-fs', 'yargs/helpers'];
/** The fcntl lock. Keep it at 1.5.0, since 1.6.0 crashes Node 20. */
const LOCK_ADDON = 'node_modules/fs-native-extensions';
const COMMON = {
  bundle: true,
  platform: 'node',
  target: 'node20.19',
  format: 'cjs',
  minify: true,
  metafile: true,
};

const bundleName = (library) => `lib/${library.replace(/^@[^/]+\//, '').split('/')[0]}.js`;

process.chdir(fileURLToPath(new URL('.', import.meta.url)));
installTools();
undoLinkToClone();
const { build } = await import('esbuild');
rmSync('dist', { recursive: true, force: true });
const kernel = buildKernel();
await Promise.all([
  buildStart('main', 'dist/mh.js', executableHeader()),
  buildStart('job', 'dist/job.js'),
  buildBundle(),
  buildFrontDoor(),
  buildDocumentThread(),
]);
const libraries = await Promise.all(Object.keys(LIBRARIES).map(buildLibrary));
chmodSync('dist/mh.js', 0o755);
// pnpm and yarn start a file by its own path, so each classic name needs a file.
for (const name of CLASSIC_NAMES) cpSync('dist/mh.js', `dist/${name}.js`);
copyLockAddons();
copyLibsqlAddon();
copyWebAssembly();
const bundledFiles = [
  LOCK_ADDON,
  ...libraries.flatMap((result) => Object.keys(result.metafile.inputs)),
  ...Object.values(WEBASSEMBLY),
  'node_modules/mime-types',
  'node_modules/mime-db',
];
writeFileSync('dist/lib/LICENSES.txt', licencesOf(bundledFiles));
await kernel;
writeCodeCaches(process.execPath, 'dist/mh.js');

/** `npm install -g git+...` hands its -g down to the install in its clone, which then has no tools. */
function installTools() {
  if (['esbuild', 'assemblyscript'].every((tool) => existsSync(`node_modules/${tool}`))) return;
  const flags = ['--global=false', '--location=project', '--prefix=.', '--include=dev', '--ignore-scripts'];
  // On Windows npm is a script for cmd, which Node does not start.
  const script = process.env.npm_execpath;
  const [program, ...start] = script?.endsWith('npm-cli.js') ? [process.execPath, script] : ['npm'];
  execFileSync(program, [...start, 'ci', ...flags], { stdio: ['ignore', 2, 2] });
}

/** That same -g links the clone in as the package, so npm would unpack into a directory it then deletes. */
function undoLinkToClone() {
  const { npm_config_global_prefix: prefix, _PACOTE_NO_PREPARE_: isInnerInstall } = process.env;
  const installed = `${prefix}${process.platform === 'win32' ? '' : '/lib'}/node_modules/mh`;
  if (isInnerInstall || !/[/\\]git-clone\w+$/.test(process.cwd()) || !existsSync(installed)) return;
  if (realpathSync(installed) !== process.cwd()) return;
  unlinkSync(installed);
  mkdirSync(installed);
}

function buildStart(program, outfile, banner = '') {
  const define = { PROGRAM: JSON.stringify(program) };
  return build({ ...COMMON, entryPoints: ['src/start.ts'], outfile, define, banner: { js: banner } });
}

/** A function for src/start.ts to call. A module that is imported on demand is not run until then. */
async function buildBundle() {
  await build({
    ...COMMON,
    entryPoints: ['src/bundle.ts'],
    outfile: 'dist/main.js',
    banner: { js: '(function (require, __dirname, program) {"use strict";' },
    footer: { js: '})' },
    plugins: [librariesApart()],
    sourcemap: 'external',
  });
  if (/[^\0-\x7f]/.test(readFileSync('dist/main.js', 'latin1')))
    throw new Error('dist/main.js must be ASCII: escape the characters of a regex');
}

/** It is not minified, so that a stack from it can be read. */
async function buildFrontDoor() {
  await build({
    ...COMMON,
    minify: false,
    entryPoints: ['src/library.ts'],
    outfile: 'dist/library.js',
    plugins: [librariesApart()],
  });
  const { default: ts } = await import('typescript');
  for (const name of PUBLISHED_TYPES) {
    const { outputText } = ts.transpileDeclaration(readFileSync(`src/${name}.ts`, 'utf8'), {});
    mkdirSync(dirname(`dist/types/${name}`), { recursive: true });
    writeFileSync(`dist/types/${name}.d.ts`, outputText);
  }
}

/** The kernel allocates nothing and throws nothing, so it needs neither a runtime nor a way to abort. */
function buildKernel() {
  const flags = ['-O3', '--enable', 'simd', '--runtime', 'stub', '--noAssert', '--use', 'abort='];
  const files = ['src/kernel/assembly/exports.ts', '--outFile', 'dist/lib/kernel.wasm'];
  return promisify(execFile)(process.execPath, [
    'node_modules/assemblyscript/bin/asc.js',
    ...files,
    ...flags,
  ]);
}

function buildDocumentThread() {
  return build({
    ...COMMON,
    entryPoints: ['src/documents/document-thread.ts'],
    outfile: 'dist/documents.js',
    plugins: [librariesApart()],
  });
}

/** Points each use of a library at its own bundle. */
function librariesApart() {
  return {
    name: 'libraries',
    setup(bundler) {
      bundler.onResolve({ filter: /./ }, ({ path }) =>
        path in LIBRARIES ? { path: `./${bundleName(path)}`, external: true } : undefined,
      );
    },
  };
}

function copyWebAssembly() {
  for (const [name, file] of Object.entries(WEBASSEMBLY)) {
    const bytes = readFileSync(file);
    const decoded = () => Buffer.from(/AGFzbQ[\w+/=]+/.exec(bytes.toString())[0], 'base64');
    writeFileSync(`dist/lib/${name}.wasm`, file.endsWith('.wasm') ? bytes : decoded());
  }
}

async function buildLibrary(library) {
  const entry = LIBRARIES[library];
  return build({
    ...COMMON,
    stdin: { contents: typeof entry === 'function' ? await entry() : entry, resolveDir: '.' },
    outfile: `dist/${bundleName(library)}`,
    external: UNBUNDLED,
    // Only puppeteer's downloads use it, and it is two thirds of that bundle.
    alias: { 'proxy-agent': 'node:http' },
    plugins: library === 'libsql' ? [addonBesideBundle()] : [],
    define: { 'import.meta.url': 'importMetaUrl' },
    banner: { js: 'const importMetaUrl = require("node:url").pathToFileURL(__filename).href;' },
  });
}

/** mime-types works its tables out each time it is loaded, which takes a quarter as long as a short run. */
async function typeTables() {
  const { default: library } = await import('mime-types');
  const table = (name) =>
    `export const ${name} = Object.setPrototypeOf(JSON.parse(${JSON.stringify(JSON.stringify(library[name]))}), null);`;
  return table('types') + table('extensions');
}

/** libsql would look for its add-on in node_modules. */
function addonBesideBundle() {
  const search = /const \{ load, currentTarget \}[^]*?\n\}\n/;
  const replacement =
    "const requireNative = () => require(__dirname + '/libsql-' + process.platform + '-' + process.arch + '.node');";
  return {
    name: 'add-on beside the bundle',
    setup(bundler) {
      bundler.onLoad({ filter: /libsql.index\.js$/ }, ({ path }) => {
        const source = readFileSync(path, 'utf8');
        if (!search.test(source)) throw new Error(`${path} no longer loads its add-on as the build expects`);
        return { contents: source.replace(search, replacement) };
      });
    },
  };
}

/** Each system's add-on has 9 MB, so only the one that loads here is taken. Without it, Node's own SQLite is used. */
function copyLibsqlAddon() {
  const require = createRequire(import.meta.url);
  try {
    require('libsql');
  } catch (error) {
    console.warn(`libsql cannot be loaded, so an index will need Node 22.16 or later: ${error.message}`);
    return;
  }
  const addon = Object.keys(require.cache).find((path) => /@libsql.*\.node$/.test(path));
  cpSync(addon, `dist/lib/libsql-${process.platform}-${process.arch}.node`);
}

function copyLockAddons() {
  for (const platform of readdirSync(`${LOCK_ADDON}/prebuilds`).filter((name) =>
    /^(linux|darwin|win32)-/.test(name),
  )) {
    cpSync(`${LOCK_ADDON}/prebuilds/${platform}/fs-native-extensions.node`, `dist/lib/lock-${platform}.node`);
  }
}
