import { client } from '../../actors/queueing/client.ts';
import { putSource } from '../../actors/queueing/put-source.ts';
import { meteredServer } from '../../actors/queueing/server.ts';
import {
  actor,
  constant,
  present,
  simulate,
  solveModel,
  type ActorSpec,
  type ModelSolution,
  type QueueingModel,
} from '../../src/index.ts';

/** Of the measured time. All clients start out thinking, so the queues need a while to build up. */
const warmupShare = 0.1;

/**
 * Measures what `solveModel` computes, under the model's own assumptions, over about `requests` getpages.
 * The model's puts arrive at f times the throughput that it solves for, and so they do here: the simulated
 * throughput agrees with it only if that is a true fixed point.
 */
export function simulateModel(model: QueueingModel, requests: number, seed: number): ModelSolution {
  const { clients, routing, thinkSeconds, serviceSeconds, putRatio = 1 } = model;
  const getIntervalMicros = 1e6 / solveModel({ ...model, exact: true }).throughputPerSecond;
  const servers = routing.map((_, index) => `server${index}`);
  const host = 'cluster';
  const actors: Record<string, ActorSpec> = {};
  servers.forEach((name, index) => {
    const times = [serviceSeconds].flat();
    const serviceMicros = 1e6 * present(times[index] ?? times[0], 'a service time');
    actors[name] = actor(meteredServer, { host, input: { serviceMicros } });
  });
  const input = constant({ servers, shares: [...routing], thinkMicros: 1e6 * thinkSeconds });
  for (let index = 0; index < clients; index++) actors[`client${index}`] = actor(client, { host, input });
  if (putRatio > 0) {
    const puts = constant({ servers, shares: input.shares, intervalMicros: getIntervalMicros / putRatio });
    actors['puts'] = actor(putSource, { host, input: puts });
  }
  const measuredMicros = requests * getIntervalMicros;
  const warmupMicros = warmupShare * measuredMicros;
  const { metrics } = simulate(
    { actors, warmupMicros, durationMicros: warmupMicros + measuredMicros },
    { seed },
  );
  return {
    responseSeconds: metrics.distribution('responseMicros').mean / 1e6,
    utilization: servers.map((name) => metrics.total('busyMicros', name) / measuredMicros),
    throughputPerSecond: (1e6 * metrics.total('requests')) / measuredMicros,
  };
}
