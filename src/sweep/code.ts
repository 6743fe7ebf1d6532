// A scenario file is known by what loading it has read. A thread loads one such file, once, so that its hash
// is always that of what the thread runs.
import { readFileSync } from 'node:fs';
import { basename, dirname, relative, sep } from 'node:path';
import { present } from '../errors.ts';
import { moduleUrl } from '../module-url.ts';
import { changedAmong, differenceBetween, type FileVersions } from '../scenario/file-version.ts';
import { currentLedger, loadedFiles } from '../scenario/import-file.ts';
import type { Ledger } from '../scenario/ledger.ts';
import { loadScenario } from '../scenario/load.ts';
import { packageOf } from '../scenario/own-files.ts';
import type { Scenario } from '../scenario/scenario.ts';
import { sha256 } from './files.ts';
import type { IsolatedPool } from './isolated-pool.ts';
import { changed, outdated } from './unfit.ts';

const SOURCE = /\.([cm]?[jt]sx?|json)$/;

export interface Code {
  /** The same for the same files, wherever they lie. */
  readonly hash: string;
  readonly files: FileVersions;
}

export interface Loaded extends Code {
  readonly scenario: Scenario;
  readonly ledger: Ledger;
}

function hashOf({ files, imports, libraries }: Ledger): string {
  const entry = present(imports[0], "the scenario's file").path;
  const contents = new Map(
    [...files].map(([path, { hash }]) => [
      path,
      SOURCE.test(path) ? sha256(readFileSync(path, 'latin1').replaceAll('\r\n', '\n')) : hash,
    ]),
  );
  const describe = (path: string): unknown => {
    const inside = relative(dirname(entry), path).replaceAll(sep, '/');
    const name = inside.startsWith('../') || packageOf(path) ? basename(path) : inside;
    return [path === entry ? '' : name, contents.get(path)];
  };
  // The order tells which file each import names, so that two which trade places are not taken for the same.
  const children = new Map([...files.keys()].map((path) => [path, new Set<string>()]));
  for (const { parent, path } of imports.toSorted((a, b) => a.order - b.order))
    children.get(parent)?.add(path);
  const modules = [...children].map(([path, own]) => JSON.stringify([path, ...own].map(describe)));
  return sha256([...modules, ...libraries].sort().join('\n'));
}

async function load(file: string): Promise<Loaded> {
  const scenario = await loadScenario({ file }, undefined);
  const ledger = present(currentLedger(), 'the ledger');
  const hash = hashOf(ledger);
  const edited = changedAmong(ledger.files);
  if (edited !== undefined) throw outdated(changed(edited));
  return { scenario, ledger, hash, files: loadedFiles() };
}

let loading: Promise<Loaded> | undefined;

/** For the threads of a pool that serves only this file. */
export const loadOnce = (file: string): Promise<Loaded> => (loading ??= load(file));

/** The task behind `codeOn`. */
export async function codeOf(file: string): Promise<Code> {
  const { hash, files } = await loadOnce(file);
  return { hash, files };
}

/** Asks a new pool, since the calling thread may have loaded some of the files before, unseen. */
export function codeOn(pool: IsolatedPool, file: string): Promise<Code> {
  return pool.run({ module: moduleUrl('./code.ts', import.meta.url), name: 'codeOf', input: file });
}

export function requireSame(some: FileVersions, others: FileVersions): void {
  const edited = differenceBetween(some, others);
  if (edited !== undefined) throw outdated(changed(edited));
}

/** The hash of a scenario file that this thread has loaded too. */
export async function hashOn(pool: IsolatedPool, file: string): Promise<string> {
  const loaded = loadedFiles();
  const { hash, files } = await codeOn(pool, file);
  requireSame(loaded, files);
  return hash;
}
