import { existsSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript';
import typescript from 'typescript-eslint';

/** Top to bottom. A layer imports only from itself and those after it. */
const LAYERS = [
  'cli',
  'commands',
  'terminal',
  'mail',
  'query',
  'message',
  'render',
  'external',
  'sources',
  'mh',
  'containers',
  'outlook',
  'mime',
  'format',
  'system',
];

const layerOf = (file) => LAYERS.indexOf(relative(`${import.meta.dirname}/src`, file).split('/')[0]);
const imports = new Map();

/** The files of ours that a file imports: at its top, on demand, or only for their types. */
function importsOf(file) {
  if (!imports.has(file)) {
    const { importedFiles } = ts.preProcessFile(readFileSync(file, 'utf8'), true, true);
    const named = importedFiles.map(({ fileName, pos }) => ({
      file: resolve(dirname(file), `${fileName}.ts`),
      pos,
    }));
    imports.set(
      file,
      named.filter((each) => existsSync(each.file)),
    );
  }
  return imports.get(file);
}

function leadsTo(from, goal, seen = new Set()) {
  if (from === goal) return true;
  return !seen.has(from) && importsOf(from).some(({ file }) => leadsTo(file, goal, seen.add(from)));
}

const importOrder = {
  create: (context) => ({
    Program() {
      for (const { file, pos } of importsOf(context.filename)) {
        const complain = (message) =>
          context.report({ loc: context.sourceCode.getLocFromIndex(pos), message });
        if (layerOf(file) < layerOf(context.filename)) complain(`Imports point down: ${LAYERS.join(' > ')}.`);
        else if (leadsTo(file, context.filename)) complain('This import closes a cycle.');
      }
    },
  }),
};

export default defineConfig(
  { ignores: ['dist'] },
  js.configs.recommended,
  // Matching control characters is the point of several patterns in a mail reader.
  { languageOptions: { globals: globals.node }, rules: { 'no-control-regex': 'off' } },
  {
    files: ['src/**/*.ts'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { mh: { rules: { 'import-order': importOrder } } },
    rules: {
      'mh/import-order': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/explicit-module-boundary-types': 'error',
    },
  },
  {
    files: ['test/**/*.ts'],
    extends: [typescript.configs.recommended],
    languageOptions: { globals: globals.jest },
  },
);
