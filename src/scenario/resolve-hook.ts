// Runs in Node's loader thread, in front of tsx. See import-file.ts.
import { statSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import type { InitializeHook, ResolveHook } from 'node:module';
import { fileURLToPath } from 'node:url';
import type { MessagePort } from 'node:worker_threads';
import { moduleUrl, runsFromSource } from '../module-url.ts';
import { versionOf } from './file-version.ts';
import type { Entry } from './ledger.ts';
import { isOfPeer, isOwn, manifest, root, running, sharedLibraryOf } from './own-files.ts';

export interface HookData {
  /** Hears of the user's files. */
  readonly port: MessagePort;
  /** The module that imports them. */
  readonly importer: string;
  readonly query: string;
}

const LENT = /^(xstate|rxjs|immer|zod|fast-check)(\/|$)/;
const OWN = /^swapmeet(\/|$)/;
/** What tsx appends to a file that it takes for CommonJS, when another imports names from it. */
const COMMONJS_MARK = /(%3F|[?&])(swapmeet-load=\d+&)?tsx-commonjs-.*$/;
const LOAD_QUERY = /swapmeet-load=\d+/;
const here = import.meta.url;

let given: HookData;
/** The URLs of the user's modules. */
const followed = new Set<string>();
const withoutMark = (url: string): string => url.replace(COMMONJS_MARK, '');
let requests = 0;
const report = (entry: Entry): void => given.port.postMessage(entry);

export const initialize: InitializeHook<HookData> = (data) => void (given = data);

/** `swapmeet` and its subpaths are the running copy, even where another is installed. */
function ownEntry(specifier: string): string | undefined {
  if (!OWN.test(specifier)) return undefined;
  const target = manifest().exports[specifier.replace('swapmeet', '.')];
  return (
    target && new URL(runsFromSource ? target.replace(/^\.\/dist(.*)\.js$/, '.$1.ts') : target, root).href
  );
}

/** Without "type": "module" a script would be CommonJS, whose imports these hooks never see. */
async function isModule(url: string): Promise<boolean> {
  if (!url.startsWith('file:')) return false;
  if (url.endsWith('.ts')) return true;
  const isUsers = url.endsWith('.js') && !url.includes('/node_modules/') && !url.startsWith(running);
  return isUsers && /^\s*(import|export)\s/m.test(await readFile(new URL(url), 'utf8'));
}

const locate: ResolveHook = async (specifier, context, next) => {
  let resolved;
  try {
    resolved = await next(ownEntry(specifier) ?? specifier, context);
  } catch (error) {
    if (!LENT.test(specifier)) throw error;
    return next(specifier, { ...context, parentURL: here });
  }
  const url = withoutMark(resolved.url);
  // A swapmeet that runs from elsewhere has its own XState and RxJS, and their internals differ between versions.
  if (LENT.test(specifier) && url.startsWith('file:') && isOfPeer(fileURLToPath(url)))
    return next(specifier, { ...context, parentURL: here });
  // A second copy of the framework would not know the first one's recipes, so its source stands for the build.
  if (!runsFromSource && url.startsWith(`${root}src/`))
    return next(moduleUrl(url.slice(root.length), running), context);
  return (await isModule(url.replace(/[?#].*/, ''))) ? { ...resolved, url, format: 'module' } : resolved;
};

export const resolve: ResolveHook = async (specifier, context, next) => {
  const { parentURL = '' } = context;
  const order = requests++;
  const resolved = await locate(specifier, context, next);
  const isEntry = parentURL === given.importer && specifier.startsWith('file:');
  // The hooks of earlier loaders are still in the chain.
  const isOurs = isEntry
    ? (LOAD_QUERY.exec(specifier)?.[0] ?? '') === given.query
    : followed.has(withoutMark(parentURL));
  if (!isOurs || !resolved.url.startsWith('file:')) return resolved;
  const path = fileURLToPath(withoutMark(resolved.url));
  const library = sharedLibraryOf(path);
  if (library) report({ library });
  if (library || (isOwn(path) && !isEntry) || !statSync(path, { throwIfNoEntry: false })?.isFile())
    return resolved;
  const parent = isEntry ? '' : fileURLToPath(withoutMark(parentURL));
  report({ parent, order, path, version: versionOf(path) });
  const url = new URL(resolved.url);
  if (!url.search.includes(given.query)) url.search += `${url.search && '&'}${given.query}`;
  followed.add(withoutMark(url.href));
  return { ...resolved, url: url.href };
};
