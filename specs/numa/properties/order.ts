/** The order in which reclaim should take a node's pages, from their uses alone. */
import { isLocked, type Node, type Original, type Replica } from './model.ts';

const mostFrequency = 255;
const mostRefilled = 32;

const queueOf = ({ frequency }: Replica): number => Math.floor(Math.log2(frequency));

function requeue({ replicas }: Node, block: number, replica: Replica): void {
  replicas.delete(block);
  replicas.set(block, replica);
}

export function useReplica(node: Node, block: number, replica: Replica): void {
  replica.frequency = Math.min(replica.frequency + 1, mostFrequency);
  requeue(node, block, replica);
}

export function useOriginal({ inactive, active }: Node, block: number, original: Original): void {
  if (!inactive.has(block)) return;
  original.usedOnce = !original.usedOnce;
  if (original.usedOnce) return;
  inactive.delete(block);
  active.add(block);
}

/** If under a third of the originals are inactive, a third of the others join them, and the replicas decay. */
export function refill(node: Node): void {
  const { inactive, active, replicas } = node;
  if (3 * inactive.size >= inactive.size + active.size) return;
  for (const block of [...active].slice(0, Math.min(mostRefilled, Math.ceil(active.size / 3)))) {
    active.delete(block);
    inactive.add(block);
  }
  for (const [block, replica] of [...replicas]) {
    const queue = queueOf(replica);
    replica.frequency = Math.max(1, replica.frequency - 1);
    if (queueOf(replica) < queue) requeue(node, block, replica);
  }
}

/** The replicas that reclaim may take, the coldest first. */
export function replicasInOrder({ replicas }: Node): number[] {
  return [...replicas]
    .filter(([, { role }]) => role === 'replica')
    .sort(([, a], [, b]) => queueOf(a) - queueOf(b))
    .map(([block]) => block);
}

export function nextOriginal({ inactive, active, originals }: Node): number | undefined {
  return [...inactive, ...active].find((block) => {
    const original = originals.get(block);
    return original && !isLocked(original);
  });
}
