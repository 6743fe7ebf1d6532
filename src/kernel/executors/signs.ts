import { isDraft } from 'immer';

// Both live only as long as a recipe's drafts do.
const signKeepers = new WeakMap<object, object>();
const draftsKept = new WeakMap<object, object>();

/** Immer skips a write of -0 over 0, or the reverse, as no change. This writes another value in between. */
export function keepingSigns<T>(draft: T): T {
  if (!isDraft(draft) || draftsKept.has(draft as object)) return draft;
  const target = draft as object;
  let keeper = signKeepers.get(target);
  if (keeper) return keeper as T;
  const flips = (old: unknown, value: unknown): boolean => old === value && !Object.is(old, value);
  const bare = (value: unknown): unknown => draftsKept.get(value as object) ?? value;
  if (target instanceof Map) {
    const [get, set] = [target.get.bind(target), target.set.bind(target)];
    keeper = Object.defineProperties(target, {
      get: { value: (key: unknown) => keepingSigns(get(key)) },
      set: {
        value: (key: unknown, value: unknown) => (
          value === 0 && flips(get(key), value) && set(key, 1),
          set(key, bare(value))
        ),
      },
    });
  } else if (target instanceof Set) keeper = target;
  else {
    keeper = new Proxy(target, {
      get: (_, key) => keepingSigns(Reflect.get(target, key)),
      set: (_, key, value) => {
        if (value === 0 && flips(Reflect.get(target, key), value)) Reflect.set(target, key, 1);
        return Reflect.set(target, key, bare(value));
      },
    });
  }
  signKeepers.set(target, keeper);
  draftsKept.set(keeper, target);
  return keeper as T;
}
