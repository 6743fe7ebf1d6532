/** The source as it was at the start, so that work on it can go on meanwhile. */
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';

export type Sources = ReadonlyMap<string, Buffer>;

export function readSources(root: string): Sources {
  const paths = ['src', 'actors', 'specs']
    .flatMap((folder) =>
      readdirSync(join(root, folder), { recursive: true }).map((path) => `${folder}/${path}`),
    )
    .filter((path) => !path.startsWith('src/viewer/page/') && statSync(join(root, path)).isFile());
  return new Map(paths.sort().map((path) => [path, readFileSync(join(root, path))]));
}

export function digestOf(sources: Sources): string {
  const digest = createHash('sha256');
  for (const [path, content] of sources) digest.update(`${path}\0`).update(content);
  return digest.digest('hex');
}
