import { memory } from '../../actors/numa/memory.ts';
import { sum } from '../../actors/sum.ts';
import type { Simulation } from '../../src/index.ts';

export type PhaseResult = {
  readonly accesses: number;
  readonly localHits: number;
  /** Summed over threads, with their waits for the disk and the processor. */
  readonly threadSeconds: number;
};

export type NumaResult = {
  /** Of all accesses. One that goes to disk counts by where its page lands. */
  readonly localHitRatio: number;
  readonly accesses: number;
  readonly localHits: number;
  readonly remoteHits: number;
  /** The local hits that a replica served. */
  readonly replicaHits: number;
  readonly replicasMade: number;
  readonly replicasReclaimed: number;
  /** Dropped for a write, for a mapping, or with their original. */
  readonly replicasRecalled: number;
  readonly replicasLeft: number;
  readonly originalsReclaimed: number;
  readonly swaps: number;
  readonly diskReads: number;
  readonly diskWrites: number;
  readonly migrations: number;
  /** The share of the time for which a node took no replicas, averaged over nodes. */
  readonly tightRatio: number;
  readonly cpuSeconds: number;
  readonly phases: Readonly<Record<string, PhaseResult>>;
  readonly notes: readonly string[];
};

export function numaResult({ metrics, world }: Simulation, notes: readonly string[]): NumaResult {
  const names = Object.keys(metrics.all()).flatMap((metric) => /^accesses:(.*)$/.exec(metric)?.[1] ?? []);
  const phaseOf = (name: string): PhaseResult => ({
    accesses: metrics.total(`accesses:${name}`),
    localHits: metrics.total(`localHits:${name}`),
    threadSeconds: metrics.total(`micros:${name}`) / 1e6,
  });
  const accesses = sum(names.map((name) => phaseOf(name).accesses));
  const localHits = sum(names.map((name) => phaseOf(name).localHits));
  const memories = world.all(memory);
  return {
    localHitRatio: accesses === 0 ? 0 : localHits / accesses,
    accesses,
    localHits,
    remoteHits: accesses - localHits,
    replicaHits: metrics.total('replicaHits'),
    replicasMade: metrics.total('replicasMade'),
    replicasReclaimed: metrics.total('replicasReclaimed'),
    replicasRecalled: metrics.total('replicasRecalled'),
    replicasLeft: sum(memories.map(({ context }) => context.replicas.pages.size)),
    originalsReclaimed: metrics.total('originalsReclaimed'),
    swaps: metrics.total('swaps'),
    diskReads: metrics.total('diskReads'),
    diskWrites: metrics.total('diskWrites'),
    migrations: metrics.total('migrations'),
    tightRatio: sum(memories.map(({ address }) => metrics.meanLevel('tight', address))) / memories.length,
    cpuSeconds: metrics.total('cpu.kernelMicros') / 1e6,
    phases: Object.fromEntries(names.map((name) => [name, phaseOf(name)])),
    notes,
  };
}
