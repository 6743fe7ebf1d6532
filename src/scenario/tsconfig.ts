import { existsSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';

const EXTENDS = /"extends"\s*:\s*(\[[^\]]*\]|"[^"]*")/g;

function nearest(path: string): string | undefined {
  const folder = dirname(path);
  if (folder === path) return undefined;
  return [join(folder, 'tsconfig.json')].find(existsSync) ?? nearest(folder);
}

function baseOf(tsconfig: string, name: string): string[] {
  for (const spelling of [`${name}.json`, `${name}/tsconfig.json`, name]) {
    try {
      return [createRequire(tsconfig).resolve(spelling)];
    } catch {
      // Another spelling may do. tsx says so if none does.
    }
  }
  return [];
}

/** The tsconfig that governs a file, and then all that it extends. None if there is none. */
export function tsconfigsOf(file: string): string[] {
  const first = process.env.TSX_TSCONFIG_PATH ?? nearest(realpathSync(file));
  const found = new Set(
    first && statSync(first, { throwIfNoEntry: false })?.isFile() ? [resolve(first)] : [],
  );
  for (const tsconfig of found) {
    for (const [, list = ''] of readFileSync(tsconfig, 'utf8').matchAll(EXTENDS))
      for (const [, name = ''] of list.matchAll(/"([^"]+)"/g))
        for (const base of baseOf(tsconfig, name)) found.add(base);
  }
  return [...found];
}
