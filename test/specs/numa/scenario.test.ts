import { describe, expect, it } from 'vitest';
import { memory, memoryRecipes, numaScenario } from '../../../specs/numa/index.ts';
import { runScenario, simulate, systemOf } from '../../../src/index.ts';
import { folderWith } from '../../support/folder.ts';
import { hasPublicTraces, publicTrace } from '../../support/shared.ts';

const numa = numaScenario();

const small = { scale: 1 / 640 };

describe('the numa scenario', () => {
  it.each([1, 2, 4])(
    'gives grep 1/n local hits on %i nodes, and all but two for each other node with replicas',
    (nodes) => {
      expect(runScenario(numa, { ...small, nodes, replication: false }).localHitRatio).toBeCloseTo(
        1 / nodes,
        1,
      );
      expect(runScenario(numa, { ...small, nodes }).localHitRatio).toBeCloseTo(
        1 - (2 * (nodes - 1)) / 120,
        2,
      );
    },
  );

  it('runs alike on both executors, all planned', () => {
    const settings = {
      workload: 'loop',
      scale: 1 / 2048,
      frames: 8192,
      threads: 2,
      swapRoles: true,
      tightBelow: 0,
    } as const;
    const fast = runScenario(numa, settings);
    expect(fast.replicasMade).toBeGreaterThan(0);
    expect(runScenario(numa, settings, { executor: 'reference' })).toEqual(fast);
    expect(simulate(systemOf(numa, settings)).unplanned.size).toBe(0);
  });

  it.each(['grep', 'tar-gcc-cscope', 'iozone', 'web'] as const)(
    'keeps the invariants in %s, short of memory and reordered',
    (workload) => {
      const timeline = [{ at: '0', do: 'reorder 20us' }];
      const frames = 2048 * (workload === 'iozone' ? 36 : 4);
      const result = runScenario(numa, {
        workload,
        scale: 1 / 2048,
        frames,
        tightBelow: 0,
        timeline,
        invariants: true,
      });
      expect(result.replicasMade).toBeGreaterThan(0);
      expect(result.notes).toHaveLength(2);
    },
  );

  it('takes its costs from a distance matrix, whose spare columns are nodes without a processor', () => {
    const settings = {
      workload: 'loop',
      megabytes: 1 / 128,
      placement: 'round-robin',
      replication: false,
      readCost: '0',
    } as const;
    const { cpuSeconds, localHitRatio } = runScenario(numa, { ...settings, distances: [[100, 400]] });
    expect(localHitRatio).toBe(0.5);
    expect(cpuSeconds).toBeCloseTo(30 * 64 * (100 + 400) * 1e-9, 9);
  });

  it('says that the cxl profile is an assumption', () => {
    const result = runScenario(numa, {
      ...small,
      hardware: 'cxl',
      placement: 'round-robin',
      replication: false,
    });
    expect(result.localHitRatio).toBeCloseTo(1 / 3, 1);
    expect(result.notes.join()).toContain('an assumption');
  });

  it('moves a thread on command', () => {
    const settings = { workload: 'loop', megabytes: 1, migrateEvery: '0' } as const;
    expect(runScenario(numa, settings)).toMatchObject({ migrations: 0, localHitRatio: 1 });
    const timeline = [{ at: '40ms', do: 'migrate t0 node=1' }];
    expect(runScenario(numa, { ...settings, timeline })).toMatchObject({ migrations: 1, replicasMade: 256 });
  });

  it('ends, and says so, where a hold leaves threads waiting', () => {
    const { notes } = runScenario(numa, { ...small, timeline: [{ at: '1ms', do: 'hold' }] });
    expect(notes.at(-1)).toContain('4 threads never finished');
  });

  it('takes a guard or a placement policy of the user', () => {
    const never = memory.provide({ guards: { reachesThreshold: memoryRecipes.guard(() => false) } });
    expect(runScenario(numaScenario({ machines: { memory: never } }), small).replicasMade).toBe(0);
    const pinned = { ...small, threads: 1, migrateEvery: '0', replication: false };
    expect(runScenario(numaScenario({ policy: () => 1 }), pinned).localHitRatio).toBe(0);
  });

  it('judges the invariants on request', () => {
    const leaky = numaScenario({
      machines: { memory: memory.provide({ actions: { freeFrame: memoryRecipes.action(() => {}) } }) },
    });
    expect(() => runScenario(leaky, { ...small, frames: 2560, invariants: true })).toThrow(
      'frames are conserved',
    );
  });

  it('draws each node, with a cell for every frame', () => {
    for (const scale of [1 / 640, 1 / 128]) {
      const system = systemOf(numa, { workload: 'loop', scale });
      const { panels } = system.picture!(simulate(system).world);
      const frames = panels.map(({ groups }) =>
        groups!.flatMap(({ cells }) => cells).reduce((sum, { count = 1 }) => sum + count, 0),
      );
      expect(frames).toEqual([Math.round(262_144 * scale), Math.round(262_144 * scale)]);
    }
  });

  it.each([
    [{ distances: [[70, 104], [104]] }, 'rows, of 2 numbers each'],
    [{ distances: [[70]], nodes: 2 }, '2 nodes need'],
    [{ distances: [[70]], local: '5ns' }, 'not both'],
    [{ hardware: 'cxl', nodes: 1 }, 'needs 2 or more'],
    [{ workload: 'tar', threads: 2 }, 'tar takes neither'],
    [{ checkPeriod: '0' }, 'checkPeriod must be above 0'],
    [{ pageSize: 8192 }, 'pageSize applies only to a trace'],
    [{ format: 'csv' }, 'format applies only to a trace'],
    [{ timeline: [{ at: '1s', do: 'crash n1' }] }, 'crash does not apply'],
    [{ timeline: [{ at: '0', do: 'squeeze n1' }] }, 'squeeze takes frames=N'],
    [{ timeline: [{ at: '0', do: 'migrate t0 node=2' }] }, 'from 0 to 1'],
  ])('refuses %j', (settings, message) => {
    expect(() => runScenario(numa, { ...small, ...(settings as object) })).toThrow(message);
  });
});

describe('traces', () => {
  it('gives each host a thread and a node', () => {
    const trace = folderWith({ 'three.csv': `host,op,page\n${'a,r,7\nb,r,7\nc,r,7\n'.repeat(5)}` })(
      'three.csv',
    );
    expect(runScenario(numa, { trace })).toMatchObject({
      accesses: 15,
      remoteHits: 4,
      replicasMade: 2,
      migrations: 0,
    });
    expect(runScenario(numa, { trace, mapped: true })).toMatchObject({ remoteHits: 10, replicasMade: 0 });
    expect(runScenario(numa, { trace, nodes: 1 }).localHitRatio).toBe(1);
  });

  it.skipIf(!hasPublicTraces)('replays canneal', () => {
    const result = runScenario(numa, { trace: publicTrace('multihost/canneal.04t.50k.gz') });
    expect(result.accesses).toBe(50_000);
    expect(result.replicasRecalled).toBeGreaterThan(0);
    expect(result.localHitRatio).toBeGreaterThan(0.9);
  });
});
