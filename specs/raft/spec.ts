import fc from 'fast-check';
import { z } from 'zod';
import { server } from '../../actors/raft/server.ts';
import { parsedText, type Scenario, type World } from '../../src/index.ts';
import { defineVariant, type Variant } from '../variant.ts';
import { parseCalls } from './calls.ts';
import { cases, clientsSeeOneRegister, progress, safety } from './properties.ts';
import { clusterFields, raftCluster, serverNames, type Machines } from './system.ts';

const fields = {
  servers: z.int().min(1).max(16).default(2).describe('The first members'),
  ...clusterFields,
  changes: z.boolean().default(false).describe('Let leaders add and remove servers'),
  batch: z.int().min(1).default(1).describe('The most entries in one message'),
  clients: z
    .array(parsedText(parseCalls, '"w1 r c1:2"'))
    .max(16)
    .prefault([])
    .describe("Each client's calls: r reads, w1 writes 1, and c1:2 sets 2 if it finds 1"),
  faults: z.int().min(0).max(16).default(0).describe('How many crashes and partitions a run may have'),
  lossy: z.boolean().default(false).describe('Lose and duplicate messages'),
  terms: z.int().min(1).default(2).describe('A search stops after this term'),
  drawn: z
    .boolean()
    .default(false)
    .describe('Set by generated runs, which have no boundary and are judged for liveness'),
};

/** Heartbeats pile up without end, so a search also bounds the network. */
const MOST_IN_FLIGHT = 3;
const MOST_ENTRIES = 3;

function isSmall(world: World, terms: number): boolean {
  return (
    world.inFlight.length <= MOST_IN_FLIGHT &&
    world.all(server).every(({ context }) => context.term <= terms && context.log.length <= MOST_ENTRIES)
  );
}

const value = fc.integer({ min: 1, max: 3 });
const call = fc.oneof(
  fc.constant('r'),
  value.map((written) => `w${written}`),
  fc.tuple(value, value).map(([from, to]) => `c${from}:${to}`),
);

const calls = (most: number): fc.Arbitrary<string> =>
  fc.array(call, { minLength: 1, maxLength: most }).map((each) => each.join(' '));

const clusters = fc.record({
  // Only from an even number can two changes of membership lead to majorities that share no server.
  servers: fc.constantFrom(3, 4, 4, 5),
  spares: fc.constantFrom(0, 0, 0, 1),
  changes: fc.constantFrom(false, true, true, true),
  batch: fc.integer({ min: 1, max: 2 }),
  clients: fc.array(calls(3), { maxLength: 2 }),
  faults: fc.constantFrom(0, 2, 4, 8),
  lossy: fc.boolean(),
  drawn: fc.constant(true),
});

const searchedClusters = fc.record({
  servers: fc.integer({ min: 1, max: 3 }),
  changes: fc.boolean(),
  clients: fc.array(calls(2), { maxLength: 1 }),
  faults: fc.nat(1),
  terms: fc.integer({ min: 1, max: 3 }),
});

/** Raft in small, with its properties, around a server of your own. */
export function raftSpec(variant: Variant<Machines, never, typeof fields> = {}): Scenario<typeof fields> {
  return defineVariant(variant, {
    name: 'raft',
    description: 'Raft with clients and membership changes, under crashes, partitions, loss and duplication',
    parameters: fields,
    system(given) {
      const { drawn, faults, lossy, changes, clients, election, terms } = given;
      const cluster = raftCluster(
        { ...given, calls: clients, attempts: 2, pauseMicros: election },
        variant.machines,
      );
      const rivalry = given.servers > 2 ? [cases.rivals, cases.conflict] : [];
      return {
        ...cluster,
        network: { ...cluster.network, lossy, duplicating: lossy },
        properties: [
          ...safety,
          cases.commit,
          ...(drawn ? [progress, ...rivalry] : []),
          ...(clients.some((calls) => calls.length > 0) ? [clientsSeeOneRegister] : []),
          ...(drawn && changes && serverNames(given).length > 1 ? [cases.changes] : []),
        ],
        explore: {
          faults: faults > 0 ? ['crash', 'restart', ...(drawn ? (['partition'] as const) : [])] : [],
          maxFaults: faults,
          settleMicros: 100 * election,
          ...(!drawn && { boundary: (world) => isSmall(world, terms) }),
        },
      };
    },
    generate: (_, search) => (search ? searchedClusters : clusters),
  });
}
