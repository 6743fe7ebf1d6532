import { enableMapSet, Immer } from 'immer';
import type { MachineContext } from 'xstate';
import { isBinary, isConstant } from '../data.ts';
import { readingOf } from '../rules/source.ts';
import { keepingSigns } from './signs.ts';

enableMapSet();

/** Freezing would reach events and feeds, which the fast executor leaves free. */
const immer = new Immer({ autoFreeze: false });

function eachPart(value: object, visit: (part: unknown) => void): void {
  if (value instanceof Map) value.forEach((entry, key) => (visit(key), visit(entry)));
  else if (Array.isArray(value) || value instanceof Set) for (const item of value) visit(item);
  else if (!isBinary(value)) for (const key in value) visit(value[key as keyof object]);
}

/** Adds the objects that can be reached from those in the set, and tells `met` of each that is met again or left closed. */
function explore(
  objects: Set<object>,
  closed: (value: object) => boolean,
  met?: (value: object) => void,
): void {
  const visit = (part: unknown): void => {
    if (typeof part !== 'object' || part === null) return;
    if (closed(part) || objects.size === objects.add(part).size) met?.(part);
  };
  for (const object of objects) eachPart(object, visit);
}

/**
 * Whether Immer's drafts would act as the objects themselves do. They do not where an object is in the context
 * twice, or also in the event or a constant; and Immer drafts no Date or typed array. In a Set it
 * would take an object and its draft for two members.
 */
function isDraftable(context: MachineContext, event: object): boolean {
  const own = new Set<object>([context]);
  const others = new Set([event]);
  let draftable = true;
  explore(
    own,
    (value) => isConstant(value) || isBinary(value),
    (value) => (isConstant(value) ? others.add(value) : (draftable = false)),
  );
  for (const object of own)
    if (object instanceof Set) for (const member of object) draftable &&= !own.has(member as object);
  explore(others, () => false);
  for (const other of others) draftable &&= !own.has(other);
  return draftable;
}

/** Gives the context that a change leads to: a new one by Immer where that means the same, or else the old one, changed. */
export function applyChange(
  context: MachineContext,
  event: object,
  recipe: unknown,
  change: (context: MachineContext) => void,
): MachineContext {
  // `structuredClone` refuses a draft, and so would work that is left for later.
  const { clones, deferral } = readingOf(recipe);
  if (!clones && !deferral && isDraftable(context, event))
    return immer.produce(context, (draft) => change(keepingSigns(draft)));
  change(context);
  return context;
}
