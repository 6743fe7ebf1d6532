import { describe, expect, it } from 'vitest';
import { memory } from '../../../actors/numa/memory.ts';
import { placements } from '../../../actors/numa/placement.ts';
import type { Call } from '../../../actors/numa/messages.ts';
import type { Policy } from '../../../actors/numa/settings.ts';
import { numaProperties } from '../../../specs/numa/properties.ts';
import { numaSystem } from '../../../specs/numa/system.ts';
import { parseFault, Simulation } from '../../../src/index.ts';

type Options = Partial<Policy> & {
  frames?: number;
  placement?: keyof typeof placements;
  timeline?: [number, string][];
};

/** Plays steps such as "n1 read 0", one a second, on three nodes, with every invariant on. */
function play(
  script: string,
  { frames = 8, placement = 'first-touch', timeline = [], ...changes }: Options = {},
) {
  const steps = script.split(', ').map((step) => step.split(' '));
  const policy = {
    replication: true,
    threshold: 2,
    replicasPerOriginal: 2,
    checkPeriodMicros: 1e6,
    tightFrames: 0,
    reserveFrames: 0,
    replicateWhenIdle: false,
    swapRoles: false,
    replicateMapped: false,
    ...changes,
  };
  const system = numaSystem({
    nodes: 3,
    frames,
    policy,
    costs: {
      callMicros: { read: 1, write: 2, sendfile: 3, mmap: 4, store: 5 },
      bookkeepingMicros: 0,
      replicaMicros: 100,
      pageMicros: [
        [10, 30, 20],
        [30, 10, 20],
        [20, 20, 10],
      ],
    },
    disk: { sequentialMicros: 0, randomMicros: 0 },
    placement: placements[placement],
    programs: steps.map(([, call, block], index) => ({
      requests: [
        {
          phase: 'test',
          call: call as Call,
          block: Number(block),
          pages: 1,
          stride: 1,
          computeMicros: 1e6,
        },
      ],
      ...(index > 0 && { after: index - 1 }),
    })),
    schedule: (index) => () => ({ node: Number(steps[index]![0]![1]), untilMicros: Infinity }),
  });
  const simulation = new Simulation({
    ...system,
    properties: numaProperties(policy),
    timeline: timeline.map(([seconds, text]) => ({ atMicros: seconds * 1e6, fault: parseFault(text) })),
  });
  const answers: { type: string; local: boolean; micros: number }[] = [];
  simulation.messagesOf<(typeof answers)[number]>('accessed').subscribe(({ event }) => answers.push(event));
  const nodes = simulation.run().world.all(memory);
  const held = (cache: 'originals' | 'replicas') =>
    nodes.map(({ context }) => [...context[cache].pages.keys()].sort());
  return {
    hits: answers.map(({ local }) => (local ? 'L' : 'R')).join(''),
    micros: answers.map(({ micros }) => micros),
    originals: held('originals'),
    replicas: held('replicas'),
    nodes,
    total: (metric: string) => simulation.metrics.total(metric),
  };
}

const replicated = 'n0 read 0, n1 read 0, n1 read 0';

describe('replication', () => {
  it("starts at a node's second remote access, counted for each node", () => {
    expect(play('n0 read 0, n1 read 0, n2 read 0, n1 read 0, n1 read 0')).toMatchObject({
      hits: 'LRRRL',
      replicas: [[], [0], []],
    });
  });

  it('follows the threshold, and can be off', () => {
    const script = `${replicated}, n1 read 0, n1 read 0`;
    expect(play(script, { threshold: 3 }).hits).toBe('LRRRL');
    expect(play(script, { replication: false }).hits).toBe('LRRRR');
  });

  it('charges each call its own cost, the distance, the copy and the recall', () => {
    const { micros } = play(`${replicated}, n1 sendfile 0, n2 write 0, n0 mmap 0, n0 store 0`);
    expect(micros).toEqual([1 + 10, 1 + 30, 1 + 30 + 100 + 10, 3 + 10, 2 + 20 + 100, 4 + 10, 5 + 10]);
  });

  it('stops at the check after memory turns tight, and resumes at the check after it eases', () => {
    const script = 'n0 read 0, n0 read 1, n1 read 0, n1 read 1, n1 read 1, n1 read 1, n1 read 1';
    const options = { threshold: 1, tightFrames: 4, checkPeriodMicros: 2.5e6 };
    const squeeze: [number, string] = [0.5, 'squeeze n1 frames=5'];
    expect(play(script, { ...options, timeline: [squeeze] })).toMatchObject({
      hits: 'LLRRRRR',
      replicas: [[], [0], []],
    });
    expect(play(script, { ...options, timeline: [squeeze, [3.5, 'squeeze n1 frames=0']] }).hits).toBe(
      'LLRRRRL',
    );
  });
});

describe('coherence', () => {
  it('has a write drop the replicas and reset the counts', () => {
    const { hits, replicas } = play(`${replicated}, n2 read 0, n1 write 0, n1 read 0, n2 read 0`);
    expect({ hits, replicas }).toEqual({ hits: 'LRRRRRR', replicas: [[], [], []] });
  });

  it('leaves a mapped page without replicas', () => {
    const { hits, replicas } = play(`${replicated}, n2 mmap 0, n1 read 0, n1 read 0, n1 read 0`);
    expect({ hits, replicas }).toEqual({ hits: 'LRRRRRR', replicas: [[], [], []] });
  });
});

describe('reclaim', () => {
  it('frees two replicas for each original', () => {
    const script = [0, 1, 2, 3, 4].map((block) => `n0 read ${block}, n1 read ${block}`).join(', ');
    const { originals, replicas } = play(`${script}, n1 read 5, n1 read 6, n1 read 7`, {
      threshold: 1,
      timeline: [[12.5, 'squeeze n1 frames=6']],
    });
    expect([originals[1], replicas[1]]).toEqual([[7], [4]]);
  });

  it('drops replicas with their original, and writes a dirty page back', () => {
    const { replicas, total } = play('n0 write 0, n1 read 0, n1 read 0, n1 read 0', {
      timeline: [[2.5, 'squeeze n0 frames=8']],
    });
    expect(replicas).toEqual([[], [], []]);
    expect(['replicasRecalled', 'diskWrites', 'diskReads'].map(total)).toEqual([1, 1, 1]);
  });

  it('decays the replicas when it refills the inactive list', () => {
    const script = 'n0 read 0, n1 read 0, n1 read 0, n1 read 0, n0 read 1, n1 read 1, n1 read 2, n1 read 2';
    const frequency = (frames: number) =>
      play(script, {
        threshold: 1,
        replicasPerOriginal: 1,
        timeline: [[7.5, `squeeze n1 frames=${frames}`]],
      }).nodes[1]!.context.replicas.pages.get(0)!.frequency;
    expect([frequency(6), frequency(7)]).toEqual([3, 2]);
  });
});

describe('placement', () => {
  const script = 'n0 read 0, n0 read 1, n0 read 2, n0 read 3';

  it('puts a block on the node that touches it first, or the nearest with room', () => {
    expect(play(script, { frames: 3 }).originals).toEqual([[0, 1, 2], [], [3]]);
  });

  it('deals blocks round-robin', () => {
    expect(play(script, { placement: 'round-robin' }).originals).toEqual([[0, 3], [1], [2]]);
  });
});

describe('the proposals', () => {
  it('replicate when idle: the thread pays nothing, and the copy waits for the processor', () => {
    const { hits, micros } = play(`${replicated}, n1 read 0, n0 read 0, n1 read 0`, {
      replicateWhenIdle: true,
    });
    expect(hits).toBe('LRRRLL');
    expect(micros.slice(1, 4)).toEqual([31, 31, 31]);
  });

  it('swap roles: the replica becomes the original, dirty as it was, and the original a replica', () => {
    const script = 'n0 write 0, n1 read 0, n0 read 1, n0 read 1, n1 read 1, n1 read 0';
    const { originals, nodes, total } = play(script, {
      threshold: 1,
      swapRoles: true,
      timeline: [[4.5, 'squeeze n0 frames=7']],
    });
    expect(originals).toEqual([[1], [0], []]);
    expect(nodes[1]!.context.originals.pages.get(0)).toMatchObject({ dirty: true, version: 1, holders: [0] });
    expect(['swaps', 'replicasReclaimed', 'diskWrites'].map(total)).toEqual([1, 1, 0]);
  });

  it('replicate mapped pages: loads use replicas, and a store recalls them', () => {
    const script = 'n0 mmap 0, n1 mmap 0, n1 mmap 0, n1 mmap 0, n0 store 0, n1 mmap 0';
    expect(play(script, { replicateMapped: true }).hits).toBe('LRRLLR');
  });
});
