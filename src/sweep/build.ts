import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { runsFromSource } from '../module-url.ts';
import { OWN_FOLDERS, running } from '../scenario/own-files.ts';

const BEARS_ON_RESULTS = /^(?!viewer[\\/]).*(?<!\.d)\.([jt]s|gz|zst|ya?ml|json|csv|txt|swf)$/;

/** A fingerprint of swapmeet's own files as they are now: two checkouts may have the same version number. */
export function buildOnDisk(): string {
  const hash = createHash('sha256');
  for (const folder of OWN_FOLDERS.map((name) => fileURLToPath(`${running}${name}`)).filter(existsSync)) {
    const names = readdirSync(folder, { recursive: true, encoding: 'utf8' });
    for (const name of names.filter((own) => BEARS_ON_RESULTS.test(own)).sort())
      hash.update(readFileSync(join(folder, name), 'latin1').replaceAll('\r\n', '\n'), 'latin1');
  }
  return `${runsFromSource ? 'source' : 'build'} ${hash.digest('hex').slice(0, 12)}`;
}

let loaded: string | undefined;

/** That of the swapmeet in this thread. */
export const ownBuild = (): string => (loaded ??= buildOnDisk());

/** Source and a build of it cannot be compared, and go by their version alone. */
export function buildsDiffer(one: string, other: string): boolean {
  return one !== other && one.split(' ')[0] === other.split(' ')[0];
}
