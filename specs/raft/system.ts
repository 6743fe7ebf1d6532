import { z } from 'zod';
import { durable, type Settings } from '../../actors/raft/context.ts';
import { server } from '../../actors/raft/server.ts';
import {
  actor,
  client,
  constant,
  type ActorSpec,
  type Address,
  type RegisterCall,
  type System,
} from '../../src/index.ts';
import { positiveDuration } from '../fields.ts';
import { cast } from '../variant.ts';
import { describe, picture } from './picture.ts';

export interface Machines {
  readonly server?: typeof server;
}

/** The defaults are the paper's. */
export const clusterFields = {
  election: positiveDuration
    .prefault('150ms')
    .describe('An election timeout lasts from once to twice this long'),
  heartbeat: positiveDuration.prefault('75ms').describe("Between a leader's heartbeats"),
  latency: positiveDuration.prefault('5ms').describe('Of every message'),
  spares: z.int().min(0).max(16).default(0).describe('Further servers, which a leader may add'),
};

interface Cluster extends z.output<z.ZodObject<typeof clusterFields>> {
  readonly servers: number;
  readonly batch: number;
  /** For each client. */
  readonly calls: readonly (readonly RegisterCall[])[];
  readonly attempts: number;
  readonly pauseMicros: number;
  /** Whether the checker may add and remove servers. */
  readonly changes?: boolean;
}

export function serverNames({ servers, spares }: Pick<Cluster, 'servers' | 'spares'>): Address[] {
  return Array.from({ length: servers + spares }, (_, index) => `s${index + 1}`);
}

export function raftCluster(cluster: Cluster, machines?: Machines): System {
  const { election, heartbeat, batch, attempts, pauseMicros } = cluster;
  const machine = cast({ server }, machines).server;
  const servers = serverNames(cluster);
  const settings: Settings = constant({
    founders: servers.slice(0, cluster.servers),
    electionMicros: election,
    heartbeatMicros: heartbeat,
    batch,
  });
  const spontaneous = (cluster.changes ? servers : []).flatMap((name) =>
    (['add', 'remove'] as const).map((type) => ({ type, server: name })),
  );
  const actors: Record<Address, ActorSpec> = {};
  for (const self of servers) {
    const input = { settings, self, term: 0, votedFor: undefined, log: [] };
    actors[self] = actor(machine, { input, recover: durable, spontaneous });
  }
  cluster.calls.forEach((calls, index) => {
    actors[`c${index + 1}`] = client({
      servers,
      calls,
      attempts,
      pauseMicros,
      timeoutMicros: 2 * election,
      awaited: true,
    });
  });
  return { actors, network: { latencyMicros: cluster.latency }, describe, picture };
}
