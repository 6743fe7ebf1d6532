// The two-class queueing network of Voelker et al., "Managing Server Load in Global Memory Systems", 3.1.
import { InputError, present } from '../errors.ts';
import { bisect, exactResidences, schweitzerResidences, sum } from './mva.ts';

export interface QueueingModel {
  /** Nodes that each think, send one getpage and wait for its answer. */
  readonly clients: number;
  /** The share of requests that each server gets. The shares add up to 1. */
  readonly routing: readonly number[];
  readonly thinkSeconds: number;
  /** The time to serve one request: one for all servers, or one for each. */
  readonly serviceSeconds: number | readonly number[];
  /** The paper's f: putpages for each getpage. The default is 1; 0 leaves a plain closed network. */
  readonly putRatio?: number;
  /** Exact mean value analysis in place of Schweitzer's approximation. */
  readonly exact?: boolean;
}

export interface ModelSolution {
  /** The mean time of a getpage, waiting and service together. */
  readonly responseSeconds: number;
  /** The fraction of time that each server spends on getpages and putpages. */
  readonly utilization: readonly number[];
  /** Getpages of all clients together. */
  readonly throughputPerSecond: number;
}

const MAX_CLIENTS = 1_000_000;
const MAX_SERVERS = 10_000;
/** Exact analysis takes clients × servers steps for each trial throughput. */
const MAX_EXACT_STEPS = 2_000_000;
const MAX_PUT_RATIO = 1000;
const MIN_SERVICE_SECONDS = 1e-12;
const MAX_SECONDS = 1e9;
/** Lets 0.333,0.333,0.333 pass for thirds. */
const ROUTING_SLACK = 0.0011;

function requireRange(what: string, value: number, low: number, high: number): void {
  if (!(Number.isFinite(value) && value >= low && value <= high)) {
    throw new InputError(`${what} must be from ${low} to ${high.toLocaleString('en-US')}, not ${value}.`);
  }
}

/** The service time that a request brings to each server on average. */
function demandsOf({ routing, serviceSeconds }: QueueingModel): number[] {
  requireRange('The number of servers in the routing', routing.length, 1, MAX_SERVERS);
  for (const share of routing) requireRange('A routing probability', share, 0, 1);
  const total = sum(routing);
  if (Math.abs(total - 1) > ROUTING_SLACK) {
    throw new InputError(`The routing probabilities must add up to 1, not ${Number(total.toPrecision(6))}.`);
  }
  const times = [serviceSeconds].flat();
  if (times.length !== 1 && times.length !== routing.length) {
    throw new InputError(
      `There are ${times.length} service times for ${routing.length} servers. Give one for all, or one for each.`,
    );
  }
  for (const time of times) requireRange('A service time in seconds', time, MIN_SERVICE_SECONDS, MAX_SECONDS);
  return routing.map(
    (share, server) => (share / total) * present(times[server] ?? times[0], 'a service time'),
  );
}

export function solveModel(model: QueueingModel): ModelSolution {
  const { clients, thinkSeconds, putRatio = 1, exact = false } = model;
  requireRange('The number of clients', clients, 1, MAX_CLIENTS);
  if (!Number.isInteger(clients))
    throw new InputError(`The number of clients must be whole, not ${clients}.`);
  requireRange('The think time in seconds', thinkSeconds, 0, MAX_SECONDS);
  requireRange('The put ratio', putRatio, 0, MAX_PUT_RATIO);
  const demands = demandsOf(model);
  if (exact && clients * demands.length > MAX_EXACT_STEPS) {
    throw new InputError(
      `Exact analysis is limited to ${MAX_EXACT_STEPS.toLocaleString('en-US')} clients × servers. Use the approximation.`,
    );
  }

  // Putpages take their share of each server, and getpages see one that is slower by as much.
  const residences = exact ? exactResidences : schweitzerResidences;
  const responseAt = (throughput: number): number => {
    const slowed = demands.map((demand) => demand / (1 - putRatio * throughput * demand));
    return sum(residences(clients, thinkSeconds, slowed));
  };
  // Feeding each throughput back in as the next oscillates near saturation; bisection cannot.
  const saturation = 1 / ((1 + putRatio) * Math.max(...demands));
  const throughput = bisect(0, saturation, (trial) => trial * (thinkSeconds + responseAt(trial)) - clients);
  return {
    responseSeconds: responseAt(throughput),
    utilization: demands.map((demand) => Math.min(1, (1 + putRatio) * throughput * demand)),
    throughputPerSecond: throughput,
  };
}
