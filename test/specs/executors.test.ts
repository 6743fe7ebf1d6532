import fc from 'fast-check';
import { expect, test } from 'vitest';
import { catalog } from '../../specs/catalog.ts';
import { Simulation, systemOf } from '../../src/index.ts';

/** Small memories, since the reference executor copies a node's whole page table at each change. */
const small = {
  gms: { workload: { kind: 'zipf', pages: 40, references: 500, writeRatio: 0.2 }, frames: 6, idle: '2x8' },
  'gms-epochs': { epochPages: 100, epochs: 2 },
};

function logOf(system, seed, executor) {
  const simulation = new Simulation(system, { seed, executor });
  const log = [];
  simulation.messages$.subscribe((delivery) => log.push(delivery));
  simulation.advance(400);
  return {
    log,
    digest: simulation.digest,
    contexts: simulation.world.actors.map(({ context }) => context),
    unplanned: [...simulation.unplanned],
  };
}

const shipped = ['scenarios', 'specs'].flatMap((shelf) =>
  Object.keys(catalog[shelf]).map((name) => [shelf, name]),
);

test.each(shipped)('both executors give the same log for %s.%s', async (shelf, name) => {
  const scenario = await catalog[shelf][name]();
  const given = (shelf === 'scenarios' && small[name]) || {};
  const drawn = scenario.generate?.(scenario.schema.parse(given)) ?? fc.constant({});
  fc.assert(
    fc.property(drawn, fc.nat(), (settings, seed) => {
      const system = systemOf(scenario, { ...settings, ...given }, seed);
      const fast = logOf(system, seed, 'fast');
      expect(fast.unplanned).toEqual([]);
      expect(fast).toEqual(logOf(system, seed, 'reference'));
    }),
    { seed: 1, numRuns: scenario.generate ? 5 : 1, endOnFailure: true },
  );
});
