// Runs in Node's loader thread, in front of tsx. See import-file.ts.
import { readFile } from 'node:fs/promises';
import type { ResolveHook } from 'node:module';
import { moduleUrl, runsFromSource } from '../module-url.ts';

const LENT = /^(xstate|rxjs|immer|zod|fast-check)(\/|$)/;
const OWN = /^swapmeet(\/|$)/;
const here = import.meta.url;
const built = new URL(runsFromSource ? '../../dist/' : '../../', here).href;
const source = new URL('../', built).href;

/** The running copy of one of the framework's modules: a second copy would not know the first one's recipes. */
function running(url: string): string {
  return url.startsWith(`${source}src/`)
    ? moduleUrl(url.slice(source.length), runsFromSource ? source : built)
    : url;
}

export const resolve: ResolveHook = async (specifier, context, next) => {
  if (OWN.test(specifier)) {
    const url = await ownEntry(specifier);
    if (url) return { url, shortCircuit: true };
  }
  let resolved;
  try {
    resolved = await next(specifier, context);
  } catch (error) {
    if (!LENT.test(specifier)) throw error;
    return next(specifier, { ...context, parentURL: here });
  }
  const url = running(resolved.url);
  // Without "type": "module" a script would be CommonJS, whose imports these hooks never see.
  const isUsers = url.startsWith('file:') && !url.includes('/node_modules/');
  return { ...resolved, url, ...(isUsers && (await isModule(url)) && { format: 'module' }) };
};

async function ownEntry(specifier: string): Promise<string | undefined> {
  const manifest = await readFile(new URL('package.json', source), 'utf8');
  const target = (JSON.parse(manifest) as { exports: Record<string, string> }).exports[
    specifier.replace('swapmeet', '.')
  ];
  if (target === undefined) return undefined;
  return new URL(runsFromSource ? target.replace(/^\.\/dist(.*)\.js$/, '.$1.ts') : target, source).href;
}

async function isModule(url: string): Promise<boolean> {
  if (url.endsWith('.ts')) return true;
  return url.endsWith('.js') && /^\s*(import|export)\s/m.test(await readFile(new URL(url), 'utf8'));
}
