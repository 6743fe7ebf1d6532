import { InputError } from '../errors.ts';
import type { Experiment } from '../experiments/experiment.ts';
import type { Scenario } from './scenario.ts';
import { shown, suggest } from './suggest.ts';

type Shelf<T> = Readonly<Record<string, () => Promise<T>>>;

/** What is shipped, by name. Each entry loads only when a command asks for it. */
export interface Catalog {
  /** For `run` and `sweep`. */
  readonly scenarios: Shelf<Scenario>;
  /** For `check`: the same machines in small configurations, with their properties. */
  readonly specs: Shelf<Scenario>;
  /** For `view` and `step`: runs with captions, made by `defineTour`. */
  readonly tours?: Shelf<Scenario>;
  /** For `reproduce`, by paper. */
  readonly papers: Shelf<readonly Experiment[]>;
  /** For `reproduce` too, but only when named: experiments that no paper made, and that take long. */
  readonly studies?: Shelf<readonly Experiment[]>;
}

export type ShelfName = 'scenarios' | 'specs';

/** A catalog goes by the URL of the module that exports it, which a worker thread can be told. */
export async function openCatalog(url: string | undefined): Promise<Catalog> {
  if (url === undefined) return { scenarios: {}, specs: {}, papers: {} };
  return ((await import(url)) as { catalog: Catalog }).catalog;
}

/** All that `reproduce` can be asked for. */
export function reproducible({ papers, studies }: Catalog): Shelf<readonly Experiment[]> {
  return { ...papers, ...studies };
}

export function takeFrom<T>(shelf: Shelf<T>, name: string, what: string): Promise<T> {
  const load = Object.hasOwn(shelf, name) ? shelf[name] : undefined;
  if (!load) throw new InputError(`No ${what} is named ${shown(name)}. ${suggest(name, Object.keys(shelf))}`);
  return load();
}
