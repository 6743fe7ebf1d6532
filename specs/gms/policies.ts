import { z } from 'zod';
import { depthPolicy } from '../../actors/gms/policies/depth.ts';
import { globalLruPolicy } from '../../actors/gms/policies/global-lru.ts';
import { gmsPolicy } from '../../actors/gms/policies/gms.ts';
import { hintsPolicy } from '../../actors/gms/policies/hints.ts';
import { nChancePolicy } from '../../actors/gms/policies/n-chance.ts';
import { naivePolicy } from '../../actors/gms/policies/naive.ts';
import { nonePolicy } from '../../actors/gms/policies/none.ts';
import type { PlacementPolicy } from '../../actors/gms/policy.ts';
import { InputError } from '../../src/index.ts';

const share = z.number().min(0).max(1);

/** They have no defaults here, so that a report lists only those that were given. */
const options = {
  chances: z
    .int()
    .min(0)
    .optional()
    .describe('For n-chance: how often a page may be forwarded; 2 by default'),
  depth: share
    .optional()
    .describe('For depth: replace the oldest global page at 0, the default, and the youngest at 1'),
};

type Options = z.output<z.ZodObject<typeof options>>;
export type PolicyFields = { policy: z.ZodDefault<z.ZodEnum<Record<string, string>>> } & typeof options;

function shippedPolicies({ chances, depth = 0 }: Options): PlacementPolicy[] {
  return [
    nonePolicy,
    gmsPolicy,
    globalLruPolicy,
    nChancePolicy(chances),
    hintsPolicy,
    depthPolicy(depth),
    naivePolicy,
  ];
}

/** The parameters that choose and set up a shipped policy or the user's own, which is then the default. */
export function policyChoice(own?: PlacementPolicy): {
  parameters: PolicyFields;
  chosen(parameters: Options & { policy: string }): PlacementPolicy;
} {
  const byName = (given: Options): Map<string, PlacementPolicy> =>
    new Map([...shippedPolicies(given), ...(own ? [own] : [])].map((policy) => [policy.name, policy]));
  return {
    parameters: {
      policy: z
        .enum([...byName({}).keys()])
        .default(own?.name ?? 'gms')
        .describe('Where evicted pages go'),
      ...options,
    },
    chosen(parameters) {
      const policy = byName(parameters).get(parameters.policy);
      if (!policy) throw new InputError(`there is no policy ${JSON.stringify(parameters.policy)}`);
      return policy;
    },
  };
}
