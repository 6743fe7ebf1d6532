import { register } from 'node:module';
import { pathToFileURL } from 'node:url';
import { InputError, messageOf } from '../errors.ts';
import { moduleUrl } from '../module-url.ts';
import { changedAmong, type FileVersions, versionOf } from './file-version.ts';
import { watchingFiles } from './file-watch.ts';
import { Ledger } from './ledger.ts';
import { adviceOnZod } from './other-zod.ts';
import type { HookData } from './resolve-hook.ts';
import { tsconfigsOf } from './tsconfig.ts';

/** Hooks that serve one tsconfig, until a file that they loaded changes. */
interface Loader {
  readonly number: number;
  readonly tsconfig: string | undefined;
  /** Node never forgets a module, so a later loader adds this to each URL. */
  readonly query: string;
  /** Why the tsconfig is not used. */
  readonly trouble: string;
  readonly ledger: Ledger;
  readonly unregister: () => Promise<void>;
}

let loader: Loader | undefined;
let turn: Promise<unknown> = Promise.resolve();

async function startLoader(tsconfigs: readonly string[], number: number): Promise<Loader> {
  const tsx = await import('tsx/esm/api');
  const [tsconfig] = tsconfigs;
  const ledger = new Ledger();
  for (const path of tsconfigs) ledger.files.set(path, versionOf(path));
  let unregister;
  let trouble = '';
  try {
    unregister = tsx.register({ tsconfig: tsconfig ?? false });
  } catch (error) {
    // Most files need nothing from it.
    trouble = `\n${tsconfig} was not used: ${messageOf(error)}`;
    unregister = tsx.register({ tsconfig: false });
  }
  const query = number > 0 ? `swapmeet-load=${number}` : '';
  const data: HookData = { port: ledger.channel.port2, importer: import.meta.url, query };
  register(`${moduleUrl('./resolve-hook.ts', import.meta.url)}?${number}`, {
    data,
    transferList: [data.port],
  });
  return { number, tsconfig, query, trouble, ledger, unregister };
}

async function loaderFor(file: string): Promise<Loader> {
  const tsconfigs = tsconfigsOf(file);
  if (!loader) return startLoader(tsconfigs, 0);
  if (loader.tsconfig === tsconfigs[0] && changedAmong(loader.ledger.files) === undefined) return loader;
  loader.ledger.forget();
  await loader.unregister();
  return startLoader(tsconfigs, loader.number + 1);
}

async function importNow(file: string): Promise<unknown> {
  const { ledger, query, trouble } = (loader = await loaderFor(file));
  try {
    const url = `${pathToFileURL(file).href}${query && `?${query}`}`;
    // The loader looks for many files in vain. One that turns up later is read then, which changes the hash.
    const exports = await watchingFiles(
      (path, use) => use === 'miss' || ledger.note(path, use),
      () => import(url),
    );
    return (exports as { default?: unknown }).default;
  } catch (error) {
    const frames = error instanceof Error ? (error.stack ?? '').split('\n') : [];
    const place = frames.find((frame) => /^\s+at /.test(frame) && frame.includes(file));
    ledger.update();
    const advice = adviceOnZod(error, ledger.libraries);
    throw new InputError(`${file}: ${messageOf(error)}${place ? `\n${place}` : ''}${advice}${trouble}`);
  } finally {
    ledger.update();
  }
}

/** The default export of a user's TypeScript or JavaScript file, wherever it lies and whatever is installed there. */
export function importFile(file: string): Promise<unknown> {
  const imported = turn.then(() => importNow(file));
  turn = imported.catch(() => {});
  return imported;
}

/** What this thread's imports have read. */
export const currentLedger = (): Ledger | undefined => loader?.ledger;

export const loadedFiles = (): FileVersions => new Map(loader?.ledger.files);
