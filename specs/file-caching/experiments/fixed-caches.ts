import { copy, copyRecipes } from '../../../actors/file-caching/copy.ts';
import type { ExperimentOptions, Table } from '../../../src/index.ts';
import { addressOf } from '../addresses.ts';
import { fileCachingScenario } from '../scenario.ts';
import { cellOf, measure } from './measure.ts';

const placements = [[], [1], [2], [1, 4], [1, 2, 3], [1, 2, 3, 4]];
const ratios = [1, 2];

/** Takes the rule's decisions out of the picture, to show what caches on some of the machines are worth. */
export function fixedCaches(options: ExperimentOptions): Table {
  return {
    title: 'Caches fixed on chosen machines: ring of five, 5 files, 20 ms',
    columns: ['Caches on', ...ratios.map((ratio) => `α = ${ratio} (s)`)],
    rows: placements.map((machines) => {
      const guards = {
        shouldCache: copyRecipes.guard<'decide'>(({ settings }) => machines.includes(settings.machine)),
        shouldFlush: copyRecipes.guard<'decide'>(() => false),
      };
      const scenario = fileCachingScenario({ machines: { copy: copy.provide({ guards }) } });
      return [
        machines.map(addressOf.host).join(', ') || 'none',
        ...ratios.map((ratio) => cellOf(measure({ ratio }, options, { scenario }))),
      ];
    }),
  };
}
