import type { Workload } from '../../actors/file-caching/arrivals.ts';
import { present } from '../../src/index.ts';
import { range } from './topology.ts';

/** One ratio for all files, or one for each. */
type Ratios = number | readonly number[];

/** A stretch of a cycle that repeats, such as the day and the night of 4.6. */
interface Period {
  readonly lasts: number;
  readonly ratio: Ratios;
}

function ratioAt(cycle: readonly Period[], file: number, atMicros: number): number {
  let rest = atMicros % cycle.reduce((sum, { lasts }) => sum + lasts, 0);
  const { ratio } = cycle.find(({ lasts }) => (rest -= lasts) < 0) ?? present(cycle.at(-1), 'a period');
  return typeof ratio === 'number' ? ratio : present(ratio[file], 'the ratio of the file');
}

interface Poisson {
  readonly interarrival: number;
  readonly files: number;
  readonly blocks: number;
  readonly accesses: number;
  readonly cycle: readonly Period[];
}

/** The workload of 4.4.1. A seed gives the same processes under every strategy. */
export function poissonWorkload({ interarrival, files, blocks, accesses, cycle }: Poisson): Workload {
  return {
    count: Infinity,
    gapMicros: (_index, chance) => Math.round(chance.exponential(interarrival)),
    job(_index, atMicros, chance) {
      const file = chance.choose(files);
      const ratio = ratioAt(cycle, file, atMicros);
      return {
        file,
        ratio,
        accesses: range(1 + chance.choose(accesses)).map(() => ({
          kind: chance.weighted([ratio, 1]) === 0 ? 'read' : 'write',
          block: chance.choose(blocks),
        })),
      };
    },
  };
}
