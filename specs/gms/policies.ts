import { z } from 'zod';
import { globalLruPolicy } from '../../actors/gms/policies/global-lru.ts';
import { gmsPolicy } from '../../actors/gms/policies/gms.ts';
import { nonePolicy } from '../../actors/gms/policies/none.ts';
import type { PlacementPolicy } from '../../actors/gms/policy.ts';
import { InputError } from '../../src/index.ts';

const shippedPolicies = [nonePolicy, gmsPolicy, globalLruPolicy];

/** A `policy` parameter that names a shipped policy or the user's own, which is then the default. */
export function policyChoice(own?: PlacementPolicy): {
  parameter: z.ZodDefault<z.ZodEnum<Record<string, string>>>;
  named(name: string): PlacementPolicy;
} {
  const policies = new Map(
    [...shippedPolicies, ...(own ? [own] : [])].map((policy) => [policy.name, policy]),
  );
  return {
    parameter: z
      .enum([...policies.keys()])
      .default(own?.name ?? 'gms')
      .describe('Where evicted pages go'),
    named(name) {
      const policy = policies.get(name);
      if (!policy) throw new InputError(`there is no policy ${JSON.stringify(name)}`);
      return policy;
    },
  };
}
