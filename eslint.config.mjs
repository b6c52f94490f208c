import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** Top to bottom. A layer imports only from itself and those after it. */
const LAYERS = ['cli', 'commands', 'mailbox', 'mime', 'format', 'system'];

const layerRules = LAYERS.map((layer, index) => ({
  files: [`src/${layer}/**`],
  rules: {
    'no-restricted-imports': [
      'error',
      {
        patterns: [
          {
            regex: `^(\\.\\./)+(${['main', ...LAYERS.slice(0, index)].join('|')})(/|$)`,
            message: `Imports point down: ${LAYERS.join(' > ')}.`,
          },
        ],
      },
    ],
  },
}));

export default defineConfig(
  { ignores: ['dist'] },
  js.configs.recommended,
  // Matching control characters is the point of several patterns in a mail reader.
  { languageOptions: { globals: globals.node }, rules: { 'no-control-regex': 'off' } },
  {
    files: ['src/**/*.ts'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/explicit-module-boundary-types': 'error',
    },
  },
  ...layerRules,
  {
    files: ['test/**/*.ts'],
    extends: [typescript.configs.recommended],
    languageOptions: { globals: globals.jest },
  },
);
