import { z } from 'zod';
import type { BalancingOptions } from '../../actors/gms/policies/balanced/messages.ts';
import { balancedPolicy, defaultBalancing } from '../../actors/gms/policies/balanced/policy.ts';
import { depthPolicy } from '../../actors/gms/policies/depth.ts';
import { globalLruPolicy } from '../../actors/gms/policies/global-lru.ts';
import { gmsPolicy } from '../../actors/gms/policies/gms.ts';
import { hintsPolicy } from '../../actors/gms/policies/hints.ts';
import { nChancePolicy } from '../../actors/gms/policies/n-chance.ts';
import { naivePolicy } from '../../actors/gms/policies/naive.ts';
import { nonePolicy } from '../../actors/gms/policies/none.ts';
import { withQuota } from '../../actors/gms/policies/quota.ts';
import type { PlacementPolicy } from '../../actors/gms/policy.ts';
import { InputError } from '../../src/index.ts';
import { positiveDuration } from '../fields.ts';
import type { Setup } from './properties/observed/sight.ts';

const share = z.number().min(0).max(1);

const balancing = z.strictObject({
  ages: z
    .enum(['initiator', 'piggyback'])
    .default(defaultBalancing.ages)
    .describe("Age weights from the epochs, or from each server's x-th oldest page"),
  x: z.int().min(1).default(defaultBalancing.x).describe('Which oldest page a server reports'),
  localLimit: share
    .default(defaultBalancing.localLimit)
    .describe("The share of a busy node's CPU that global requests may take"),
  service: positiveDuration
    .optional()
    .describe('The time to serve a request; by default 194us over the CPU speed'),
  period: positiveDuration
    .prefault(`${defaultBalancing.periodMicros}us`)
    .describe('How often each daemon takes stock'),
});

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
  b: z
    .union([share, z.literal('tuned')])
    .optional()
    .describe(`For balanced: 0 goes by age, 1 by size, and tuned adapts; ${defaultBalancing.b} by default`),
  balancing: balancing.optional().describe('For balanced: its age weights, bounds and daemons'),
  quota: z.int().min(0).optional().describe('The most private pages that one node may have in global memory'),
};

type Options = z.output<z.ZodObject<typeof options>>;
export type PolicyFields = { policy: z.ZodDefault<z.ZodEnum<Record<string, string>>> } & typeof options;

function balancingOf(
  { b = defaultBalancing.b, balancing: given }: Options,
  cpuSpeed: number,
): BalancingOptions {
  const { service, period, ...rest } = given ?? balancing.parse({});
  return {
    ...defaultBalancing,
    ...rest,
    ...(b === 'tuned' ? { tune: true } : { b }),
    serviceMicros: service ?? defaultBalancing.serviceMicros / cpuSpeed,
    periodMicros: period,
  };
}

const shipped: Record<string, (options: Options, cpuSpeed: number) => PlacementPolicy> = {
  none: () => nonePolicy,
  gms: () => gmsPolicy,
  'global-lru': () => globalLruPolicy,
  'n-chance': ({ chances }) => nChancePolicy(chances),
  hints: () => hintsPolicy,
  balanced: (options, cpuSpeed) => balancedPolicy(balancingOf(options, cpuSpeed)),
  depth: ({ depth = 0 }) => depthPolicy(depth),
  naive: () => naivePolicy,
};

/** The parameters that choose and set up a shipped policy or the user's own, which is then the default. */
export function policyChoice(own?: PlacementPolicy): {
  parameters: PolicyFields;
  chosen(parameters: Options & { policy: string }, cpuSpeed?: number): PlacementPolicy;
  /** What the reference model is told of it, unless it is the user's own. */
  shipped(parameters: Options & { policy: string }, cpuSpeed?: number): Setup['shipped'];
} {
  const makers = new Map(Object.entries(shipped));
  if (own) makers.set(own.name, () => own);
  return {
    parameters: {
      policy: z
        .enum([...makers.keys()])
        .default(own?.name ?? 'gms')
        .describe('Where evicted pages go'),
      ...options,
    },
    shipped: (parameters, cpuSpeed = 1) =>
      parameters.policy === own?.name
        ? undefined
        : { ...parameters, balancing: balancingOf(parameters, cpuSpeed) },
    chosen(parameters, cpuSpeed = 1) {
      const policy = makers.get(parameters.policy)?.(parameters, cpuSpeed);
      if (!policy) throw new InputError(`there is no policy ${JSON.stringify(parameters.policy)}`);
      return parameters.quota === undefined ? policy : withQuota(policy, parameters.quota);
    },
  };
}
