import { isDraft } from 'immer';

const flips = (old: unknown, value: unknown): boolean => old === value && !Object.is(old, value);

/** Immer skips a write of -0 over 0, or the reverse, as no change. The draft that this gives writes 1 in between. */
export function keepingSigns<T>(root: T): T {
  const wrappers = new Map<unknown, unknown>();
  const drafts = new Map<unknown, unknown>();
  const bare = (value: unknown): unknown => (typeof value === 'object' && drafts.get(value)) || value;

  const mend = (map: Map<unknown, unknown>): object => {
    const [get, set] = [map.get.bind(map), map.set.bind(map)];
    const setSigned = (key: unknown, value: unknown): unknown => {
      if (value === 0 && flips(get(key), value)) set(key, 1);
      return set(key, bare(value));
    };
    return Object.defineProperties(map, {
      get: { value: (key: unknown) => wrap(get(key)) },
      set: { value: setSigned },
    });
  };
  const proxy = (draft: Record<PropertyKey, unknown>): object =>
    new Proxy(draft, {
      get: (_, key) => wrap(draft[key]),
      set: (_, key, value) => {
        if (value === 0 && flips(draft[key], value)) draft[key] = 1;
        draft[key] = bare(value);
        return true;
      },
    });
  const wrap = (value: unknown): unknown => {
    if (typeof value !== 'object' || value === null) return value;
    const known = wrappers.get(value);
    if (known) return known;
    if (drafts.has(value) || !isDraft(value) || value instanceof Set) return value;
    const wrapper = value instanceof Map ? mend(value) : proxy(value as Record<PropertyKey, unknown>);
    wrappers.set(value, wrapper);
    drafts.set(wrapper, value);
    return wrapper;
  };
  return wrap(root) as T;
}
