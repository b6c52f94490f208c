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
  'system',
];

/** The layers below these are the engine, which has no effect on the process that it runs in. */
const OUTER_LAYERS = ['cli', 'commands', 'terminal'];
const ENGINE = [
  ...LAYERS.filter((layer) => !OUTER_LAYERS.includes(layer)).map((layer) => `src/${layer}/**/*.ts`),
  'src/library*.ts',
];
const PROCESS_EFFECTS =
  'abort addListener chdir emitWarning exit exitCode on once prependListener stderr stdout'
    .split(' ')
    .map((property) => ({
      object: 'process',
      property,
      message: 'The engine hands its problems to the caller.',
    }));
const CHANGING_METHODS =
  /^(add|clear|copyWithin|delete|fill|pop|push|reverse|set|shift|sort|splice|unshift|write.*)$/;

const PLATFORM_HINT = 'What differs between systems belongs in system/platform/.';
const PLATFORM_PROPERTIES = ['arch', 'cwd', 'getuid', 'platform'].map((property) => ({
  object: 'process',
  property,
  message: PLATFORM_HINT,
}));

const FORM_NAME = /^(eml|maildir|mbox|thunderbird|html|pdf|markdown)$/;

const layerOf = (file) => {
  const [top] = relative(`${import.meta.dirname}/src`, file).split('/');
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

/** Whether this use of a variable changes what it holds. A pattern's `lastIndex` is set before each use. */
function changes(identifier) {
  let node = identifier;
  while (node.parent.type === 'MemberExpression' && node.parent.object === node) node = node.parent;
  const { parent } = node;
  if (node === identifier || node.property.name === 'lastIndex') return false;
  if (parent.type === 'CallExpression')
    return parent.callee === node && CHANGING_METHODS.test(node.property.name);
  return (
    parent.type === 'UpdateExpression' ||
    parent.operator === 'delete' ||
    (parent.type === 'AssignmentExpression' && parent.left === node)
  );
}

const noModuleState = {
  create: (context) => ({
    Program(program) {
      const complain = (node) =>
        context.report({ node, message: 'The engine keeps no state in a module. Pass it in.' });
      const scope = context.sourceCode.scopeManager.acquire(program, true);
      for (const {
        defs: [definition],
        references,
      } of scope.variables) {
        if (definition?.type === 'Variable' && definition.parent.kind !== 'const') complain(definition.node);
        for (const { identifier, from } of references)
          if (from.variableScope !== scope && changes(identifier)) complain(identifier);
      }
    },
    'PropertyDefinition[static=true], Program > VariableDeclaration NewExpression[callee.name=/^(Weak|BufferPool|Scratch|Pacer)/]'(
      node,
    ) {
      context.report({ node, message: 'The engine keeps no state in a module or a class. Pass it in.' });
    },
  }),
};

export default defineConfig(
  { ignores: ['dist', 'test/.tiny'] },
  js.configs.recommended,
  // Matching control characters is the point of several patterns in a mail reader.
  { languageOptions: { globals: globals.node }, rules: { 'no-control-regex': 'off' } },
  {
    files: ['src/**/*.ts'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { mh: { rules: { 'import-order': importOrder, 'no-module-state': noModuleState } } },
    rules: {
      'mh/import-order': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/explicit-module-boundary-types': 'error',
    },
  },
  {
    files: ['src/**/*.ts'],
    rules: {
      'no-restricted-properties': ['error', ...PLATFORM_PROPERTIES],
      'no-restricted-imports': ['error', { name: 'node:path', message: PLATFORM_HINT }],
    },
  },
  {
    files: ENGINE,
    rules: {
      'mh/no-module-state': 'error',
      'no-console': 'error',
      'no-restricted-properties': ['error', ...PROCESS_EFFECTS, ...PLATFORM_PROPERTIES],
    },
  },
  {
    files: ['src/system/platform/*.ts'],
    rules: { 'no-restricted-properties': ['error', ...PROCESS_EFFECTS], 'no-restricted-imports': 'off' },
  },
  {
    // Each run has an instance of the kernel, with variables of its own. To TypeScript, all its numbers are of one type.
    files: ['src/kernel/assembly/*.ts'],
    rules: { 'mh/no-module-state': 'off', '@typescript-eslint/no-unnecessary-type-assertion': 'off' },
  },
  {
    files: ['src/commands/store/**/*.ts'],
    rules: {
      'no-restricted-syntax': [
        'error',
        {
          selector: `Identifier[name=${FORM_NAME}]`,
          message: 'Only writers/ knows the forms by name. Give the row in writers.ts a field for this.',
        },
      ],
    },
  },
  {
    files: ['test/**/*.ts'],
    extends: [typescript.configs.recommended],
    languageOptions: { globals: globals.jest },
  },
);
