// The rule that imports point down the layers, and close no cycle.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import ts from 'typescript';

/** Top to bottom. A layer imports only from itself and those after it. */
export const LAYERS = [
  'cli',
  'commands',
  'terminal',
  'writers',
  'pipeline',
  'index',
  'query',
  'kernel',
  'documents',
  'message',
  'render',
  'external',
  'sources',
  'mh',
  'containers',
  'outlook',
  'mime',
  'format',
  'dates',
  'text',
  'system',
];

/** The layers below these are the engine, which has no effect on the process that it runs in. */
export const OUTER_LAYERS = ['cli', 'commands', 'terminal'];

const layerOf = (file) => {
  const [top] = relative(`${import.meta.dirname}/../../src`, file).split('/');
  // The front door stands right above the engine, and so cannot reach the terminal.
  return top.startsWith('library') ? OUTER_LAYERS.length : LAYERS.indexOf(top);
};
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

export const importOrder = {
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
