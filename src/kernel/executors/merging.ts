/** Works out the context that an `assign` gives. */
import type { MachineContext } from 'xstate';
import { requireNoPromise, type Arguments, type Plain } from './builtins.ts';
import type { Host } from './calls.ts';

export type Merge = (args: Arguments, params: unknown, io: Host) => MachineContext;

/** As in XState, it is a new object, and each field is worked out from the old one. */
export function merging(assignment: unknown, name: string): Merge {
  if (typeof assignment === 'function') {
    return (args, params, io) => {
      const changes = (assignment as Plain)(args, params);
      requireNoPromise(changes, name, io);
      return Object.assign({}, args.context, changes);
    };
  }
  const fields: [string, unknown][] = Object.entries(assignment as object);
  return (args, params, io) => {
    const changes: MachineContext = {};
    for (const [key, source] of fields) {
      changes[key] = typeof source === 'function' ? (source as Plain)(args, params) : source;
      requireNoPromise(changes[key], name, io);
    }
    return Object.assign({}, args.context, changes);
  };
}

/**
 * The same as code for contexts with the fields of this one, since V8 makes a literal four times as fast as a copy.
 * Undefined where a page forbids that, or the context is unusual.
 */
export function mergingLike(sample: MachineContext, assignment: unknown, name: string): Merge | undefined {
  const isWhole = typeof assignment === 'function';
  const sources: unknown[] = isWhole ? [assignment] : Object.values(assignment as object);
  const [keys, assigned] = [Object.keys(sample), isWhole ? [] : Object.keys(assignment as object)];
  if (Reflect.ownKeys(sample).length > keys.length || [...keys, ...assigned].includes('__proto__'))
    return undefined;
  const literal = (names: readonly string[]): string => {
    const valueOf = (key: string): string =>
      assigned.includes(key) ? `v${assigned.indexOf(key)}` : `c[${JSON.stringify(key)}]`;
    return `{ ${names.map((key) => `${JSON.stringify(key)}: ${valueOf(key)}`).join()} }`;
  };
  const values = sources.map(
    (source, at) =>
      `const v${at} = s${at}${typeof source === 'function' ? '(args, params)' : ''};
       if (typeof v${at} === 'object') check(v${at}, name, io);`,
  );
  const next = literal([...new Set([...keys, ...assigned])]);
  const body = `'use strict';
    return (args, params, io) => {
      ${values.join('\n')}
      const c = args.context;
      let at = 0;
      for (const key in c) if (key !== keys[at++]) at = -1e9;
      if (at !== keys.length) return Object.assign({}, c, ${isWhole ? 'v0' : literal(assigned)});
      return ${isWhole ? `Object.assign(${next}, v0)` : next};
    };`;
  try {
    const make = new Function('keys', 'name', 'check', ...sources.map((_, at) => `s${at}`), body);
    return make(keys, name, requireNoPromise, ...sources) as Merge;
  } catch {
    return undefined;
  }
}
