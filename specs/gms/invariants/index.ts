import { gmsPolicy } from '../../../actors/gms/policies/gms.ts';
import type { PlacementPolicy } from '../../../actors/gms/policy.ts';
import type { Property } from '../../../src/index.ts';
import { directoriesAgree, framesAreConserved, globalPagesAreClean, singleGlobalCopy } from './copies.ts';
import { noLostWrite, noStaleRead } from './data.ts';
import { dropsFollowRules } from './drops.ts';
import { placementFollowsWeights, replacesOldest, weightsCountOldest } from './epochs.ts';
import { faultsComplete, oneInitiator, oneMaster } from './recovery.ts';

interface InvariantOptions {
  readonly policy?: PlacementPolicy;
  /** Whether messages may be lost or duplicated, or hosts partitioned, which the paper excludes. */
  readonly unreliable?: boolean;
  /** Whether the cluster has masters. */
  readonly masters?: boolean;
}

/** The properties that hold of a cluster with this policy and this network. */
export function gmsInvariants({
  policy = gmsPolicy,
  unreliable = false,
  masters = false,
}: InvariantOptions = {}): Property[] {
  const epochs = policy.epochs !== false;
  return [
    ...(unreliable ? [] : [singleGlobalCopy]),
    globalPagesAreClean,
    ...(epochs ? [weightsCountOldest] : []),
    ...(policy.victim ? [] : [replacesOldest]),
    ...(policy.name === gmsPolicy.name ? [placementFollowsWeights] : []),
    ...(policy.invariants?.({ unreliable }) ?? []),
    dropsFollowRules,
    noStaleRead,
    noLostWrite,
    framesAreConserved,
    ...(unreliable ? [] : [directoriesAgree]),
    faultsComplete,
    ...(masters ? [oneMaster] : []),
    ...(epochs && !unreliable ? [oneInitiator] : []),
  ];
}
