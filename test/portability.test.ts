import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { expect, test } from 'vitest';

const root = join(import.meta.dirname, '..');
const IMPORT = /^(?:import|export)(?! type )[^;]*? from '([^']+)'|\bimport[ (]'([^']+)'/gm;

/** The packages that these files load, directly or not, each with one file that does. */
function packagesUnder(paths: string[]) {
  const files = new Set(paths.map((path) => join(root, path)));
  const packages: Record<string, string> = {};
  for (const file of files) {
    for (const [, named, bare] of readFileSync(file, 'utf8').matchAll(IMPORT)) {
      const name = named ?? bare;
      if (name.startsWith('.')) files.add(join(dirname(file), name));
      else packages[name.split('/')[0]] = relative(root, file);
    }
  }
  return packages;
}

test('the main entry, the kernel, the checker, the stepper and the actors load nothing that needs Node', () => {
  const files = ['src/kernel', 'src/check', 'src/stepper', 'actors'].flatMap((folder) =>
    readdirSync(join(root, folder), { recursive: true, encoding: 'utf8' })
      .filter((name) => name.endsWith('.ts'))
      .map((name) => join(folder, name)),
  );
  const portable = ['fast-check', 'get-east-asian-width', 'immer', 'pure-rand', 'rxjs', 'xstate', 'zod'];
  const loaded = Object.entries(packagesUnder(['src/index.ts', ...files]));
  expect(loaded.filter(([name]) => !portable.includes(name))).toEqual([]);
  expect(packagesUnder(['src/node.ts'])).toHaveProperty('node:fs');
});
