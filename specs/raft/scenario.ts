import { z } from 'zod';
import { server } from '../../actors/raft/server.ts';
import { duration, timeline, TimelineError, type Scenario, type TimedFault } from '../../src/index.ts';
import { judgesInvariants, positiveDuration } from '../fields.ts';
import { defineVariant, type Variant } from '../variant.ts';
import { randomCalls } from './calls.ts';
import { clientsSeeOneRegister, safety } from './properties.ts';
import { clusterFields, raftCluster, serverNames, type Machines } from './system.ts';

const fields = {
  servers: z.int().min(1).max(64).default(5).describe('The first members'),
  ...clusterFields,
  batch: z.int().min(1).default(64).describe('The most entries in one message'),
  clients: z.int().min(1).max(1000).default(3).describe('How many clients'),
  operations: z.int().min(1).max(100_000).default(200).describe('Of each client, one at a time'),
  pause: positiveDuration.prefault('10ms').describe("Between a client's operations"),
  duration: duration().prefault('10min').describe('The run ends here if the clients have not finished'),
  timeline: timeline(),
  invariants: judgesInvariants,
};

/** An operator need not know who leads, so a change of membership goes to every server. */
function toEveryServer(entries: readonly TimedFault[], servers: readonly string[]): TimedFault[] {
  return entries.flatMap((entry) => {
    const { atMicros, fault } = entry;
    if (fault.kind !== 'send' || !['add', 'remove'].includes(fault.event.type)) return [entry];
    const { event, to: subject } = fault;
    if (!servers.includes(subject) || Object.keys(event).length > 1)
      throw new TimelineError(entry, `write "${event.type} SERVER", with one of ${servers.join(', ')}`);
    return servers.map((to) => ({ atMicros, fault: { ...fault, to, event: { ...event, server: subject } } }));
  });
}

export function raftScenario(variant: Variant<Machines, never, typeof fields> = {}): Scenario<typeof fields> {
  return defineVariant(variant, {
    name: 'raft',
    description: 'Clients of a register that Raft replicates',
    parameters: fields,
    headline: ['meanResponseSeconds', 'elections'],
    system(given, seed) {
      const calls = Array.from({ length: given.clients }, (_, client) =>
        randomCalls(given.operations, seed, client),
      );
      return {
        ...raftCluster({ ...given, calls, attempts: Infinity, pauseMicros: given.pause }, variant.machines),
        properties: given.invariants ? [...safety, clientsSeeOneRegister] : [],
        timeline: toEveryServer(given.timeline, serverNames(given)),
        durationMicros: given.duration,
        result({ metrics, world }) {
          const { count, mean, p99 } = metrics.distribution('operationMicros');
          return {
            operations: count,
            meanResponseSeconds: mean / 1e6,
            p99ResponseSeconds: p99 / 1e6,
            campaigns: metrics.total('campaigns'),
            elections: metrics.total('elections'),
            membershipChanges: metrics.total('changes'),
            committedEntries: Math.max(...world.all(server).map(({ context }) => context.commitIndex)),
          };
        },
      };
    },
  });
}
