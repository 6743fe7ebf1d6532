import { describe, expect, it } from 'vitest';
import {
  directory,
  directoryRecipes,
  memory,
  memoryRecipes,
  numaScenario,
  numaSpec,
  thread,
  threadRecipes,
  type Machines,
} from '../../../specs/numa/index.ts';
import { numaProperties } from '../../../specs/numa/properties.ts';
import { claims } from '../../../specs/numa/properties/claims.ts';
import { assertHolds, runScenario, simulate, systemOf } from '../../../src/index.ts';

const { action, guard } = memoryRecipes;
const [yes, no, nothing] = [guard(() => true), guard(() => false), action(() => {})];
const guards = (changed: object): Machines => ({ memory: memory.provide({ guards: changed }) });
const actions = (changed: object): Machines => ({ memory: memory.provide({ actions: changed }) });
const without = (name: string) => actions({ [name]: nothing });

const busy = {
  nodes: 3,
  frames: 3,
  blocks: 4,
  threads: 3,
  requests: 20,
  calls: ['read', 'read', 'read', 'write', 'mmap'],
  squeezes: [0, 3],
  seeded: true,
  timed: true,
  model: true,
};
const long = {
  nodes: 2,
  frames: 6,
  blocks: 10,
  threads: 1,
  requests: 100,
  calls: ['read'],
  squeezes: [],
  reserve: 1,
  tight: 0,
  placement: 'round-robin',
  replicasPerOriginal: 1,
};

const lateCheck = action((_context, _event, io) => io.after(1234, { type: 'check' }));
const forgetfulDirectory = directory.provide({ guards: { isCached: directoryRecipes.guard(() => false) } });
const hastyThread = thread.provide({ guards: { hasPagesLeft: threadRecipes.guard(() => false) } });
const fixedThread = thread.provide({ actions: { followSchedule: threadRecipes.action(() => {}) } });
const miscountingDirectory = directory.provide({
  actions: {
    strikeHome: directoryRecipes.action<'forget'>(({ homes }, { block }) => void homes.delete(block)),
  },
});

const slips: Record<Exclude<keyof typeof claims, 'results'>, [Machines, object?]> = {
  oneOriginal: [{ directory: forgetfulDirectory }],
  neverBoth: [guards({ isRemote: yes })],
  noOrphan: [guards({ hasReplicas: no })],
  mappedAlone: [guards({ mappingForbids: no })],
  freshReads: [without('writeOriginal')],
  noneWhileTight: [without('stopReplicating'), { tight: 3 }],
  replicasFirst: [guards({ replicaIsDue: no }), long],
  writtenAlone: [guards({ mustRecall: no })],
  writesKept: [guards({ isDirty: no })],
  diskSpared: [guards({ overwritesPage: no })],
  servedNearby: [guards({ replicaServes: no }), long],
  locksHold: [guards({ isLocked: no }), { calls: ['read'], squeezes: [], blocks: 1 }],
  earned: [without('countAccess'), { threshold: 2 }],
  copiesKept: [guards({ hasFreeFrame: no })],
  recalledForCause: [
    guards({
      mustRecall: guard<'access'>(
        ({ originals }, { block }) => originals.pages.get(block)!.holders.length > 0,
      ),
    }),
  ],
  idleCopies: [without('noteInvitation'), { replicateWhenIdle: true }],
  swaps: [guards({ swapsRoles: no }), { swapRoles: true }],
  holdings: [without('dropReplica')],
  applications: [guards({ applicationsDiffer: no })],
  reclaimsOnNeed: [guards({ hasColdOriginal: no })],
  originalsInTurn: [guards({ replicaIsDue: yes }), long],
  coldestReplica: [without('decayReplicas'), long],
  coldestOriginal: [without('touchOriginal'), long],
  checksOnTime: [actions({ awaitCheck: lateCheck })],
  placement: [{ directory: miscountingDirectory }],
  programs: [{ thread: hastyThread }],
  scheduled: [{ thread: fixedThread }, { migration: true }],
  costs: [actions({ answerAfterCopying: memory.implementations.actions.answer })],
};

describe('the reference model', () => {
  it.each(Object.entries(slips))('refutes its claim %s', (key, [machines, settings]) => {
    const claim = claims[key as keyof typeof claims];
    const spec = numaSpec({ machines, properties: (all) => all.filter(({ name }) => name === claim) });
    expect(() => {
      for (let seed = 1; seed <= 10; seed++)
        simulate(systemOf(spec, { ...busy, ...settings } as object, seed), { seed });
    }).toThrow(`"${claim}" is violated`);
  });

  it('notices a check that never comes', () => {
    const settings = {
      nodes: 1,
      frames: 1,
      blocks: 1,
      threads: 1,
      requests: 1,
      squeezes: [],
      reserve: 0,
      tight: 1,
    };
    expect(() => assertHolds(numaSpec({ machines: without('awaitCheck') }), { settings, runs: 1 })).toThrow(
      'replication stops and resumes with free memory',
    );
  });

  it("passes a user's own placement and threshold", () => {
    const reachesThreshold = guard<'access'>(
      ({ originals }, { block, takesReplicas }) =>
        takesReplicas && originals.pages.get(block)?.list === 'active',
    );
    const spec = numaSpec({ machines: guards({ reachesThreshold }), policy: () => 1 });
    for (const seed of [1, 2, 3]) {
      const { metrics } = simulate(systemOf(spec, { ...busy, calls: ['read'] }, seed), { seed });
      expect(metrics.total('replicasMade')).toBeGreaterThan(0);
    }
  });

  it('allows late checks to a memory that a timeline slows', () => {
    const timeline = [{ at: '0', do: 'slow n0 3' }];
    const settings = {
      workload: 'loop',
      megabytes: 0.02,
      frames: 4,
      tightBelow: 0.5,
      checkPeriod: '1ms',
    } as const;
    expect(
      runScenario(numaScenario(), { ...settings, timeline, invariants: true }).tightRatio,
    ).toBeGreaterThan(0);
  });

  it('has every name that a search judges', () => {
    const light = numaProperties({ replicasPerOriginal: 2, replicateMapped: false });
    expect(systemOf(numaSpec(), { model: true }).properties!.map(({ name }) => name)).toEqual(
      expect.arrayContaining(light.map(({ name }) => name)),
    );
  });
});
