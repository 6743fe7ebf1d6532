import { builtinModules } from 'node:module';
import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

const portable = ['src/{kernel,check,stepper}/**', 'src/viewer/page/**', 'actors/**'];
const inBrowser = 'This code also runs in a browser.';

const nodeApi = { regex: `^(node:|(${builtinModules.join('|')})$)`, message: inBrowser };
const nodeEntry = { regex: '/node\\.ts$', message: inBrowser };
const upwards = { regex: '\\./(actors|specs)/', message: 'The framework knows no protocol.' };
const outwards = {
  regex: '\\./(test|docs|dist)/|^swapmeet(/|$)',
  message: 'The source depends on no test, example or build of itself.',
};
const internals = {
  regex: '/src/(?!(index|node)\\.ts$)',
  message: "Import the framework's public entry, as a user would.",
};
const specs = { regex: '\\./specs/', message: 'Machines know nothing of what is run or checked.' };
const relative = { regex: '\\.\\./', message: 'Examples import the package by its name.' };

/** `no-restricted-imports` does not see `import()`, as an expression or as a type. */
const forbid = (...patterns) => ({
  'no-restricted-imports': ['error', { patterns }],
  'no-restricted-syntax': [
    'error',
    ...patterns.map(({ regex, message }) => ({
      selector: `:matches(ImportExpression, TSImportType)[source.value=/${regex.replaceAll('/', '\\x2f')}/]`,
      message,
    })),
  ],
});

/** A property that used the protocol's helpers or constants would repeat its mistakes, and pass them. */
const machines =
  `arrivals bal copy cpu detour directory disk fileProcess fileServer initiator job kernel link loadTable
  lsh lshd master memory migrate node on restart rld roster server sharedCpu shell thread users`.split(/\s+/);
const judging = (outside) => ({
  '@typescript-eslint/no-restricted-imports': [
    'error',
    {
      patterns: [
        {
          regex: `^${outside.replaceAll('.', '\\.')}(?!(.*/)?(addresses|reference-model|src/index)\\.ts$)`,
          allowImportNames: machines,
          allowTypeImports: true,
          message: 'Properties take only types, machines and addresses from what they judge.',
        },
      ],
    },
  ],
});

const nodeGlobals = Object.keys(globals.node).filter((name) => !(name in globals.browser));
const clocks = ['Date', 'performance', 'setTimeout', 'setInterval'];
const forbidGlobals = (...names) => ({ 'no-restricted-globals': ['error', ...names] });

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

  { files: ['src/**'], rules: forbid(upwards, outwards) },
  { files: ['src/cli/main.ts'], rules: forbid(outwards) },
  {
    files: portable,
    rules: { ...forbid(upwards, outwards, nodeApi, nodeEntry), ...forbidGlobals(...nodeGlobals) },
  },
  { files: ['actors/**'], rules: forbid(internals, specs, outwards, nodeApi, nodeEntry) },
  { files: ['specs/**'], rules: forbid(internals, outwards) },
  {
    files: ['specs/*/properties.ts', 'specs/*/properties/*', 'specs/reference-model.ts'],
    rules: judging('../'),
  },
  { files: ['specs/*/properties/*/*'], rules: judging('../../') },
  { files: ['docs/**'], rules: forbid(relative) },

  {
    files: ['src/{kernel,workloads}/**', 'actors/**', 'specs/**'],
    rules: {
      ...forbidGlobals(...clocks),
      'no-restricted-properties': ['error', { object: 'Math', property: 'random' }],
    },
  },
  { files: ['src/kernel/**', 'actors/**'], rules: forbidGlobals(...clocks, ...nodeGlobals) },
  // These take a Date as data, and still may not ask the time.
  {
    files: ['src/kernel/{copy,data,json,values}.ts'],
    rules: {
      ...forbidGlobals(...clocks.filter((name) => name !== 'Date'), ...nodeGlobals),
      'no-restricted-properties': [
        'error',
        { object: 'Math', property: 'random' },
        { object: 'Date', property: 'now' },
      ],
    },
  },
);
