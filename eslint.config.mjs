import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';
import { LAYERS, OUTER_LAYERS, importOrder } from './test/lint/layers.mjs';
import { CLEVER_SYNTAX, commentStandsAlone } from './test/lint/plain-lines.mjs';
import { noModuleState, questionChangesNothing } from './test/lint/state.mjs';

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
const PLATFORM_HINT = 'What differs between systems belongs in system/platform/.';
const PLATFORM_PROPERTIES = ['arch', 'cwd', 'getuid', 'platform'].map((property) => ({
  object: 'process',
  property,
  message: PLATFORM_HINT,
}));

const FORM_NAME = /^(eml|maildir|mbox|thunderbird|html|pdf|markdown)$/;

export default defineConfig(
  { ignores: ['dist', 'test/.tiny'] },
  js.configs.recommended,
  // Matching control characters is the point of several patterns in a mail reader.
  { languageOptions: { globals: globals.node }, rules: { 'no-control-regex': 'off' } },
  {
    files: ['src/**/*.ts'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: {
      mh: {
        rules: {
          'import-order': importOrder,
          'no-module-state': noModuleState,
          'question-changes-nothing': questionChangesNothing,
          'comment-stands-alone': commentStandsAlone,
        },
      },
    },
    rules: {
      'mh/import-order': 'error',
      'mh/question-changes-nothing': 'error',
      'mh/comment-stands-alone': 'error',
      'no-cond-assign': ['error', 'always'],
      'no-multi-assign': 'error',
      'no-nested-ternary': 'error',
      'no-sequences': ['error', { allowInParentheses: false }],
      'no-restricted-syntax': ['error', ...CLEVER_SYNTAX],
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
        ...CLEVER_SYNTAX,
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
