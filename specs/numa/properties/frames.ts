/** A node's frames, counted from its pages and from what applications ask for. */
import type { MemoryContext } from '../../../actors/numa/memory-context.ts';
import { claims } from './claims.ts';
import type { Node, Scene, Settings } from './model.ts';

function cacheFrames({ originals, replicas, entering }: Node): number {
  let frames = originals.size + replicas.size;
  for (const { framed } of entering.values()) if (framed) frames++;
  return frames;
}

const applicationFrames = ({ frames }: Settings, node: Node): number =>
  Math.min(node.wantedFrames, frames - 1, frames - cacheFrames(node));

/** Between steps. */
export const freeFrames = (settings: Settings, node: Node): number =>
  settings.frames - cacheFrames(node) - applicationFrames(settings, node);

/** Whether the pages that stay or come, the applications and the reserve need more frames than there are. */
export function isShort({ frames, policy }: Settings, node: Node): boolean {
  const { inactive, active, replicas, entering, wantedFrames } = node;
  return (
    inactive.size + active.size + replicas.size + entering.size + wantedFrames + policy.reserveFrames > frames
  );
}

/** Applications get their frames without a message. */
export function judgeApplications(
  { settings, refute }: Scene,
  node: Node,
  { takenFrames }: MemoryContext,
): void {
  const due = applicationFrames(settings, node);
  if (takenFrames !== due)
    refute(
      claims.applications,
      `n${node.number} gives applications ${takenFrames} frames, and owes them ${due}`,
    );
}
