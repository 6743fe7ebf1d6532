import fc from 'fast-check';
import { expect, test } from 'vitest';
import { setup } from 'xstate';
import { select } from '../../../actors/gms/policies/balanced/frequencies.ts';
import { claims } from '../../../actors/gms/policies/balanced/invariants.ts';
import { placementFollowsWeights } from '../../../specs/gms/properties/noted/epochs.ts';
import { balancedPolicy, gmsScenario, gmsSpec } from '../../../specs/gms/index.ts';
import { cases } from '../../../specs/gms/experiments/load-balancing/cases.ts';
import { cutProgram, workloadPages } from '../../../specs/gms/experiments/load-balancing/clients.ts';
import { replicate } from '../../../specs/gms/experiments/load-balancing/study.ts';
import { actor, check, recipes, runScenario, simulate, Simulation, systemOf } from '../../../src/index.ts';

const share = fc.nat(20).map((twentieths) => twentieths / 20);
const weight = fc.oneof(fc.constant(0), fc.nat(100));
const situations = fc.record({
  b: fc.oneof(fc.constant(0), share),
  intervalMicros: fc.oneof(fc.integer({ min: 50, max: 20_000 }), fc.constant(Infinity)),
  serviceMicros: fc.constant(194),
  servers: fc.array(
    fc.record({
      ageWeight: weight,
      replaceable: weight,
      limit: share,
      clients: fc.integer({ min: 1, max: 12 }),
      unused: share,
    }),
    { minLength: 1, maxLength: 6 },
  ),
});

const holds = (name, selector) =>
  !fc.check(
    fc.property(situations, (situation) => claims[name]({ ...situation, ...selector(situation) }) === true),
    { seed: 1, numRuns: 500, endOnFailure: true },
  ).failed;

const broken = {
  'b = 0 is GMS while no bound binds': (situation) => select({ ...situation, b: 1 - situation.b }),
  'frequencies keep to their bounds': (situation) => select({ ...situation, intervalMicros: Infinity }),
  'a client always gets its fair share': (situation) =>
    select({ ...situation, servers: situation.servers.map((server) => ({ ...server, limit: 0 })) }),
};

test.each(Object.keys(claims))('%s, and a broken selection is caught', (name) => {
  expect(holds(name, select)).toBe(true);
  expect(holds(name, broken[name])).toBe(false);
});

test('the checker judges every choice by those claims', () => {
  const sound = balancedPolicy();
  const place = (eviction, io, node) => {
    const note = (made) => io.note({ ...made, withheld: 0.5 });
    return sound.place(eviction, Object.create(io, { note: { value: note } }), node);
  };
  const settings = { nodes: [{ frames: 1, script: 'r0 r1' }, { frames: 3 }] };
  expect(check(gmsSpec({ policy: { ...sound, place }, settings })).failure.property).toBe(
    'frequencies keep to their bounds',
  );
});

test('a bound server is held, and the rest is shared by renormalised weights', () => {
  const idle = { limit: 1, clients: 2, unused: 0 };
  const local = { ageWeight: 6, replaceable: 200, limit: 0.1, clients: 2, unused: 0 };
  const others = [
    { ...idle, ageWeight: 3, replaceable: 100 },
    { ...idle, ageWeight: 1, replaceable: 100 },
  ];
  const frequencies = (servers) => select({ b: 0.5, intervalMicros: 800, serviceMicros: 200, servers });
  const near = (values) => values.map((value) => expect.closeTo(value, 9));
  expect(frequencies([local, ...others]).frequencies).toEqual(near([0.2, 0.5, 0.3]));
  expect(frequencies([{ ...local, unused: 0.025 }, ...others]).frequencies).toEqual(
    near([0.3, 0.4375, 0.2625]),
  );
  expect(frequencies([local])).toEqual({ frequencies: near([0.2]), withheld: expect.closeTo(0.8, 9) });
});

test('with b = 0 and no bound, a run places its pages as GMS does', () => {
  const settings = { workload: { kind: 'zipf', pages: 120, references: 800 }, frames: 20, idle: '4x4,1x50' };
  const placements = (b) => () =>
    simulate({
      ...systemOf(gmsScenario(), { ...settings, policy: 'balanced', b }),
      properties: [placementFollowsWeights],
    });
  expect(placements(0)).not.toThrow();
  expect(placements(1)).toThrow(/whose weight is 0/);
});

const nodes = [
  { frames: 4, count: 3, workload: { kind: 'uniform', pages: 24, references: 500 } },
  { frames: 100, workload: { kind: 'loop', pages: 2, references: 1500 } },
];
const crowded = {
  nodes,
  compute: '1ms',
  tuning: { quantum: '10ms' },
  balancing: { period: '50ms', localLimit: 0.05 },
};

test('the bound protects a local job', () => {
  const slowdown = (policy) => runScenario(gmsScenario(), { ...crowded, policy }).localSlowdown;
  expect(slowdown('gms')).toBeGreaterThan(1.15);
  // The bound counts S for each request, and reacts a period late.
  expect(slowdown('balanced')).toBeLessThan(1.08);
});

test('daemons follow their nodes from class to class, and count clients and requests', () => {
  const simulation = new Simulation(
    systemOf(gmsScenario(), { ...crowded, policy: 'balanced', balancing: { period: '50ms', localLimit: 1 } }),
  );
  const classes = { n0: [], n3: [] };
  let knowledge;
  while (!simulation.advance(20).finished) {
    for (const [host, seen] of Object.entries(classes)) {
      const { state } = simulation.world.actor(`${host}/daemon`);
      if (seen.at(-1) !== state) seen.push(state);
    }
    if (simulation.nowMicros > 1e6)
      knowledge ??= structuredClone(simulation.world.actor('n0').context.policyState);
  }
  expect(classes.n0).toEqual(['local', 'global.holding', 'idle']);
  expect(classes.n3[0]).toBe('local');
  expect(knowledge.servers.get('n3').clients).toBe(3);
  // A getpage and a putpage for each fault, and a fault for each 1.2 ms of work and about 1.3 ms of waiting.
  expect(knowledge.own.intervalMicros).toBeGreaterThan(900);
  expect(knowledge.own.intervalMicros).toBeLessThan(1600);
});

test.each([0, 1])('tuning climbs to a best b of %d', (best) => {
  const policy = balancedPolicy({ tune: true });
  const fakeNode = setup({
    actions: {
      answer: recipes().action((context, { hint }, io) => {
        if (hint.kind === 'estimates') context.rates.push(hint.b);
        if (hint.kind !== 'sample') return;
        const evictions = 100 - 40 * Math.abs((context.rates.at(-1) ?? 0.5) - best);
        const rest = {
          requests: 1,
          served: 0,
          clients: [],
          frames: 1,
          idlePages: 0,
          oldUse: 0,
          view: 0,
          others: [],
        };
        io.send(io.sender, { type: 'sample', nodeClass: 'global', evictions, ...rest });
      }),
    },
  }).createMachine({ id: 'fake', context: () => ({ rates: [] }), on: { hint: { actions: 'answer' } } });
  const actors = {
    n0: actor(fakeNode),
    'n0/daemon': actor(policy.daemon, { host: 'n0', input: { host: 'n0' } }),
  };
  const { rates } = simulate({ actors, durationMicros: 20e6 }).world.actor('n0').context;
  expect(Math.max(...rates.slice(-20).map((b) => Math.abs(b - best)))).toBeLessThanOrEqual(0.25);
});

test('the study cuts a program to its misses, and compares every policy on it', () => {
  const loop = Array.from({ length: 300 }, (_, page) => 10 * page);
  expect(
    cutProgram(
      loop.flatMap((page) => [page, page]),
      700,
      1,
    ),
  ).toMatchObject({ footprint: 300, misses: 700 });
  const skewed = cases.find(({ id }) => id === 'skewed-memory');
  const runs = replicate({ ...skewed, clients: 1 }, cutProgram(workloadPages(undefined, 1), 250, 1), 1);
  expect(runs.size).toBe(10);
  expect(runs.get('n-chance').diskFaults).toBeGreaterThan(runs.get('b = 0').diskFaults);
  expect(runs.get('n-chance').seconds).toBeGreaterThan(runs.get('b = 0').seconds);
});
