import type { PlacementPolicy } from '../policy.ts';

/** No global memory: each node is an exact LRU cache in front of its disk. */
export const nonePolicy: PlacementPolicy = {
  name: 'none',
  baseline: 'isolated',
  epochs: false,
  place: () => undefined,
};
