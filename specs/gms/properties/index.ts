import { gmsPolicy } from '../../../actors/gms/policies/gms.ts';
import type { PlacementPolicy } from '../../../actors/gms/policy.ts';
import type { Property } from '../../../src/index.ts';
import { directoriesAgree, framesAreConserved, globalPagesAreClean, singleGlobalCopy } from './copies.ts';
import { noLostWrite, noStaleRead } from './data.ts';
import { dropsFollowRules } from './drops.ts';
import { placementFollowsWeights, replacesOldest, weightsCountOldest } from './epochs.ts';
import { faultsComplete, oneInitiator, oneMaster } from './recovery.ts';

interface PropertyOptions {
  readonly policy?: PlacementPolicy;
  /** Whether messages may be lost or duplicated, or hosts partitioned, which the paper excludes. */
  readonly lossy?: boolean;
  /** Whether the cluster has masters. */
  readonly masters?: boolean;
}

/** The properties that hold of a cluster with this policy and this network. */
export function gmsProperties({
  policy = gmsPolicy,
  lossy = false,
  masters = false,
}: PropertyOptions = {}): Property[] {
  const epochs = policy.epochs !== false;
  return [
    ...(lossy ? [] : [singleGlobalCopy]),
    globalPagesAreClean,
    ...(epochs ? [weightsCountOldest] : []),
    ...(policy.victim ? [] : [replacesOldest]),
    ...(policy.name === gmsPolicy.name ? [placementFollowsWeights] : []),
    ...(policy.invariants?.({ lossy }) ?? []),
    dropsFollowRules,
    noStaleRead,
    noLostWrite,
    framesAreConserved,
    ...(lossy ? [] : [directoriesAgree]),
    faultsComplete,
    ...(masters ? [oneMaster] : []),
    ...(epochs && !lossy ? [oneInitiator] : []),
  ];
}
