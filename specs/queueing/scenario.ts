import { z } from 'zod';
import { client } from '../../actors/queueing/client.ts';
import { server } from '../../actors/queueing/server.ts';
import { actor, constant, defineScenario, duration } from '../../src/index.ts';

export const queueing = defineScenario({
  name: 'queueing',
  description: 'Clients that think, then wait at a random first-come-first-served server',
  parameters: {
    clients: z.int().min(1).max(100_000).default(60).describe('How many clients'),
    servers: z.int().min(1).max(10_000).default(8).describe('How many servers'),
    think: duration().prefault('5ms').describe('Mean time between a reply and the next request'),
    service: duration().prefault('194us').describe('Mean time to serve a request'),
    requests: z.int().min(1).default(500_000).describe('The run ends when this many are answered'),
  },
  system({ clients, servers, think, service, requests }) {
    const named = (prefix: string, count: number): string[] =>
      Array.from({ length: count }, (_, n) => prefix + n);
    const settings = constant({ thinkMicros: think, servers: named('server', servers) });
    // The model has no network, so all share a host.
    const host = 'cluster';
    return {
      actors: Object.fromEntries([
        ...settings.servers.map(
          (name) => [name, actor(server, { host, input: { serviceMicros: service } })] as const,
        ),
        ...named('client', clients).map((name) => [name, actor(client, { host, input: settings })] as const),
      ]),
      until: (metrics) => metrics.total('requests') >= requests,
      result({ metrics }) {
        const { count, mean, p50, p99 } = metrics.distribution('responseMicros');
        return {
          requests: count,
          meanResponseSeconds: mean / 1e6,
          medianResponseSeconds: p50 / 1e6,
          p99ResponseSeconds: p99 / 1e6,
        };
      },
    };
  },
});
