import type { PlacementPolicy } from '../../../actors/gms/policy.ts';
import type { Property } from '../../../src/index.ts';
import { claims } from './claims.ts';
import { directoriesAgree, framesAreConserved, singleGlobalCopy } from './copies.ts';
import { globalPagesAreClean, noLostWrite, noStaleRead } from './noted/data.ts';
import { dropsFollowRules } from './noted/drops.ts';
import { placementFollowsWeights, replacesOldest, weightsCountOldest } from './noted/epochs.ts';
import { referenceModel } from './observed/index.ts';
import type { Setup } from './observed/sight.ts';
import { departuresEnd, directoriesCatchUp, faultsComplete, oneInitiator, oneMaster } from './recovery.ts';

interface PropertyOptions {
  readonly policy?: PlacementPolicy;
  /** Whether messages may be lost or duplicated, or hosts partitioned, which the paper excludes. */
  readonly lossy?: boolean;
  /** Whether the cluster has masters. */
  readonly masters?: boolean;
}

const noted = [
  globalPagesAreClean,
  weightsCountOldest,
  replacesOldest,
  placementFollowsWeights,
  dropsFollowRules,
  noStaleRead,
  noLostWrite,
];

/** With the cluster's setup the reference model judges it. Without, the machines' notes are believed, which suits a search. */
export function propertiesOf(
  { policy, lossy = false, masters = false }: PropertyOptions,
  observed?: Setup,
): Property[] {
  const epochs = policy?.epochs !== false;
  const byWeights = (observed?.shipped?.policy ?? policy?.name ?? 'gms') === 'gms';
  const lacking: readonly string[] = [
    ...(epochs ? [] : [claims.weights, claims.sizes, claims.endings]),
    ...(policy?.victim && !observed ? [claims.oldest] : []),
    ...(byWeights ? [] : [claims.placement, claims.share]),
    ...(observed?.shipped ? [] : [claims.policy]),
    ...(observed?.fileServerFrames === undefined ? [claims.cache] : []),
    ...(masters ? [] : [claims.views]),
  ];
  return [
    ...(lossy ? [] : [singleGlobalCopy]),
    ...(observed ? referenceModel(observed, !lossy) : noted).filter(({ name }) => !lacking.includes(name)),
    ...(policy?.invariants?.({ lossy }) ?? []),
    framesAreConserved,
    ...(lossy ? [] : [directoriesAgree]),
    faultsComplete,
    ...(masters ? [oneMaster] : []),
    ...(masters && observed ? [departuresEnd, directoriesCatchUp] : []),
    ...(epochs && !lossy ? [oneInitiator] : []),
  ];
}

/** The properties that hold of a cluster with this policy and this network. */
export function gmsProperties({
  // Without one, the properties are those of GMS's own.
  policy,
  lossy = false,
  masters = false,
}: PropertyOptions = {}): Property[] {
  return propertiesOf({ ...(policy && { policy }), lossy, masters });
}
