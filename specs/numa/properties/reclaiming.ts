/** When reclaim runs, and what it takes. */
import type { MemoryContext } from '../../../actors/numa/memory-context.ts';
import { claims } from './claims.ts';
import { isShort } from './frames.ts';
import type { Node, Scene, Seen } from './model.ts';
import { nextOriginal, refill, replicasInOrder } from './order.ts';
import { tallyReclaimedReplica } from './results.ts';

function judgeNeed({ settings, refute, touched }: Scene, node: Node, block: number): void {
  touched.add(block);
  if (!isShort(settings, node))
    refute(claims.reclaimsOnNeed, `n${node.number} reclaimed block ${block} with frames to spare`);
}

function takeOriginal(scene: Scene, node: Node, block: number): void {
  const { settings, refute } = scene;
  const { number, replicasTaken } = node;
  judgeNeed(scene, node, block);
  const left = replicasInOrder(node).length;
  if (left > 0 && replicasTaken < settings.policy.replicasPerOriginal)
    refute(
      claims.replicasFirst,
      `n${number} reclaimed an original after ${replicasTaken} replicas, with ${left} left`,
    );
  refill(node);
  const due = nextOriginal(node);
  if (block !== due)
    refute(
      claims.coldestOriginal,
      `n${number} reclaimed block ${block}, and the turn is ${due ?? 'nobody'}'s`,
    );
  node.inactive.delete(block);
  node.active.delete(block);
  node.replicasTaken = 0;
}

/** Replicas go without a message, so it takes the coldest that the step has left the node without, if any. */
function takeReplica(scene: Scene, node: Node, held: MemoryContext): void {
  const { settings, refute } = scene;
  const { number } = node;
  const order = replicasInOrder(node);
  const block = order.find((each) => !held.replicas.pages.has(each));
  if (block === undefined) return;
  judgeNeed(scene, node, block);
  if (block !== order[0])
    refute(
      claims.coldestReplica,
      `n${number} reclaimed block ${block}, and kept the colder block ${order[0]}`,
    );
  if (node.replicasTaken < settings.policy.replicasPerOriginal) node.replicasTaken++;
  else if (nextOriginal(node) !== undefined)
    refute(claims.originalsInTurn, `n${number} reclaimed yet another replica after ${node.replicasTaken}`);
  node.replicas.delete(block);
  tallyReclaimedReplica(scene, node);
}

export function judgeReclaim(scene: Scene, node: Node, seen: Seen, held: MemoryContext): void {
  let tookOriginal = false;
  for (const { event } of seen.sent) {
    if (event.type !== 'retire') continue;
    const original = node.originals.get(event.block);
    if (!original || original.retiring) continue;
    takeOriginal(scene, node, event.block);
    original.retiring = tookOriginal = true;
  }
  if (seen.event.type === 'reclaim' && !tookOriginal) takeReplica(scene, node, held);
}

export function judgeShortageLeft({ settings, refute }: Scene, node: Node): void {
  if (!isShort(settings, node)) return;
  const block = replicasInOrder(node)[0] ?? nextOriginal(node);
  if (block !== undefined)
    refute(claims.reclaimsOnNeed, `n${node.number} is short of frames, and keeps block ${block}`);
}
