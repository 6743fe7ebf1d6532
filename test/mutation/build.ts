/** A build in a temporary folder, in which one file at a time is replaced. */
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { transformWithOxc } from 'vite';
import type { Sources } from './sources.ts';

export const DRIVER = 'test/mutation/driver.ts';

export const builtPath = (folder: string, path: string): string => join(folder, path.replace(/\.ts$/, '.js'));

export async function transpile(path: string, source: string): Promise<string> {
  const typescript = { onlyRemoveTypeImports: true, rewriteImportExtensions: 'rewrite' } as const;
  return (await transformWithOxc(source, path, { sourcemap: false, typescript })).code;
}

export async function build(root: string, sources: Sources, folder: string): Promise<void> {
  const extras = [DRIVER, 'package.json'].map((path) => [path, readFileSync(join(root, path))] as const);
  for (const [path, content] of [...sources, ...extras]) {
    const target = builtPath(folder, path);
    mkdirSync(dirname(target), { recursive: true });
    writeFileSync(target, path.endsWith('.ts') ? await transpile(path, content.toString()) : content);
  }
  symlinkSync(join(root, 'node_modules'), join(folder, 'node_modules'));
}
