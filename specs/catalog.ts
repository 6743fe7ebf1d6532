import type { Experiment, Scenario } from '../src/index.ts';

type Shelf<T> = Readonly<Record<string, () => Promise<T>>>;

/** What is shipped, by name. Each entry loads only when a command asks for it. */
export interface Catalog {
  /** For `run` and `sweep`. */
  readonly scenarios: Shelf<Scenario>;
  /** For `check`: the same machines in small configurations, with their properties. */
  readonly specs: Shelf<Scenario>;
  /** For `reproduce`, by paper. */
  readonly papers: Shelf<readonly Experiment[]>;
}

export const catalog: Catalog = {
  scenarios: {
    queueing: async () => (await import('./queueing/scenario.ts')).queueing,
  },
  specs: {},
  papers: {},
};
