import type { Catalog } from '../src/index.ts';

export const catalog: Catalog = {
  scenarios: {
    queueing: async () => (await import('./queueing/scenario.ts')).queueing,
  },
  specs: {},
  papers: {},
};
