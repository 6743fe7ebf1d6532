import { InputError } from '../errors.ts';
import { accessor, isContainer, partsOf, preview, shorten, sizeOf } from '../kernel/values.ts';

export const PAGE_ENTRIES = 40;
const TOP_ENTRIES = 100;
const MOST_ROWS = 600;

/** One line of a context shown as a tree. */
export interface ContextRow {
  /** As a `Change` names it. */
  readonly path: string;
  readonly depth: number;
  readonly key: string;
  readonly text: string;
  /** For a container, how many entries it has. */
  readonly size?: number;
  /** For one that is open, the first entry shown. */
  readonly offset?: number;
}

/** The top of a value and a page of each container that is open. `open` maps a path to its page's offset. */
export function contextRows(context: unknown, open: ReadonlyMap<string, number>, first = 0): ContextRow[] {
  const rows: ContextRow[] = [];
  const list = (container: object, prefix: string, depth: number, from: number, count: number): void => {
    let index = -1;
    for (const [key, value] of partsOf(container)) {
      if (++index < from) continue;
      if (index >= from + count || rows.length >= MOST_ROWS) return;
      const path = (prefix + accessor(container, key)).replace(/^\./, '');
      const name = container instanceof Map ? preview(key, 40) : shorten(String(key), 60);
      const row = { path, depth, key: name, text: preview(value, isContainer(value) ? 70 : 400) };
      const size = isContainer(value) ? sizeOf(value) : 0;
      const wanted = open.get(path);
      if (size === 0) rows.push(row);
      else if (wanted === undefined) rows.push({ ...row, size });
      else {
        const offset = wanted < size ? wanted : 0;
        rows.push({ ...row, size, offset });
        list(value as object, path, depth + 1, offset, PAGE_ENTRIES);
      }
    }
  };
  if (isContainer(context)) list(context, '', 0, first, TOP_ENTRIES);
  else rows.push({ path: '', depth: 0, key: 'context', text: preview(context, 400) });
  return rows;
}

/** The part of a context at a path such as `frames[3].page`. */
export function valueAt(context: unknown, path: string): unknown {
  let rest = path === '.' ? '' : path.replace(/^(?=[^.[])/, '.');
  let value = context;
  while (rest !== '') {
    const container = isContainer(value) ? value : {};
    const part = [...partsOf(container)].find(([key]) => {
      const step = accessor(container, key);
      return rest.startsWith(step) && /^(?:[.[]|$)/.test(rest.slice(step.length));
    });
    if (!part) throw new InputError(`the context has nothing at ${path}`);
    rest = rest.slice(accessor(container, part[0]).length);
    value = part[1];
  }
  return value;
}
