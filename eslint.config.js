import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

const nodeApi = { regex: '^node:', message: 'This code also runs in a browser.' };
const upwards = { regex: '/(actors|specs)/', message: 'The framework knows no protocol.' };
const internals = {
  regex: '/src/(?!(index|node)\\.ts$)',
  message: "Import the framework's public entry, as a user would.",
};
const nodeEntry = { regex: '/src/node\\.ts$', message: nodeApi.message };
const specs = { regex: '/specs/', message: 'Machines know nothing of what is run or checked.' };
const relative = { regex: '^\\.\\./', message: 'Examples import the package by its name.' };
const forbid = (...patterns) => ({ 'no-restricted-imports': ['error', { patterns }] });

export default defineConfig(
  { ignores: ['dist'] },
  js.configs.recommended,
  ts.configs.strict,
  {
    languageOptions: { globals: globals.node },
    rules: {
      eqeqeq: 'error',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  {
    files: ['{src,actors,specs}/**/*.{ts,tsx}'],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  { files: ['test/**'], rules: { '@typescript-eslint/no-non-null-assertion': 'off' } },
  { files: ['src/**'], ignores: ['src/cli/main.ts'], rules: forbid(upwards) },
  { files: ['src/{kernel,check,stepper}/**'], rules: forbid(upwards, nodeApi) },
  { files: ['actors/**'], rules: forbid(internals, nodeEntry, specs, nodeApi) },
  { files: ['specs/**'], rules: forbid(internals) },
  { files: ['docs/**'], rules: forbid(relative) },
  {
    files: ['src/{kernel,workloads}/**', 'actors/**', 'specs/**'],
    rules: {
      'no-restricted-globals': ['error', 'Date', 'performance', 'setTimeout', 'setInterval'],
      'no-restricted-properties': ['error', { object: 'Math', property: 'random' }],
    },
  },
);
