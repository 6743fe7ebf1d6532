/** Where a block's original goes when it enters the cache (section 2 of Zhou, Meng and Ma). */
import { pageMicros, type Computer } from './settings.ts';

export interface PlacementRequest {
  readonly computer: Computer;
  /** The node whose thread touches the block first. */
  readonly node: number;
  /** How many originals each node has. */
  readonly originals: readonly number[];
  /** The home of the block placed before this one. */
  readonly lastHome: number;
}

export type Placement = (request: PlacementRequest) => number;

export const placements = {
  /** The toucher's node. Once originals fill that, the nearest with room, as Linux falls back. */
  'first-touch': ({ computer, node, originals }) => {
    const hasRoom = (home: number): boolean =>
      (originals[home] ?? 0) < computer.frames - computer.policy.reserveFrames;
    if (hasRoom(node)) return node;
    const distance = (home: number): number => pageMicros(computer, node, home);
    return [...originals.keys()].filter(hasRoom).sort((a, b) => distance(a) - distance(b))[0] ?? node;
  },
  'round-robin': ({ originals, lastHome }) => (lastHome + 1) % originals.length,
} as const satisfies Record<string, Placement>;
