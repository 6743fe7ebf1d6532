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
  readonly peerDependencies: Record<string, string>;
}

const manifestAt = (path: string | URL): Manifest => JSON.parse(readFileSync(path, 'utf8')) as Manifest;
let own: Manifest | undefined;
export const manifest = (): Manifest => (own ??= manifestAt(new URL('package.json', root)));

const ownPaths = OWN_FOLDERS.map((folder) => fileURLToPath(`${running}${folder}/`));

/** Whether a file is part of the running swapmeet. */
export const isOwn = (path: string): boolean => ownPaths.some((folder) => path.startsWith(folder));

/** The installed package that a file belongs to, if any. */
export function packageOf(path: string): { folder: string; name: string } | undefined {
  const [folder, name] = /^.*\/node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(path.replaceAll('\\', '/')) ?? [];
  return folder && name ? { folder, name } : undefined;
}

/** As in `xstate@5.1.0`, for a file of a library that swapmeet uses too, and may have loaded long before. */
export function sharedLibraryOf(path: string): string | undefined {
  const found = packageOf(path);
  const { dependencies, peerDependencies } = manifest();
  if (!found || !Object.hasOwn({ ...dependencies, ...peerDependencies }, found.name)) return undefined;
  return `${found.name}@${manifestAt(`${found.folder}/package.json`).version}`;
}

/** Whether a file is of a library of which there must be one copy, and of the major version that swapmeet uses. */
export function isOfPeer(path: string): boolean {
  const [name = '', version = ''] = sharedLibraryOf(path)?.split('@') ?? [];
  return manifest().peerDependencies[name]?.startsWith(`^${parseInt(version)}.`) ?? false;
}
