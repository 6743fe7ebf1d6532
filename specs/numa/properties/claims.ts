/** The promises that both the reference model and the light properties judge. */
export const sharedClaims = {
  oneOriginal: 'a block has at most one original and n - 1 replicas',
  neverBoth: 'no node has both the original and a replica',
  noOrphan: 'no replica outlives its original',
  mappedAlone: 'a mapped page has no replica',
  freshReads: 'no read is stale',
  noneWhileTight: 'no replica is made while memory is tight',
  replicasFirst: 'replicas are reclaimed faster than originals',
} as const;

export const claims = {
  ...sharedClaims,
  writtenAlone: 'a write leaves no replica',
  writesKept: 'no write is lost',
  diskSpared: 'the disk is used only to load a page or to reclaim a dirty one',
  servedNearby: "an access is served by its node's replica, or else by the original",
  locksHold: 'a locked page serves no access',
  earned: 'a node gets a replica when its remote accesses reach the threshold',
  copiesKept: 'a node with room keeps the copy that it is sent',
  recalledForCause: 'replicas are recalled only for a write, a mapping or reclaim',
  idleCopies: 'an invited node copies when its processor is idle',
  swaps: 'roles swap on reclaim, with the lowest-numbered holder',
  holdings: 'a node holds the pages that it was given',
  applications: 'applications get every free frame that they want, but the last',
  reclaimsOnNeed: 'reclaim runs just while frames are short',
  originalsInTurn: 'reclaim takes an original after its share of replicas',
  coldestReplica: 'the least recently used replica of the lowest queue goes first',
  coldestOriginal: 'the oldest inactive original goes first',
  checksOnTime: 'free memory is checked at the end of each period',
  placement: 'an original goes where the placement says',
  programs: 'a thread runs its program',
  scheduled: 'a request runs where its thread is scheduled',
  costs: 'an access costs its call, its distance and its copies',
  results: 'results count what happened',
} as const;

export type Claim = (typeof claims)[keyof typeof claims];
