import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { runsFromSource } from '../module-url.ts';

/** The URL of the folder whose `src/` is running, and that of the package, which for a build is the one above. */
export const running = new URL('../../', import.meta.url).href;
export const root = runsFromSource ? running : new URL('../', running).href;
export const OWN_FOLDERS = ['src', 'actors', 'specs'];

interface Manifest {
  readonly version: string;
  readonly exports: Record<string, string>;
  readonly dependencies: Record<string, string>;
}

const manifestAt = (path: string | URL): Manifest => JSON.parse(readFileSync(path, 'utf8')) as Manifest;
export const manifest = manifestAt(new URL('package.json', root));

const ownPaths = OWN_FOLDERS.map((folder) => fileURLToPath(`${running}${folder}/`));

/** Whether a file is part of the running swapmeet. */
export const isOwn = (path: string): boolean => ownPaths.some((folder) => path.startsWith(folder));

export const isInstalled = (path: string): boolean => /[\\/]node_modules[\\/]/.test(path);

/** As in `xstate@5.1.0`, for a file of a library that swapmeet uses too, and may have loaded long before. */
export function sharedLibraryOf(path: string): string | undefined {
  const [folder, name = ''] =
    /^.*\/node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(path.replaceAll('\\', '/')) ?? [];
  if (!Object.hasOwn(manifest.dependencies, name)) return undefined;
  return `${name}@${manifestAt(`${folder}/package.json`).version}`;
}
