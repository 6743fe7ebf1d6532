import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { bin, start } from '../support/built.ts';
import { folderWith } from '../support/folder.ts';

const source = (path: string) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

test('--help loads no library but commander', async () => {
  const at = folderWith({
    'hooks.mjs': `import { appendFileSync } from 'node:fs';
      export const load = (url, context, next) => (appendFileSync('loaded', url + '\\n'), next(url, context));`,
    'spy.mjs': `(await import('node:module')).register('./hooks.mjs', import.meta.url);`,
  });
  const { status } = await start(['--help'], at(), { NODE_OPTIONS: '--import ./spy.mjs' }).ended;
  expect(status).toBe(0);
  const libraries = readFileSync(at('loaded'), 'utf8').match(/(?<=node_modules\/)[^/]+/g);
  expect(new Set(libraries)).toEqual(new Set(['commander']));
});

test('the build holds the shipped traces', () => {
  expect(existsSync(bin.replace('src/cli/main.js', 'specs/traces/linker.lackey.gz'))).toBe(true);
});

test('a closed pipe is quiet', async () => {
  const { child, ended } = start('model --clients 7'.split(' '), folderWith()());
  child.stdout.destroy();
  expect(await ended).toMatchObject({ status: 0, stderr: '' });
});

test("a user's TypeScript loads where nothing is installed, and what it logs stays out of the JSON", async () => {
  const at = folderWith({
    'package.json': '{}',
    'count.ts': `import { one } from './one.js'; import 'swapmeet'; export const count: number = 2 + one;`,
    'one.js': `import { z } from 'zod';\nexport const one = z.int().parse(1);`,
    'mine.ts': `
      import 'rxjs'; import 'immer'; import 'fast-check';
      import { createMachine } from 'xstate';
      import { z } from 'zod';
      import { actor, defineScenario } from 'swapmeet';
      import { count } from './count.ts';
      import './count';
      console.log('loading');
      export default defineScenario({
        name: 'mine',
        parameters: { a: z.int().default(count), b: z.int() },
        system: ({ a, b }) => ({ actors: { x: actor(createMachine({})) }, result: () => ({ sum: a + b }) }),
      });`,
    'sub/it.yaml': 'scenario: ../mine.ts\nparameters: { b: 4 }',
  });
  const { json, stderr } = await start(['run', 'sub/it.yaml', '--json'], at()).ended;
  expect(stderr).toBe('loading\n');
  expect(json().sum).toBe(7);
});

test('a bare system that imports the source by path shares the built framework', async () => {
  const at = folderWith({
    'bare.js': `
      import { actor } from ${JSON.stringify(source('src/index.ts'))};
      import { server } from ${JSON.stringify(source('actors/queueing/server.ts'))};
      export default { actors: { a: actor(server, { input: { serviceMicros: 1 } }) } };`,
  });
  const { json, stderr } = await start(['run', 'bare.js', '--json'], at()).ended;
  expect(stderr).toBe('');
  expect(json()).toMatchObject({ scenario: 'bare', events: 1 });
});

test('a file that does not compile is bad input, with its line', async () => {
  const at = folderWith({ 'bad.ts': '\nexport default {;' });
  const { status, stderr } = await start(['run', 'bad.ts'], at()).ended;
  expect(status).toBe(2);
  expect(stderr).toContain('bad.ts:2');
});
