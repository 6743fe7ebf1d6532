import { copy } from '../kernel/copy.ts';
import { identical } from '../kernel/data.ts';
import { accessor, isContainer, partsOf, preview } from '../kernel/values.ts';

/** One difference between two contexts. */
export interface Change {
  /** Such as `frames[7].dirty`. For a set's member, the set. */
  readonly path: string;
  /** A map or set is `reordered` when its entries stay and their order does not, as in an LRU list. */
  readonly kind: 'added' | 'removed' | 'changed' | 'reordered';
  readonly before?: unknown;
  readonly after?: unknown;
}

const sameKind = (a: object, b: object): boolean =>
  Array.isArray(a) === Array.isArray(b) &&
  a instanceof Map === b instanceof Map &&
  a instanceof Set === b instanceof Set;

const same = (a: unknown, b: unknown): boolean => differences(a, b, '').next().done === true;

/** Matches both ends first, so that taking the head of a queue is one change and not one for each item. */
function* listDifferences(before: unknown[], after: unknown[], path: string): Generator<Change> {
  const shorter = Math.min(before.length, after.length);
  let head = 0;
  let tail = 0;
  while (head < shorter && same(before[head], after[head])) head++;
  while (head + tail < shorter && same(before.at(-1 - tail), after.at(-1 - tail))) tail++;
  for (let index = head; index < Math.max(before.length, after.length) - tail; index++) {
    const at = `${path}[${index}]`;
    if (index < shorter - tail) yield* differences(before[index], after[index], at);
    else if (before.length > after.length) yield { path: at, kind: 'removed', before: before[index] };
    else yield { path: at, kind: 'added', after: after[index] };
  }
}

function* setDifferences(before: Set<unknown>, after: Set<unknown>, path: string): Generator<Change> {
  const lacks = (set: Set<unknown>, member: unknown): boolean =>
    !set.has(member) && !(typeof member === 'object' && [...set].some((other) => same(member, other)));
  const gone = [...before].filter((member) => lacks(after, member));
  const come = [...after].filter((member) => lacks(before, member));
  for (const member of gone) yield { path, kind: 'removed', before: member };
  for (const member of come) yield { path, kind: 'added', after: member };
  if (gone.length + come.length === 0 && !same([...before], [...after])) yield { path, kind: 'reordered' };
}

function* keyedDifferences(before: object, after: object, path: string): Generator<Change> {
  const old = new Map(partsOf(before));
  const now = new Map(partsOf(after));
  const at = (key: unknown): string => path + accessor(after, key);
  for (const [key, part] of old) if (!now.has(key)) yield { path: at(key), kind: 'removed', before: part };
  for (const [key, part] of now) {
    if (!old.has(key)) yield { path: at(key), kind: 'added', after: part };
    else if (!Object.is(old.get(key), part)) yield* differences(old.get(key), part, at(key));
  }
  if (!(after instanceof Map)) return;
  const stayed = [...old.keys()].filter((key) => now.has(key));
  if ([...now.keys()].filter((key) => old.has(key)).some((key, index) => !Object.is(key, stayed[index])))
    yield { path, kind: 'reordered' };
}

function* differences(before: unknown, after: unknown, path: string): Generator<Change> {
  if (Object.is(before, after) || (before instanceof Date && identical(before, after))) return;
  if (!isContainer(before) || !isContainer(after) || !sameKind(before, after))
    yield { path, kind: 'changed', before, after };
  else if (Array.isArray(before)) yield* listDifferences(before, after as unknown[], path);
  else if (before instanceof Set) yield* setDifferences(before, after as Set<unknown>, path);
  else yield* keyedDifferences(before, after, path);
}

export function changesBetween(before: unknown, after: unknown): Change[] {
  // The values are copied because the next step changes a context in place.
  return Array.from(differences(before, after, ''), (change) =>
    copy({ ...change, path: change.path.replace(/^\./, '') }),
  );
}

export function describeChange({ path: part, kind, before, after }: Change): string {
  const path = part || 'context';
  if (kind === 'added') return `+ ${path}: ${preview(after)}`;
  if (kind === 'removed') return `- ${path}: ${preview(before)}`;
  return `~ ${path}: ${kind === 'changed' ? `${preview(before, 30)} → ${preview(after, 40)}` : 'reordered'}`;
}
