import { expect, test } from 'vitest';
import {
  clusterResult,
  depthPolicy,
  gmsCluster,
  gmsProperties,
  gmsPolicy,
  gmsScenario,
  gmsSpec,
  hintsPolicy,
  nChancePolicy,
  node,
  script,
  withQuota,
} from '../../../specs/gms/index.ts';
import { pageName } from '../../../actors/gms/pages.ts';
import { assertHolds, check, runScenario, simulate, Simulation, systemOf } from '../../../src/index.ts';

const choices = [
  { policy: 'n-chance' },
  { policy: 'hints' },
  { policy: 'balanced', b: 0 },
  { policy: 'balanced', b: 'tuned', balancing: { ages: 'piggyback', x: 2, period: '5ms', service: '2ms' } },
  { policy: 'depth', depth: 0.5 },
  { policy: 'naive' },
  { policy: 'gms', quota: 1 },
];

test.each(choices)('generated runs hold under %j', (settings) => {
  expect(assertHolds(gmsSpec(), { runs: 10, settings }).steps).toBeGreaterThan(500);
});

test.each(choices.slice(0, 2))('every state holds under %j', (choice) => {
  const nodes = [{ frames: 1, script: 'r0 r1 r0' }, { frames: 1 }, { frames: 1 }];
  expect(assertHolds(gmsSpec(), { exhaustive: true, settings: { ...choice, nodes } }).states).toBeGreaterThan(
    20,
  );
});

test.each(choices)('both executors agree under %j', (settings) => {
  const workload = { kind: 'zipf', pages: 16, references: 20 };
  const system = systemOf(gmsScenario(), { ...settings, workload, frames: 3, idle: '2x3' });
  const fast = simulate(system);
  expect([...fast.unplanned]).toEqual([]);
  expect(fast.digest).toBe(simulate(system, { executor: 'reference' }).digest);
});

/** The global pages of each node, once the scripts have run. */
function globalPages(policy, nodes) {
  const cluster = gmsCluster({ policy, nodes, hardware: 'untimed', fileServerFrames: 0 });
  const { world } = simulate({ ...cluster, properties: gmsProperties({ policy }) });
  return world
    .all(node)
    .map(({ context }) =>
      [...context.global.frames.keys()].map((page) => pageName(context.settings.peers, page)).sort(),
    );
}

const run = (settings) =>
  runScenario(gmsScenario(), {
    workload: { kind: 'zipf', pages: 120, references: 600 },
    frames: 20,
    ...settings,
  });

test('depth 0 is global LRU', () => {
  const { diskFaults, globalHits } = run({ policy: 'global-lru', idle: '2x20' });
  expect(run({ policy: 'depth', depth: 0, idle: '2x20' })).toMatchObject({ diskFaults, globalHits });
});

test.each([
  [0, ['n0:1', 'n0:2', 'n0:3']],
  [0.5, ['n0:0', 'n0:2', 'n0:3']],
  [1, ['n0:0', 'n0:1', 'n0:3']],
])('depth %d leaves %j', (depth, left) => {
  const nodes = [
    { frames: 1, workload: script('r0 r1 r2 r3 r4'), referenceMicros: 1000 },
    { frames: 2 },
    { frames: 1 },
  ];
  expect(globalPages(depthPolicy(depth), nodes).flat().sort()).toEqual(left);
});

test('naive balancing gives each idle node a putpage in turn, whatever its size', () => {
  const { nodes } = run({
    policy: 'naive',
    workload: { kind: 'sequential', pages: 80 },
    idle: '1x2,2x90',
    compute: '1ms',
  });
  expect(nodes.map(({ served }) => served)).toEqual([0, 20, 20, 20]);
});

test('n-chance forwards a page N times, and no more', () => {
  const mostHops = (chances) => {
    const nodes = [6, 30].map((pages) => ({ frames: 4, workload: { kind: 'sequential', pages } }));
    const simulation = new Simulation(systemOf(gmsScenario(), { policy: 'n-chance', chances, nodes }));
    let most = 0;
    simulation.messages$.subscribe(
      ({ event }) => (most = Math.max(most, event.type === 'putpage' ? event.hops : 0)),
    );
    simulation.run();
    return most;
  };
  expect([0, 1, 2].map(mostHops)).toEqual([0, 1, 2]);
});

test('n-chance makes an arriving page the youngest, and replaces a recirculating page before one in use', () => {
  const client = { frames: 1, workload: script('r0 r1 r2 r3') };
  const inUse = { frames: 3, residentAges: [0] };
  expect(globalPages(nChancePolicy(), [client, inUse])[1]).toEqual(['n0:1', 'n0:2']);
  expect(globalPages(nChancePolicy(), [client, { ...inUse, residentAges: [60e6] }])[1]).toHaveLength(3);

  const cluster = gmsCluster({
    policy: nChancePolicy(),
    nodes: [{ frames: 1, residentAges: [60e6], workload: script('r0') }, { frames: 1 }],
  });
  const [frame] = simulate(cluster).world.actor('n1', node).context.global.frames.values();
  expect(frame.usedAt).toBeGreaterThan(0);
});

test('n-chance replaces a duplicate before an older page', () => {
  const nodes = [
    { frames: 7, workload: script('R0 r0 r1 r2 r3 r4 R0 r5') },
    { frames: 4, workload: script('r0 r1 R0') },
  ];
  const cluster = gmsCluster({ policy: nChancePolicy(), nodes, hardware: 'untimed', fileServerFrames: 0 });
  const { context } = simulate(cluster).world.actor('n1', node);
  expect([...context.local.frames.keys()].map((page) => pageName(context.settings.peers, page))).toEqual([
    'n1:0',
    'n1:1',
  ]);
});

test('hints try each server once, and then follow the oldest page', () => {
  const server = (ageMicros) => ({ frames: 6, residentAges: Array(6).fill(ageMicros) });
  const nodes = [
    { frames: 1, workload: script('r0 r1 r2 r3 r4 r5 r6') },
    server(10e6),
    server(90e6),
    server(20e6),
  ];
  expect(globalPages(hintsPolicy, nodes).map((pages) => pages.length)).toEqual([0, 1, 4, 1]);
});

test("a quota keeps a scan from flushing another node's pages", () => {
  const nodes = [
    { frames: 10, workload: { kind: 'uniform', pages: 60, references: 800 } },
    { frames: 10, workload: { kind: 'sequential', pages: 600 } },
  ];
  const faults = (quota) =>
    runScenario(gmsScenario(), { policy: 'global-lru', nodes, idle: '1x104', quota, compute: '5ms' }).nodes[0]
      .diskFaults;
  expect(faults(52)).toBe(60);
  expect(faults(undefined)).toBeGreaterThan(90);
});

test('a policy that ignores its quota is caught', () => {
  const policy = { ...withQuota(gmsPolicy, 1), place: gmsPolicy.place };
  const settings = { nodes: [{ frames: 1, script: 'r0 r1 r2 r3' }, { frames: 3 }] };
  expect(check(gmsSpec({ policy, settings })).failure.property).toBe(
    'no node takes more global memory than its quota',
  );
});

test('a victim that the node does not hold is an error that names the policy', () => {
  const policy = { ...nChancePolicy(), name: 'mine', victim: () => 999 };
  expect(() => globalPages(policy, [{ frames: 1, workload: script('r0 r1 r2 r3') }, { frames: 1 }])).toThrow(
    /policy mine/,
  );
});

test('nodes change class, and a local job has the slowdown that a run without the client shows', () => {
  const nodes = [
    { frames: 2, workload: script('r0 r1 r2 r3 r0 r1 r2 r3') },
    { frames: 8, workload: script('r0'), referenceMicros: 1e6 },
    { frames: 1 },
  ];
  const policy = {
    name: 'to n1',
    epochs: false,
    place: (_eviction, io) => (io.self === 'n0' ? 'n1' : undefined),
  };
  const simulation = simulate(gmsCluster({ policy, nodes }));
  const { nodes: results, localSlowdown } = clusterResult(simulation);
  const [client, server, idle] = results;
  expect(results.map((each) => each.class)).toEqual(['global', 'local', 'idle']);
  expect(Math.min(client.localSeconds, client.globalSeconds, client.idleSeconds)).toBeGreaterThan(0);
  expect(client.localSeconds + client.globalSeconds).toBeCloseTo(client.runSeconds, 9);
  expect(idle).toMatchObject({ slowdown: null, served: 0, idleSeconds: simulation.nowMicros / 1e6 });

  const alone = clusterResult(simulate(gmsCluster({ policy, nodes: nodes.with(0, { frames: 2 }) })));
  expect(alone.localSlowdown).toBe(1);
  expect(localSlowdown).toBeGreaterThan(1);
  expect(localSlowdown).toBeCloseTo(server.runSeconds / alone.runSeconds, 9);
});
