// Node has no hook for `require` or for what a script reads, so the functions that open files are wrapped for a while.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { childOf } from './shapes.ts';

/** `miss` looks for a file that is not there. */
export type Use = 'read' | 'write' | 'miss';
/** Hears of a file just before it is opened. `asked` is its name as it was given. */
export type Listener = (path: string, use: Use, asked: string) => void;

type Functions = Record<string, (...given: unknown[]) => unknown>;

const OPENERS = [
  [fs, ['open', 'openSync', 'readFile', 'readFileSync'], 'r'],
  [fs, ['existsSync'], '?'],
  [fs, ['writeFile', 'writeFileSync'], 'w'],
  [fs.promises, ['open', 'readFile'], 'r'],
  [fs.promises, ['writeFile', 'appendFile'], 'w'],
] as const;
const WRITING = fs.constants.O_WRONLY | fs.constants.O_RDWR;

const listeners = new Set<Listener>();
let unwrap = (): void => {};
let isTelling = false;

function tell(target: unknown, options: unknown, usualFlag: string): void {
  const name = target instanceof URL ? fileURLToPath(target) : target;
  if (isTelling || !(typeof name === 'string' || Buffer.isBuffer(name))) return;
  const flag = childOf(options, 'flag') ?? options;
  const writes =
    usualFlag === 'w' || (typeof flag === 'number' ? flag & WRITING : /^[wa][xs]?\+?$/.test(String(flag)));
  const path = resolve(String(name));
  if (/^\/(dev\/(?!shm\/)|proc\/|sys\/)/.test(path)) return;
  isTelling = true;
  try {
    const stats = fs.statSync(path, { throwIfNoEntry: false });
    const use = writes ? 'write' : stats ? 'read' : 'miss';
    if (use !== 'read' || (usualFlag === 'r' && stats?.isFile()))
      for (const hear of listeners) hear(path, use, String(name));
  } catch {
    // What cannot be read is for the caller to find out.
  } finally {
    isTelling = false;
  }
}

function wrap(): () => void {
  const undo = OPENERS.flatMap(([owner, names, usualFlag]) =>
    names.map((name) => {
      const functions = owner as unknown as Functions;
      const original = functions[name] as Functions[string];
      functions[name] = (...given) => {
        tell(given[0], given[1], usualFlag);
        return original(...given);
      };
      return () => (functions[name] = original);
    }),
  );
  syncBuiltinESMExports();
  return () => {
    for (const restore of undo) restore();
    syncBuiltinESMExports();
  };
}

/** Tells of each file that this thread opens during `work`. */
export async function watchingFiles<T>(listener: Listener, work: () => T | Promise<T>): Promise<T> {
  if (listeners.size === 0) unwrap = wrap();
  listeners.add(listener);
  try {
    return await work();
  } finally {
    listeners.delete(listener);
    if (listeners.size === 0) unwrap();
  }
}
