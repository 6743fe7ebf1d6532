/** When a replica is earned, kept and recalled. */
import { claims } from './claims.ts';
import { freeFrames } from './frames.ts';
import {
  blockOf,
  excludesReplicas,
  isLocked,
  isWrite,
  numberOf,
  type Node,
  type Scene,
  type Seen,
  type Visit,
} from './model.ts';

const mayReplicate = ({ settings: { policy }, model }: Scene, block: number): boolean =>
  policy.replication && (policy.replicateMapped || !blockOf(model, block).mapped);

/** The copies and invitations that a memory sent, as text that can be compared and shown. */
function offersIn({ sent }: Seen): string {
  let offers = '';
  for (const { to, event } of sent)
    if (event.type === 'copy' || event.type === 'invite') offers += `${event.type} ${event.block} to ${to}`;
  return offers;
}

export function judgeThreshold(scene: Scene, node: Node, seen: Seen, { use, answer }: Visit): void {
  const { policy, ownThreshold } = scene.settings;
  if (use.node === node.number) use.welcomesCopy = !node.tight;
  const counts = answer && node.originals.get(use.block)?.remoteUses;
  const offers = offersIn(seen);
  let due = '';
  if (counts && isWrite(use.call)) counts.clear();
  else if (counts && use.node !== node.number && mayReplicate(scene, use.block)) {
    const count = Math.min((counts.get(use.node) ?? 0) + 1, policy.threshold);
    const earned = ownThreshold ? offers !== '' : use.welcomesCopy && count === policy.threshold;
    if (earned) due = `${policy.replicateWhenIdle ? 'invite' : 'copy'} ${use.block} to n${use.node}`;
    if (earned) counts.delete(use.node);
    else counts.set(use.node, count);
  }
  if (offers !== due)
    scene.refute(
      claims.earned,
      `for a ${use.call} from n${use.node}, ${seen.to} sent ${offers || 'nothing'}, and owes ${due || 'nothing'}`,
    );
}

export function judgeFetch(scene: Scene, node: Node, seen: Seen, block: number): void {
  const original = node.originals.get(block);
  const grants = original && !isLocked(original) && seen.from !== seen.to && mayReplicate(scene, block);
  const due = grants ? `copy ${block} to ${seen.from}` : '';
  const offers = offersIn(seen);
  if (grants) original.remoteUses.delete(numberOf(seen.from));
  if (offers !== due)
    scene.refute(
      claims.idleCopies,
      `for a fetch, ${seen.to} sent ${offers || 'nothing'}, and owes ${due || 'nothing'}`,
    );
}

export function judgeCopy({ settings, refute }: Scene, node: Node, { to, sent }: Seen, block: number): void {
  if (node.replicas.has(block)) return;
  const kept = sent.some(({ event }) => event.type === 'kept');
  if (kept && node.tight) refute(claims.noneWhileTight, `${to} made a replica of block ${block}`);
  if (!kept && !node.tight && freeFrames(settings, node) > 0)
    refute(claims.copiesKept, `${to} did not keep block ${block}`);
}

export function judgeRecalls(
  { settings, refute }: Scene,
  node: Node,
  { to, sent }: Seen,
  visit?: Visit,
): void {
  for (const { to: holder, event } of sent) {
    if (event.type !== 'recall') continue;
    if (holder === to) refute(claims.recalledForCause, `${to} recalled block ${event.block} from itself`);
    if (node.originals.get(event.block)?.retiring) continue;
    if (visit?.use.block !== event.block || !excludesReplicas(settings, visit.use.call))
      refute(claims.recalledForCause, `${to} recalled block ${event.block}`);
  }
}
