// Runs in Node's loader thread, in front of tsx. See import-file.ts.
import { readFile } from 'node:fs/promises';
import type { ResolveHook } from 'node:module';
import { moduleUrl, runsFromSource } from '../module-url.ts';

const LENT = /^(xstate|rxjs|immer|zod|fast-check)(\/|$)/;
const OWN = /^swapmeet(\/|$)/;
/** What tsx appends to a file that it takes for CommonJS, when another imports names from it. */
const COMMONJS_MARK = /(%3F|\?)tsx-commonjs-.*$/;
const here = import.meta.url;
const running = new URL('../../', here).href;
const root = runsFromSource ? running : new URL('../', running).href;

/** `swapmeet` and its subpaths are the running copy, even where another is installed. */
async function ownEntry(specifier: string): Promise<string | undefined> {
  if (!OWN.test(specifier)) return undefined;
  const manifest = await readFile(new URL('package.json', root), 'utf8');
  const { exports } = JSON.parse(manifest) as { exports: Record<string, string> };
  const target = exports[specifier.replace('swapmeet', '.')];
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

export const resolve: ResolveHook = async (specifier, context, next) => {
  let resolved;
  try {
    resolved = await next((await ownEntry(specifier)) ?? specifier, context);
  } catch (error) {
    if (!LENT.test(specifier)) throw error;
    return next(specifier, { ...context, parentURL: here });
  }
  const url = resolved.url.replace(COMMONJS_MARK, '');
  // A second copy of the framework would not know the first one's recipes, so its source stands for the build.
  if (!runsFromSource && url.startsWith(`${root}src/`))
    return next(moduleUrl(url.slice(root.length), running), context);
  return (await isModule(url)) ? { ...resolved, url, format: 'module' } : resolved;
};
