/** The slips that show only in a function's text. The patterns are narrow: one that is missed costs less than a false alarm. */
import type { Rule } from './breaches.ts';

/** How it is called: as a recipe or a property, as a recipe's guard, or by XState with `{ context, event }`. */
export type Role = 'recipe' | 'test' | 'action' | 'guard' | 'assign';

export interface Written {
  readonly role: Role;
  /** The function as the user wrote it. */
  readonly source: unknown;
}

interface Reading {
  readonly spreads: boolean;
  readonly returnsLiteral: boolean;
  readonly neverReturns: boolean;
  readonly clones: boolean;
  readonly deferral: string | undefined;
  readonly chance: string | undefined;
  /** The first field that it takes from its argument, unless that is one of XState's. */
  readonly field: string | undefined;
  /** The fields of its first argument in which it could change something. Undefined if that could be any. */
  readonly touched: readonly string[] | undefined;
  /** The fields and variables that it compares by identity. */
  readonly compared: readonly string[];
  /** Whether it takes a `type` from its argument and no `note`, as a monitor must not. */
  readonly skipsNote: boolean;
}

const TEXT_OR_COMMENT = /\/\/.*|\/\*[^]*?\*\/|'(?:\\.|[^'\\\n])*'|"(?:\\.|[^"\\\n])*"|`(?:\\.|[^`\\])*`/g;
const CALLBACK = String.raw`\s*(?:function\b|async\b|(?:\([^()]*\)|[\w$]+)\s*=>)`;
const DEFERRAL = new RegExp(
  String.raw`\b(async)\s*(?:function\b|(?:\([^()]*\)|[\w$]+)\s*=>)|(?:\.(then|nextTick)|(?<![.\w$])(setTimeout|setInterval|setImmediate|queueMicrotask))\(${CALLBACK}`,
);
const CHANCE =
  /\b(?:Math\.random|Date\.now|performance\.now|crypto\.randomUUID)\(|\bnew Date(?:\(\)|(?![\w(]))/;
const COMPARED =
  /([\w$]+)(?=\s*[!=]==(?!\s*(?:null|undefined|void)\b))|(?:[!=]==\s*|\.(?:includes|indexOf|has|delete)\()(?:[\w$]+\.)?([\w$]+)(?![\w$.?[(])/g;
const ARROW = /^(?:\([^()]*\)|[\w$]+)\s*=>/;
const XSTATE_ARGUMENTS = ['context', 'event', 'self', 'system', 'spawn'];

function touchedBy(code: string, parameter?: string, pattern?: string): string[] | undefined {
  if (/\barguments\b|\[native code\]/.test(code)) return undefined;
  if (!parameter)
    return pattern?.includes('...')
      ? undefined
      : (pattern?.match(/[\w$]+/g) ?? (/^\(\s*\)/.test(code) ? [] : undefined));
  const use = new RegExp(
    String.raw`(?<![\w$])(?<![^.]\.)${parameter}(?![\w$])(?:\??\.([\w$]+)(\.(?:length|size)\s*[<>),;])?)?`,
    'g',
  );
  const [, ...uses] = code.matchAll(use);
  if (uses.some(([, field]) => !field)) return undefined;
  return uses.flatMap(([, field = '', size]) => (size ? [] : [field]));
}

function read(text: string): Reading {
  const code = text.replace(TEXT_OR_COMMENT, '""');
  const [, parameter] = /^(?:(?:function\b)?\s*[\w$]*\s*\()?\s*([\w]+)\s*(?:[,)]|=>)/.exec(code) ?? [];
  const [, field] = (parameter && new RegExp(String.raw`(?<![.\w$])${parameter}\.([\w$]+)`).exec(code)) || [];
  const [, pattern] = /^(?:function\b)?\s*[\w$]*\s*\(\s*\{([^{}]*)\}/.exec(code) ?? [];
  const takes = (name: string): boolean =>
    parameter
      ? new RegExp(String.raw`(?<![.\w$])${parameter}\??\.${name}\b`).test(code)
      : new RegExp(String.raw`(?:^|,)\s*${name}\b`).test(pattern ?? '');
  const body = code.replace(ARROW, '').trimStart();
  const isBlock =
    body === code ? !code.includes('=>') && !code.includes('[native code]') : body.startsWith('{');
  return {
    spreads: code.includes('...'),
    returnsLiteral: /^\(\s*\{/.test(body) || /\breturn\s*\{/.test(code),
    neverReturns: isBlock && !/\b(?:return|throw)\b|\{\s*\}$/.test(text),
    clones: code.includes('structuredClone'),
    deferral: DEFERRAL.exec(code)?.slice(1).find(Boolean),
    chance: CHANCE.exec(code)?.[0].replace(/\(\)?$/, ''),
    field: field && !XSTATE_ARGUMENTS.includes(field) ? field : undefined,
    touched: touchedBy(code, parameter, pattern),
    compared: [...code.matchAll(COMPARED)].map(([, left, right]) => left ?? right ?? ''),
    skipsNote: takes('type') && !takes('note') && (!parameter || field === 'type' || field === 'by'),
  };
}

// A memo of facts about functions, which no run can observe.
const readings = new WeakMap<object, Reading>();

export function readingOf(source: unknown): Reading {
  if (typeof source !== 'function') return read('');
  let reading = readings.get(source);
  if (!reading) readings.set(source, (reading = read(Function.prototype.toString.call(source))));
  return reading;
}

export function slipIn(
  { role, source }: Written,
  context: unknown,
): readonly [Rule, deed: string] | undefined {
  if (typeof source !== 'function') return undefined;
  const { deferral, chance, neverReturns, field } = readingOf(source);
  if (deferral) return ['deferral', `leaves work for after its step, with ${deferral}`];
  if (field && (role === 'action' || role === 'guard') && field in Object(context))
    return ['bareRecipe', `looks for ${field} on its argument`];
  if (neverReturns && role !== 'recipe' && role !== 'action')
    return [role === 'assign' ? 'emptyAssign' : 'noReturn', 'returns nothing'];
  return chance ? ['chance', `calls ${chance}()`] : undefined;
}
