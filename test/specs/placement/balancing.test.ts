import { describe, expect, test } from 'vitest';
import { bal, balRecipes, placementScenario } from '../../../specs/placement/index.ts';
import { strategies } from '../../../specs/placement/parameters.ts';
import { estimate, runScenario, Simulation, systemOf } from '../../../src/index.ts';
import { timelineOf } from '../../support/timeline.ts';
import { notesOf, play } from './script.ts';

const placement = placementScenario();

test('without balancing, mean response is X̄/(1 − ρ)', () => {
  const settings = {
    machines: 1,
    utilization: 0.5,
    meanDemand: '2s',
    duration: '5h',
    broadcastPeriod: '1h',
  };
  const runs = Array.from({ length: 10 }, (_, seed) => runScenario(placement, settings, { seed }));
  const { mean, halfWidth } = estimate(runs.map((run) => run.meanResponseSeconds!));
  expect(Math.abs(mean - 4)).toBeLessThan(halfWidth);
  expect(halfWidth).toBeLessThan(0.6);
}, 60_000);

test.each(strategies)('%s spends exactly the CPU time demanded, alike on both executors', (strategy) => {
  const settings = {
    strategy,
    duration: '5m',
    meanDemand: '10s',
    hog: '10s',
    utilization: 0.9,
    tiedShare: 0.2,
    machines: 3,
    idleMachines: 1,
    invariants: true,
  };
  const result = runScenario(placement, settings);
  expect(result.cpuSeconds).toBeCloseTo(result.demandSeconds, 3);
  expect(result.unfinishedProcesses).toBe(0);
  expect(runScenario(placement, settings, { executor: 'reference' })).toEqual(result);
});

test('the fast executor plans every machine', () => {
  expect(new Simulation(systemOf(placement)).unplanned.size).toBe(0);
});

test('the invariants hold through loss, duplication and crashes', () => {
  const timeline = timelineOf([
    '0s loss 0.2',
    '0s duplication 0.2',
    '0s reorder 8s',
    '100s crash m1',
    '130s crash server',
    '200s restart m1',
    '260s restart server',
  ]);
  const settings = {
    strategy: 'both',
    duration: '10m',
    meanDemand: '10s',
    hog: '5s',
    checkpointEvery: '20s',
    utilization: 0.9,
    invariants: true,
    timeline,
  } as const;
  const result = runScenario(placement, settings);
  expect(result.unfinishedProcesses).toBe(0);
  expect(
    Math.min(result.migrations, result.remoteStarts, result.checkpoints, result.revivals),
  ).toBeGreaterThan(0);
});

describe('lsh', () => {
  const initial = { strategy: 'initial' } as const;

  test('goes elsewhere only when the load there is lower by one', () => {
    const starts = notesOf('started', 'm0 900s; m1 900s; m0 1s at 20s; m0 1s at 400s', [], initial);
    expect(starts.slice(2)).toMatchObject([
      { host: 'm0', at: 20.2 },
      { host: 'm2', at: 403 },
    ]);
  });

  test('herds processes onto one machine while loads are stale', () => {
    const burst = Array.from({ length: 8 }, (_, index) => `m0 900s at ${400 + 20 * index}s`);
    const targets = (broadcastPeriod: string) => {
      const processes = ['m0 5000s', 'm0 5000s', 'm0 5000s', 'm1 5000s', ...burst].join(';');
      return new Set(
        notesOf('handedOver', processes, [], { ...initial, broadcastPeriod }).map(({ to }) => to),
      );
    };
    expect(targets('1s')).toEqual(new Set(['m1', 'm2']));
    expect(targets('1000s')).toEqual(new Set(['m2']));
  });

  test('passes over a machine that did not answer', () => {
    const starts = notesOf('started', 'm0 900s; m0 1s at 400s; m0 1s at 420s', ['1s crash m1'], {
      ...initial,
      machines: 2,
    });
    expect(starts.slice(1)).toMatchObject([
      { host: 'm0', at: 405.2 },
      { host: 'm0', at: 420.2 },
    ]);
  });
});

describe('bal', () => {
  const pair = 'm0 300s; m0 300s';

  test('moves one hog a turn, the second on an average that lags', () => {
    expect(notesOf('frozen', pair, [], { strategy: 'migration' })).toMatchObject([
      { pid: 1, at: 60 },
      { pid: 2, at: 120 },
    ]);
  });

  test('leaves a lone hog, until company comes', () => {
    expect(notesOf('frozen', 'm0 900s; m0 200s at 500s pipe', [], { strategy: 'migration' })).toMatchObject([
      { pid: 1, at: 540 },
    ]);
  });

  test('under high-load, waits for a load above 3', () => {
    expect(play(pair, [], { strategy: 'high-load' }).migrations).toBe(0);
    expect(play(`${pair}; ${pair}`, [], { strategy: 'high-load' }).migrations).toBeGreaterThan(0);
  });

  test('takes a guard of your own', () => {
    const timid = bal.provide({
      guards: { isWorthMoving: balRecipes.guard<'advice'>((_, { load }) => load > 5) },
    });
    expect(
      runScenario(placementScenario({ machines: { bal: timid } }), { strategy: 'migration', processes: pair })
        .migrations,
    ).toBe(0);
  });
});

test('one shared table of loads decides as well as a table on each machine', () => {
  const meanWith = (loadTables: 'own' | 'shared') =>
    runScenario(placement, { strategy: 'both', machines: 2, idleMachines: 1, duration: '1h', loadTables })
      .meanResponseSeconds;
  expect(meanWith('shared')).toBe(meanWith('own'));
});

test.each([
  ['none', 1.1, true],
  ['initial', 1.1, false],
  ['initial', 1.5, true],
  ['migration', 1.35, true],
] as const)('%s at a utilisation of %d: unstable is %s', (strategy, utilization, unstable) => {
  const result = runScenario(placement, { strategy, utilization, duration: '20m', hog: '60s' });
  expect([!result.stable, result.meanResponseSeconds === null, result.largeSlowdown === null]).toEqual([
    unstable,
    unstable,
    unstable,
  ]);
});

test('migration is unstable, however short the run, if the work that it cannot move is 100% or more', () => {
  const isStable = (settings: object) =>
    runScenario(placement, { strategy: 'migration', duration: '1us', ...settings }).stable;
  // 76.5% of the work is done before a process becomes a hog.
  expect([1.3, 1.32].map((utilization) => isStable({ utilization }))).toEqual([true, false]);
  expect([0.7, 0.9].map((tiedShare) => isStable({ utilization: 1.05, tiedShare }))).toEqual([true, false]);
});

test('a backlog that grows shows that bal sheds too little', () => {
  const settings = { strategy: 'migration', utilization: 1.35, hog: '1s', balancePeriod: '1d' } as const;
  expect(runScenario(placement, { ...settings, duration: '20m' }).stable).toBe(false);
});

test('processes are classed by demand, with their slowdowns', () => {
  expect(play('m0 1s; m0 16s; m1 17s')).toMatchObject({
    smallResponseSeconds: 2,
    smallSlowdown: 2,
    mediumResponseSeconds: 17,
    mediumSlowdown: 17 / 16,
    largeResponseSeconds: 17,
    largeSlowdown: 1,
  });
});

test.each([
  [{ machines: 2, idleMachines: 2 }, 'must be fewer than machines'],
  [{ processes: 'm9 1s' }, 'there is no machine "m9"'],
  [{ processes: 'm0 1s sockets' }, 'write MACHINE DEMAND'],
  [{ processes: 'm0 1s', trace: 'log.swf' }, 'not both'],
  [{ machines: 1001, loadTables: 'own' as const }, 'up to 1000 machines'],
  [{ timeline: timelineOf(['1s slow m0.cpu 2']) }, 'cannot be slowed'],
])('refuses %j', (settings, message) => {
  expect(() => runScenario(placement, settings)).toThrow(message);
});

test('the picture shows a hog and a dump', () => {
  const system = systemOf(placement, { strategy: 'migration', machines: 2, processes: 'm0 300s; m0 300s' });
  const simulation = new Simulation(system);
  while (simulation.nowMicros < 61.8e6) simulation.step();
  const tones = system.picture!(simulation.world).panels.map(({ host, groups }) => [
    host,
    groups?.[0]?.cells.map(({ tone }) => tone).sort(),
  ]);
  expect(Object.fromEntries(tones)).toMatchObject({ m0: ['orange', 'purple'], m1: [], server: ['purple'] });
});
