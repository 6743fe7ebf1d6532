import { z } from 'zod';
import type { Policy } from '../../actors/numa/settings.ts';

/** The parameters that runs and checks share. */
export const policyParameters = {
  placement: z.enum(['first-touch', 'round-robin']).default('first-touch').describe('Where an original goes'),
  replication: z.boolean().default(true).describe('Whether nodes keep replicas of remote pages'),
  threshold: z.int().min(1).default(2).describe('The count of remote accesses that earns a node a replica'),
  replicasPerOriginal: z.int().min(1).default(2).describe('Replicas reclaimed for each original'),
  replicateWhenIdle: z.boolean().default(false).describe('Proposal: copy only while the processor is idle'),
  swapRoles: z
    .boolean()
    .default(false)
    .describe('Proposal: a reclaimed original trades roles with a replica'),
  replicateMapped: z.boolean().default(false).describe('Proposal: mapped pages have replicas too'),
};

type Chosen = z.output<z.ZodObject<typeof policyParameters>>;

export function policyOf(chosen: Chosen, limits: Omit<Policy, keyof Chosen>): Policy {
  const { replication, threshold, replicasPerOriginal, replicateWhenIdle, swapRoles, replicateMapped } =
    chosen;
  return {
    replication,
    threshold,
    replicasPerOriginal,
    replicateWhenIdle,
    swapRoles,
    replicateMapped,
    ...limits,
  };
}
