import { z } from 'zod';
import { gmsPolicy } from '../../actors/gms/policies/gms.ts';
import type { PlacementPolicy } from '../../actors/gms/policy.ts';
import { defineScenario, generateWorkload, present, Random } from '../../src/index.ts';
import { gmsCluster } from './system.ts';
import { claims } from './properties/claims.ts';
import { referenceModel } from './properties/observed/index.ts';
import type { Ledger } from './properties/observed/ledger.ts';
import { shareOf } from './properties/observed/lru-share.ts';

const randomPlacement: PlacementPolicy = {
  name: 'random',
  place: ({ members }, io) => members.filter((member) => member !== io.self)[io.choose(members.length - 1)],
};

/** One node streams through new pages, so each putpage discards a page on one of eight full, idle nodes. */
export const epochAccuracy = defineScenario({
  name: 'gms-epochs',
  description: 'How closely epochs follow LRU, against the derived bound',
  parameters: {
    placement: z
      .enum(['weighted', 'random'])
      .default('weighted')
      .describe('Random placement breaks the bound'),
    skew: z
      .number()
      .min(0.25)
      .max(0.95)
      .default(0.75)
      .describe('The share of the old pages on two of the nodes'),
    epochPages: z.int().min(100).max(100_000).default(1000).describe('M'),
    epochs: z.int().min(2).max(100).default(20).describe('About how many epochs to run'),
  },
  system({ placement, skew, epochPages, epochs }, seed) {
    const pages = epochPages * epochs;
    const random = new Random(seed, 'ages');
    const idle = Array.from({ length: 8 }, (_, index) => {
      const frames = Math.ceil(2 * pages * (index < 2 ? skew / 2 : (1 - skew) / 6));
      return { frames, residentAges: Array.from({ length: frames }, () => 1e10 * (1 + random.fraction())) };
    });
    const nodes = [{ frames: 16, workload: generateWorkload({ kind: 'sequential', pages }, seed) }, ...idle];
    const discardsAreOld = present(
      referenceModel({ nodes }, true).find(({ name }) => name === claims.share),
      'the claim',
    );
    return {
      ...gmsCluster({
        nodes,
        policy: placement === 'random' ? randomPlacement : gmsPolicy,
        tuning: { epochPages, minEpochMicros: 1e9, maxEpochMicros: 1e9 },
      }),
      properties: [discardsAreOld],
      result(simulation) {
        const { tallies, trial } = simulation.memoryOf(discardsAreOld) as Ledger;
        const judged = [...tallies, ...(trial ? [trial.tally] : [])].filter(({ arrived }) => arrived > 0);
        const worst = Math.min(...judged.map((epoch) => shareOf([epoch]).share));
        return { epochs: judged.length, ...shareOf(judged), worstEpochShare: worst };
      },
    };
  },
});
