import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { bin, start } from '../support/built.ts';
import { folderWith } from '../support/folder.ts';

const library = (name: string, version: string) => ({
  [`node_modules/${name}/package.json`]: JSON.stringify({ name, version, type: 'module', main: 'index.js' }),
  [`node_modules/${name}/index.js`]: 'export const isTheirs = true;',
});

test('a swapmeet from elsewhere gives a file its own XState 5, and leaves it other libraries', async () => {
  const at = folderWith({
    ...library('xstate', '5.0.0'),
    ...library('rxjs', '6.0.0'),
    ...library('immer', '11.0.0'),
    'a.ts': `import * as xstate from 'xstate';
      import * as rxjs from 'rxjs';
      import * as immer from 'immer';
      export default { actors: {}, result: () => ({ theirs: [xstate, rxjs, immer].map((each) => 'isTheirs' in each) }) };`,
  });
  const { json } = await start(['run', 'a.ts', '--json'], at()).ended;
  expect(json().theirs).toEqual([false, true, true]);
});

test('an XState before 5.19 is refused', () => {
  const guard = readFileSync(join(bin, '../../xstate-version.js'), 'utf8');
  const at = folderWith({
    ...library('xstate', '5.18.2'),
    'guard.mjs': guard.replace('./errors.js', pathToFileURL(join(bin, '../../errors.js')).href),
  });
  const { stderr } = spawnSync(process.execPath, [at('guard.mjs')], { encoding: 'utf8' });
  expect(stderr).toMatch(/InputError.*: swapmeet needs XState 5.19 or later/);
});
