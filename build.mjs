// Builds dist/: the executable, the front door for other programs, the kernel, one bundle per library, and the lock addon.
import { execFile, execFileSync, spawnSync } from 'node:child_process';
import {
  chmodSync,
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  readdirSync,
  realpathSync,
  rmSync,
  unlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

/** What each library's bundle exports, or a function that gives it. src/system/libraries.ts loads them. */
const LIBRARIES = {
  '@cantoo/pdf-lib':
    "export { PDFArray, PDFBool, PDFDict, PDFDocument, PDFDropdown, PDFTextField, PDFHexString, PDFName, PDFNumber, PDFRef, PDFStream, StandardFonts, concatTransformationMatrix, degrees, drawObject, popGraphicsState, pushGraphicsState, rgb } from '@cantoo/pdf-lib'",
  '@hyzyla/pdfium': "export { PDFiumModule } from '@hyzyla/pdfium'",
  numfmt: "export { format, getFormatDateInfo, isDateFormat, isValidFormat } from 'numfmt'",
  'csv-parse/sync': "export { parse } from 'csv-parse/sync'",
  'basic-ftp': "export { Client } from 'basic-ftp'",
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
/** What each command does while its code cache is made. Code that these runs do not reach is compiled when needed. */
const REHEARSALS = {
  index: ['garden.mbox'],
  list: [
    '+inbox all',
    '+inbox 1',
    'planting.eml',
    '-summary +inbox',
    '-summary garden.mbox -query=garden',
    '-summary garden.mbox -noindex -from=a',
    '-stats garden.mbox',
  ],
  show: ['+inbox all', 'garden.mbox -prefer text/html', 'planting.eml'],
  store: ['+inbox all', 'garden.mbox -attachments', 'planting.eml -attachments'],
};

/**
 * Both sh and JavaScript, since not every env(1) can pass node an option. With its usual four threads,
 * V8's optimiser crowds the main thread off a machine with two cores. Left alone, the young generation of a
 * long run grows to 32 MB or more, for no gain in speed. Under a limit of 2 GB or more, the old one grows
 * to four times what is kept in it, and below that to twice. Only options that Node documents as its own belong
 * here, since it refuses to start with one that V8 has dropped.
 */
const NODE_FLAGS = ['--v8-pool-size=1', '--max-semi-space-size=4', '--max-old-space-size=2047'];
const LAUNCHER = `#!/bin/sh\n':' //; exec node ${NODE_FLAGS.join(' ')} "$0" "$@"`;
/** The front door, and the files that its types come from. */
const PUBLISHED_TYPES = [
  'library',
  'message/record-types',
  'mime/header/address-types',
  'mime/message-state',
  'pipeline/choices',
  'query/filter-switches',
];
/** libsql's binary is a package of its own for each system. puppeteer loads the rest only to download a browser, or to drive Firefox. */
const UNBUNDLED = ['@libsql/*', 'chromium-bidi', 'chromium-bidi/*', 'extract-zip', 'tar-fs', 'yargs/helpers'];
/** Where the standard text of each licence can be had, and the words with which it starts. */
const LICENCE_TEXTS = {
  MIT: ['chalk/license', 'Permission is hereby'],
  ISC: ['picocolors/LICENSE', 'Permission to use'],
  'BSD-3-Clause': ['@zip.js/zip.js/LICENSE', 'Redistribution and use'],
  'Apache-2.0': ['detect-libc/LICENSE', 'Apache License'],
};
const INSIDE_WEBASSEMBLY = [['PDFium', 'BSD-3-Clause', 'The PDFium Authors']];
const ADDON = 'node_modules/fs-native-extensions';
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
  buildStart('main', 'dist/mh.js', LAUNCHER),
  buildStart('job', 'dist/job.js'),
  buildBundle(),
  buildFrontDoor(),
  buildDocumentThread(),
]);
const libraries = await Promise.all(Object.keys(LIBRARIES).map(buildLibrary));
chmodSync('dist/mh.js', 0o755);
// pnpm and yarn start a file by its own path, so each classic name needs a file.
for (const name of ['mhlist', 'mhshow', 'mhstore']) cpSync('dist/mh.js', `dist/${name}.js`);
copyAddon();
copyWebAssembly();
writeLicences([
  ...libraries.flatMap((result) => Object.keys(result.metafile.inputs)),
  ...Object.values(WEBASSEMBLY),
  'node_modules/mime-types',
  'node_modules/mime-db',
]);
await kernel;
writeCodeCaches();

/** `npm install -g git+...` hands its -g down to the install in its clone, which then has no tools. */
function installTools() {
  if (['esbuild', 'assemblyscript'].every((tool) => existsSync(`node_modules/${tool}`))) return;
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

/** Runs each command on the sample mail, in a throwaway home. Each run adds what it compiled to the cache. */
function writeCodeCaches() {
  const home = mkdtempSync(join(tmpdir(), 'mh-build-'));
  try {
    cpSync('docs/sample', home, { recursive: true });
    cpSync('docs/sample/planting.eml', `${home}/Mail/inbox/1`);
    writeFileSync(`${home}/.mh_profile`, 'Path: Mail\n');
    for (const [command, lines] of Object.entries(REHEARSALS)) {
      for (const line of lines) {
        const args = [...NODE_FLAGS, resolve('dist/mh.js'), command, ...line.split(' ')];
        const env = { HOME: home, MH_WRITE_CODE_CACHE: command === 'index' ? '' : '1' };
        const { status, stderr } = spawnSync(process.execPath, args, { cwd: home, env });
        if (status !== 0) throw new Error(`mh ${command} ${line} failed: ${stderr}`);
      }
    }
  } finally {
    rmSync(home, { recursive: true, force: true });
  }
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
    plugins: library === 'libsql' ? [childProcessOnDemand()] : [],
    // libsql has a quick way to find the C library, but would first have Node write a whole report.
    define: {
      'import.meta.url': 'importMetaUrl',
      ...(library === 'libsql' && { 'process.report': 'undefined' }),
    },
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

/** libsql loads child_process for a last resort in finding the C library. That would be an eighth of an indexed query's time. */
function childProcessOnDemand() {
  const contents =
    "module.exports = new Proxy({}, { get: (_, name) => require('node:child_process')[name] })";
  return {
    name: 'child_process on demand',
    setup(bundler) {
      bundler.onResolve({ filter: /^child_process$/ }, ({ path }) => ({ path, namespace: 'on-demand' }));
      bundler.onLoad({ filter: /./, namespace: 'on-demand' }, () => ({ contents }));
    },
  };
}

function copyAddon() {
  for (const platform of readdirSync(`${ADDON}/prebuilds`).filter((name) => /^(linux|darwin)-/.test(name))) {
    cpSync(`${ADDON}/prebuilds/${platform}/fs-native-extensions.node`, `dist/lib/lock-${platform}.node`);
  }
}

function writeLicences(inputs) {
  const packages = inputs.flatMap((input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? []);
  const notices = [...new Set([ADDON, ...packages])].sort().map((directory) => {
    const { name, version, license, author } = JSON.parse(readFileSync(`${directory}/package.json`, 'utf8'));
    const files = readdirSync(directory).filter((file) => /^(licen[cs]e|notice)/i.test(file));
    const texts = files.map((file) => readFileSync(`${directory}/${file}`, 'utf8'));
    return [
      `${name} ${version} (${license})`,
      ...(texts.length > 0
        ? texts
        : [standardLicence(license, author?.name ?? author ?? `the authors of ${name}`)]),
    ];
  });
  for (const [name, licence, holder] of INSIDE_WEBASSEMBLY)
    notices.push([`${name} (${licence})`, standardLicence(licence, holder)]);
  writeFileSync('dist/lib/LICENSES.txt', notices.map((notice) => notice.join('\n\n')).join('\n\n-----\n\n'));
}

/** For a package that names its licence, but does not ship the text. */
function standardLicence(licence, holder) {
  if (!LICENCE_TEXTS[licence]) throw new Error(`the text of the licence ${licence} is missing`);
  const [file, start] = LICENCE_TEXTS[licence];
  const text = readFileSync(`node_modules/${file}`, 'utf8');
  return `Copyright (c) ${holder}\n\n${text.slice(text.indexOf(start))}`;
}
