import { describe, expect, test } from 'vitest';
import { copy, fileCachingScenario, fileCachingSpec, strategies } from '../../../specs/file-caching/index.ts';
import { costsFrom, writeCosts } from '../../../specs/file-caching/experiments/cost-model.ts';
import { graphOf, parseEdges } from '../../../specs/file-caching/topology.ts';
import { InputError, runScenario, simulate, Simulation, systemOf } from '../../../src/index.ts';

const fileCaching = fileCachingScenario();

const run = (settings, options?) => runScenario(fileCaching, { duration: '1m', ...settings }, options);

/** The response times in milliseconds of scripted processes, started one after another on an idle system. */
function timesOf(topology, processes, machines?) {
  const simulation = new Simulation(systemOf(fileCachingSpec(), { topology, processes, machines }));
  const times = [];
  const due = () => simulation.pending().find(({ event }) => event.type !== 'arrive');
  simulation.step();
  for (const [machine] of processes.matchAll(/m\d/g)) {
    const { id } = simulation.pending().find(({ to }) => to === `${machine}.arrivals`)!;
    const { atMicros: start } = simulation.step({ kind: 'deliver', id });
    for (let next = due(); next; next = due()) {
      const { notes, atMicros } = simulation.step({ kind: 'deliver', id: next.id });
      if (notes.some(({ note }) => note.type === 'processEnded')) times.push((atMicros - start) / 1000);
    }
  }
  return times;
}

describe('costs', () => {
  const [trip, disk] = [2 * (20 + 1), 20];

  test('without a cache, an open and a read take one round trip and a write two', () => {
    expect(timesOf('line', 'm0 r0; m1 flush r0; m2 flush w0')).toEqual([
      disk,
      2 * trip + disk,
      3 * 2 * trip + disk,
    ]);
  });

  test('a block that passed through a cache is served from there', () => {
    const times = timesOf('line', 'm1 cache; m2 flush r0; m2 flush r0; m1 cache r0');
    expect(times).toEqual([2 * trip, 4 * trip + disk, 3 * trip + disk, trip + disk]);
  });

  test('a write to two caches on a fully connected network takes two round trips, as to one', () => {
    // The second answer waits 1 ms in the network queue.
    expect(timesOf('full', 'm1 cache; m2 cache; m0 w0').at(-1)).toBe(2 * trip + disk + 2);
  });

  test.each([[[]], [[1]], [[2]], [[1, 4]], [[1, 2, 3, 4]]])(
    'on a ring with caches on %j, a process takes what the cost model says',
    (caches) => {
      const [ring, machines] = [graphOf('ring', 5), [0, 1, 2, 3, 4]];
      const script = [
        ...caches.map((machine) => `m${machine} cache`),
        ...machines.map((machine) => `m${machine} ${caches.includes(machine) ? 'cache' : 'flush'} w0 r0`),
      ];
      const times = timesOf('ring', script.join('; '), 5).slice(caches.length);
      for (const machine of machines) {
        const { read, write } = costsFrom(ring, machine, caches, writeCosts.slowest);
        const queueing = times[machine] - ((ring.path(machine, 0).length + write + read) * trip + 2 * disk);
        // Messages that arrive together wait 1 ms each in a network queue.
        expect(queueing).toBeGreaterThanOrEqual(0);
        expect(queueing).toBeLessThanOrEqual(4);
      }
    },
  );

  test('a broadcast takes one frame to reach all copies', () => {
    const frames = (topology) => {
      const settings = {
        topology,
        strategy: 'always',
        ratio: 0,
        files: 1,
        interarrival: '20s',
        duration: '10m',
        warmup: '3m',
      };
      const { metrics } = simulate(systemOf(fileCaching, settings));
      const openAndClose = 3 * 0.8 * metrics.distribution('responseMicros').count;
      return (metrics.total('link.bytes') - openAndClose) / metrics.total('writes');
    };
    expect(frames('ethernet')).toBeCloseTo(5 * 4, 0);
    expect(frames('ethernet-broadcast')).toBeCloseTo(3 + 2 * 4, 0);
  });

  test('a lone server with one access a process is an M/D/1 queue', () => {
    const { meanResponseSeconds } = run({
      machines: 1,
      accesses: 1,
      interarrival: '40ms',
      duration: '10m',
      concurrency: 32,
    });
    expect(meanResponseSeconds).toBeCloseTo(0.02 * (1 + 0.5 / (2 * (1 - 0.5))), 3);
  });
});

describe('strategies', () => {
  test('the rule caches above m + n, flushes below, and changes nothing at equality', () => {
    const decide = (ratio, cached) => strategies.adaptive({ ratio, cached, users: 2, estimatedRatio: 0 });
    expect([decide(3, false), decide(1, true), decide(2, false), decide(2, true)]).toEqual([
      true,
      false,
      false,
      true,
    ]);
  });

  test('never makes no cache, and always makes one for each file and client', () => {
    expect(run({ strategy: 'never' })).toMatchObject({ cachesCreated: 0, cacheHits: 0 });
    expect(run({ strategy: 'always', files: 2 })).toMatchObject({ cachesCreated: 8, cachesFlushed: 0 });
  });

  test('each file follows its own ratio', () => {
    const { world } = simulate(systemOf(fileCaching, { files: 2, ratio: [0, 9], duration: '1m' }));
    const cached = world.all(copy).filter(({ state }) => state === 'cached');
    expect(cached.map(({ address }) => address)).toEqual(['m1.f1', 'm2.f1', 'm3.f1', 'm4.f1']);
  });

  test('estimates follow a ratio that drifts', () => {
    const cycle = [
      { lasts: '1m', ratio: 20 },
      { lasts: '2m', ratio: 0.1 },
    ];
    const cachesAt = (duration) => {
      const { cachesCreated, cachesFlushed } = run({ strategy: 'estimated', files: 1, cycle, duration });
      return cachesCreated - cachesFlushed;
    };
    expect(cachesAt('1m')).toBe(4);
    expect(cachesAt('3m')).toBeLessThanOrEqual(1);
  });

  test('a strategy of your own replaces the named one', () => {
    const mine = fileCachingScenario({ policy: () => false });
    expect(runScenario(mine, { duration: '1m' }).digest).toBe(run({ strategy: 'never' }).digest);
  });
});

describe('runs', () => {
  test.each(['ring', 'tree', 'ethernet-broadcast'])('both executors agree on %s', (topology) => {
    const settings = { topology, ratio: 2, blocks: 3, duration: '3s', interarrival: '1s' };
    expect(run(settings, { executor: 'reference' })).toEqual(run(settings));
    expect(new Simulation(systemOf(fileCaching, settings)).unplanned.size).toBe(0);
  });

  test('the invariants hold on a graph with crowded blocks and reordered messages', () => {
    const timeline = [{ at: '1s', do: 'reorder 30ms' }];
    const graph = { topology: 'graph', edges: '0-1 1-2 2-3 1-3 3-4' };
    const result = run({ ...graph, ratio: 2, files: 1, blocks: 8, invariants: true, timeline });
    for (const key of ['lockWaits', 'interceptedReads', 'blocksCachedEnRoute', 'cachesFlushed'])
      expect(result[key], key).toBeGreaterThan(0);
  });

  test('an overloaded network has no mean', () => {
    expect(
      run({ topology: 'ethernet', delay: '20ms', strategy: 'always', ratio: 1, duration: '5m' }),
    ).toMatchObject({
      stable: false,
      meanResponseSeconds: null,
      bottleneck: 'ethernet',
    });
  });

  test('processes stall when the server crashes, and the run is unstable', () => {
    const timeline = [{ at: '10s', do: 'crash m0' }];
    expect(run({ timeline })).toMatchObject({ stable: false, unfinishedProcesses: 4 * 8 });
  });

  test('the picture accounts for every block, and joins the machines as the network does', () => {
    const simulation = simulate(
      systemOf(fileCaching, { topology: 'tree', machines: 3, files: 1, duration: '20s' }),
    );
    const { panels, edges } = simulation.system.picture!(simulation.world);
    expect(edges).toEqual([
      { from: 'm0', to: 'm1' },
      { from: 'm0', to: 'm2' },
    ]);
    const { label, cells } = panels[1].groups![0];
    expect(label).toBe('f0 cached');
    expect(cells.reduce((sum, { count }) => sum + count!, 0)).toBe(100);
  });

  test.each([
    [{ topology: 'graph' }, 'topology=graph and edges go together'],
    [{ topology: 'graph', edges: '0-1 2-3 3-4' }, 'm2 of the 5 machines has no path'],
    [{ topology: 'graph', edges: '0-7' }, 'needs machines to be at least 8'],
    [{ topology: 'graph', edges: '0+1' }, 'is not a link'],
    [{ ratio: [1, 2] }, 'the list has 2 ratios, but files is 5'],
    [{ machineRatios: [1] }, 'but machines is 5'],
    [{ ratio: -1 }, 'ratio'],
    [{ warmup: '2h' }, 'warmup must be shorter'],
  ])('refuses %j', (settings, message) => {
    expect(() => run(settings)).toThrow(InputError);
    expect(() => run(settings)).toThrow(message);
  });
});

test('messages take shortest paths', () => {
  expect(graphOf('ring', 5).path(3, 0)).toEqual([4, 0]);
  expect(graphOf('tree', 7).path(3, 6)).toEqual([1, 0, 2, 6]);
  expect(graphOf('full', 5).path(3, 1)).toEqual([1]);
  expect(graphOf('graph', 4, parseEdges('m0-m1,1-2 2-3 3-1')).path(0, 3)).toEqual([1, 3]);
});
