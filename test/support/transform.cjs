// Lets jest load TypeScript. Types are checked by tsc, not here.
const { hash } = require('node:crypto');
const { readFileSync } = require('node:fs');
const { resolve } = require('node:path');
const { transformSync } = require('esbuild');

const ROOT = resolve(__dirname, '../..');

exports.process = (source, sourcefile) =>
  transformSync(source, {
    loader: 'ts',
    format: 'cjs',
    target: 'node20',
    sourcemap: 'inline',
    sourcefile,
    supported: { 'dynamic-import': false },
    // The source looks for its threads and its WebAssembly beside the bundle.
    define: sourcefile.startsWith(`${ROOT}/src/`) ? { __dirname: JSON.stringify(`${ROOT}/dist`) } : {},
  });

/** jest's own key would miss a change to this file. */
exports.getCacheKey = (source, path) => hash('sha1', readFileSync(__filename, 'utf8') + path + source);
