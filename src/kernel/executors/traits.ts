/** What can be told of a machine from its definition and from the text of its functions. */
import type { AnyStateMachine, AnyStateNode } from 'xstate';
import type { Builtin } from './builtins.ts';
import { invokesOf, nameOf, stateNodes, transitionsOf } from './nodes.ts';

/** An `invoke` or a `spawnChild` in a statechart. */
export interface Invocation {
  readonly node: AnyStateNode;
  readonly src: unknown;
  readonly id: unknown;
  readonly hearsErrors: boolean;
}

export interface Traits {
  readonly calls: readonly Invocation[];
  /** Whether it seems to have children, or to look for them. A `spawn` that this misses still works. */
  readonly isParent: boolean;
  /** Whether it may start an inline child, or one with an id, that only running it would show. */
  readonly spawnsAnyhow: boolean;
  /** False only if it can have neither a child nor a delayed message, and so needs no mailbox. */
  readonly needsFamily: boolean;
  /** Whether it has any function but recipes. */
  readonly isPlain: boolean;
  readonly hasRecipes: boolean;
  /** One may also be enqueued. */
  readonly mayHaveRecipes: boolean;
  /** Whether it has an action that could put an object into its context, or `readsSnapshots`. */
  readonly lends: boolean;
  readonly readsSnapshots: boolean;
  /** The ids that its children can have, if all are written in the statechart. */
  readonly childIds: readonly unknown[] | undefined;
  /** Whether an action or a guard may look at the input in the first event. */
  readonly readsInput: boolean;
  /** False only if none of its functions can come by a reference to an actor. */
  readonly takesReferences: boolean;
}

const INTERNALS = new Set(['resolve', 'retryResolve', 'execute', 'check', 'src', 'toJSON']);

/** An argument that is taken apart, or none. */
const PARAMETERS = /^(?:async\b)?\s*(?:function\b)?\s*[\w$]*\s*\(\s*(?:\)|\{(?![^)]*\.\.\.))/;

/** The text of each function that the user wrote in an action, a guard or an `invoke`. Recipes are left out. */
function textsOf(part: unknown): string[] {
  const isWritten = typeof part === 'function' && !('resolve' in part) && !('check' in part);
  if (isWritten) return 'test' in part ? [] : [Function.prototype.toString.call(part)];
  const fields = Object.entries(part ?? {}).filter(([key]) => !INTERNALS.has(key));
  const inner = fields.flatMap(([key, value]: [string, unknown]) =>
    key === 'guards' || (key === 'assignment' && typeof value === 'object')
      ? Object.values(value ?? {})
      : [value],
  );
  return inner.flatMap((value) => (typeof value === 'function' ? textsOf(value) : []));
}

function actionsOf(node: AnyStateNode): unknown[] {
  const initial = node.config.initial ? node.initial.actions : [];
  return [...node.entry, ...node.exit, ...initial, ...transitionsOf(node).flatMap((each) => each.actions)];
}

function mayNeedFamily({ resolve, type = '', delay }: Builtin): boolean {
  if (type.endsWith('.sendTo')) return delay !== undefined;
  return !!resolve && !/\.(assign|raise|cancel|emit|log|reply)$/.test(type);
}

export function traitsOf({ root, config, implementations }: AnyStateMachine): Traits {
  const { actions, guards, delays, actors } = implementations as Record<
    'actions' | 'guards' | 'delays' | 'actors',
    Record<string, unknown>
  >;
  const implementation = (reference: unknown): Builtin => {
    const name = nameOf(reference);
    return (name === undefined ? reference : actions[name]) ?? {};
  };
  const nodes = stateNodes(root);
  const calls = nodes.flatMap((node): Invocation[] => [
    ...invokesOf(node).map(({ src, id, onError }) => ({ node, src, id, hearsErrors: !!onError })),
    ...actionsOf(node)
      .map(implementation)
      .filter(({ type }) => type?.endsWith('.spawnChild'))
      .map(({ src, id }) => ({ node, src, id, hearsErrors: false })),
  ]);
  const all = [...nodes.flatMap(actionsOf), ...Object.values(actions)];
  const others = all.filter((action) => !implementation(action).recipe);
  const written = [
    ...others,
    ...nodes.flatMap((node) => [
      node.output,
      ...node.invoke,
      ...transitionsOf(node).map(({ guard }) => guard),
    ]),
    ...[guards, delays].flatMap((parts) => Object.values(parts)),
  ].flatMap(textsOf);
  const { context } = config as { context?: unknown };
  const texts = typeof context === 'function' ? [...written, ...textsOf(context)] : written;
  const spawns = texts.some((text) => /\b(spawn|spawnChild|getSnapshot)\b/.test(text));
  const isOpaque = texts.some((text) => !PARAMETERS.test(text) || /\b(arguments|native code)\b/.test(text));
  const isParent = calls.length > 0 || spawns || Object.keys(actors).length > 0;
  const readsSnapshots = texts.some((text) => /\bgetSnapshot\b/.test(text));
  const builtins = others.map(implementation).filter(({ resolve }) => resolve);
  const isOpen =
    spawns ||
    isOpaque ||
    builtins.some(({ collect }) => collect) ||
    calls.some(({ id }) => typeof id !== 'string');
  return {
    calls,
    readsSnapshots,
    lends:
      readsSnapshots ||
      builtins.some(
        ({ type = '' }) => !/\.(raise|cancel|emit|log|reply|sendTo|spawnChild|stopChild)$/.test(type),
      ),
    childIds: isOpen ? undefined : calls.map(({ id }) => id),
    isParent,
    spawnsAnyhow:
      calls.some(({ src, id }) => typeof src !== 'string' && typeof id === 'function') ||
      texts.some((text) => /\bspawn(Child)?\(\s*[^'"`\s]/.test(text)),
    needsFamily: isParent || isOpaque || others.map(implementation).some(mayNeedFamily),
    isPlain: written.length > 0,
    hasRecipes: others.length < all.length,
    mayHaveRecipes: others.length < all.length || builtins.some(({ collect }) => collect),
    readsInput: written.some((text) => /\binput\b/.test(text)),
    takesReferences: isOpaque || texts.some((text) => /\b(self|system|spawn|children)\b/.test(text)),
  };
}
