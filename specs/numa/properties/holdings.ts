/** The pages that messages bring to a node and take away, and the copies that a block may have. */
import type { MemoryContext } from '../../../actors/numa/memory-context.ts';
import { claims } from './claims.ts';
import { blockOf, listed, numberOf, type Node, type Scene, type Seen } from './model.ts';

function addOriginal(node: Node, block: number, value: number): void {
  node.originals.set(block, {
    value,
    usedOnce: false,
    remoteUses: new Map(),
    unanswered: 0,
    retiring: false,
  });
  node.inactive.add(block);
}

function removeOriginal(node: Node, block: number): void {
  node.originals.delete(block);
  node.inactive.delete(block);
  node.active.delete(block);
}

/** What a new original holds: the disk's data, its replica's, or that of the write that makes it. */
function firstValue({ model, refute }: Scene, node: Node, { to, event }: Seen, block: number): number {
  if (event.type === 'diskReadDone' && event.block === block) return event.version;
  const replica = node.replicas.get(block);
  if (event.type === 'promote' && replica) return replica.value;
  const load = node.entering.get(block);
  if (load?.call === 'write') return load.value;
  refute(claims.freshReads, `${to} made a page for block ${block} without its data`);
  return blockOf(model, block).value;
}

export function followArrival({ model }: Scene, node: Node, { event }: Seen): void {
  if (event.type === 'squeeze') node.wantedFrames = event.frames;
  else if (event.type === 'recall') node.replicas.delete(event.block);
  else if (event.type === 'load') {
    const use = model.threads.get(event.access.thread)?.use;
    if (use) node.entering.set(use.block, { call: use.call, value: use.value, framed: false });
  } else if (event.type === 'kept' || event.type === 'refused' || event.type === 'dropped') {
    const original = node.originals.get(event.block);
    if (original) original.unanswered--;
  }
}

export function followSent(scene: Scene, node: Node, seen: Seen): void {
  const { model, touched } = scene;
  const { originals, replicas, entering } = node;
  for (const { to, event } of seen.sent) {
    if (!('block' in event)) continue;
    const { block } = event;
    const original = originals.get(block);
    switch (event.type) {
      case 'copy':
      case 'recall':
        if (original) original.unanswered++;
        break;
      case 'diskRead': {
        const load = entering.get(block);
        if (load) load.framed = true;
        break;
      }
      case 'placed':
        addOriginal(node, block, firstValue(scene, node, seen, block));
        (seen.event.type === 'promote' ? replicas : entering).delete(block);
        touched.add(block);
        break;
      case 'kept':
        if (seen.event.type === 'copy' && !replicas.has(block))
          replicas.set(block, { value: seen.event.version, frequency: 1, role: 'replica' });
        touched.add(block);
        break;
      case 'accepted': {
        const replica = replicas.get(block);
        if (replica) replica.role = 'promised';
        break;
      }
      case 'promote': {
        const heir = model.nodes[numberOf(to)]?.replicas.get(block);
        if (heir) heir.role = 'heir';
        if (original) replicas.set(block, { value: original.value, frequency: 1, role: 'replica' });
        removeOriginal(node, block);
        touched.add(block);
        break;
      }
      case 'forget':
        removeOriginal(node, block);
        blockOf(model, block).mapped = false;
        touched.add(block);
    }
  }
}

function agree(due: ReadonlyMap<number, unknown>, held: ReadonlyMap<number, unknown>): boolean {
  if (due.size !== held.size) return false;
  for (const block of due.keys()) if (!held.has(block)) return false;
  return true;
}

export function judgeHoldings({ refute }: Scene, node: Node, held: MemoryContext): void {
  for (const kind of ['originals', 'replicas'] as const) {
    if (agree(node[kind], held[kind].pages)) continue;
    const [has, due] = [held[kind].pages, node[kind]].map((pages) => [...pages.keys()].join(', '));
    refute(claims.holdings, `n${node.number} has the ${kind} [${has}], and should have [${due}]`);
  }
}

/** A replica is the original from the moment that the role is on its way to it. */
export function judgeCopies({ settings, model, refute }: Scene, block: number): void {
  const roleOf = ({ replicas }: Node): string | undefined => replicas.get(block)?.role;
  const homes = model.nodes.filter((node) => node.originals.has(block) || roleOf(node) === 'heir');
  const holders = model.nodes.filter((node) => roleOf(node) === 'replica' || roleOf(node) === 'promised');
  if (homes.length <= 1 && holders.length === 0) return;
  const broken = [
    (homes.length > 1 || holders.length >= settings.nodes) && claims.oneOriginal,
    holders.some((node) => homes.includes(node)) && claims.neverBoth,
    homes.length === 0 && claims.noOrphan,
    holders.length > 0 &&
      blockOf(model, block).mapped &&
      !settings.policy.replicateMapped &&
      claims.mappedAlone,
  ];
  for (const claim of broken)
    if (claim)
      refute(
        claim,
        `block ${block} has its original on ${listed(homes)} and a replica on ${listed(holders)}`,
      );
}
