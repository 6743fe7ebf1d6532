/** Published as `swapmeet/gms`. */
export { daemonOf } from '../../actors/gms/addresses.ts';
export { oldestPage, oldestUse } from '../../actors/gms/age-queue.ts';
export { directory, directoryRecipes } from '../../actors/gms/directory.ts';
export type { Epoch } from '../../actors/gms/epoch.ts';
export { fileServer, fileServerRecipes } from '../../actors/gms/file-server.ts';
export { initiator, initiatorRecipes } from '../../actors/gms/initiator.ts';
export { master, masterRecipes } from '../../actors/gms/master.ts';
export type { GmsMessage } from '../../actors/gms/messages.ts';
export { classOf, isBusy, type NodeClass, oldestAge, spareFrames } from '../../actors/gms/node-facts.ts';
export { type NodeContext, nodeRecipes } from '../../actors/gms/node/context.ts';
export { node } from '../../actors/gms/node/machine.ts';
export { selectVictim } from '../../actors/gms/node/pageout.ts';
export type { GmsNote } from '../../actors/gms/notes.ts';
export { isShared, ownerOf, type PageId } from '../../actors/gms/pages.ts';
export { balancedPolicy } from '../../actors/gms/policies/balanced/policy.ts';
export { depthPolicy } from '../../actors/gms/policies/depth.ts';
export { globalLruPolicy } from '../../actors/gms/policies/global-lru.ts';
export { gmsPolicy } from '../../actors/gms/policies/gms.ts';
export { hintsPolicy } from '../../actors/gms/policies/hints.ts';
export { nChancePolicy } from '../../actors/gms/policies/n-chance.ts';
export { naivePolicy } from '../../actors/gms/policies/naive.ts';
export { nonePolicy } from '../../actors/gms/policies/none.ts';
export { withQuota } from '../../actors/gms/policies/quota.ts';
export type {
  DaemonInput,
  Eviction,
  PlacementPolicy,
  PolicyEffects,
  PolicyNode,
} from '../../actors/gms/policy.ts';
export type { Variant } from '../variant.ts';
export { type ClusterOptions, gmsCluster, type Machines } from './system.ts';
export { gmsClusters, gmsWorkloads } from './generators.ts';
export { singleGlobalCopy } from './properties/copies.ts';
export { gmsProperties } from './properties/index.ts';
export { type ClusterResult, clusterResult, type NodeResult } from './results.ts';
export { type GmsResult, gmsScenario } from './scenario.ts';
export { script } from './script.ts';
export { gmsSpec } from './spec.ts';
