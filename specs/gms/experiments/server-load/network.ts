/** What the experiments on the queueing model share. */
import {
  solveModel,
  type Claim,
  type ExperimentOptions,
  type ModelSolution,
  type QueueingModel,
  type Series,
} from '../../../../src/index.ts';
import { wordedClaim } from '../global-memory/published.ts';
import { simulateModel } from '../../../queueing/simulate-model.ts';

export const paper = 'server-load';
export const thinkSeconds = 5e-3;
export const diskLine = { axis: 'y', value: 3.6, label: 'fastest disk fault' } as const;
export const clientAxis = { label: 'Global nodes' };

export const modelWorkload =
  "The paper's inputs for OO7: 5 ms of thought, 194 µs of service, and a putpage for each getpage. " +
  "Curves are Schweitzer's approximation, and points are simulated under the model's own assumptions.";

export const even = (servers: number): number[] => Array.from({ length: servers }, () => 1 / servers);
export const upTo = (last: number): number[] => Array.from({ length: last }, (_, index) => index + 1);

export type Solver = (clients: number, routing: readonly number[]) => ModelSolution;

function modelOf(clients: number, routing: readonly number[]): QueueingModel {
  return { clients, routing, thinkSeconds, serviceSeconds: 194e-6 };
}

export const approximate: Solver = (clients, routing) => solveModel(modelOf(clients, routing));
export const exact: Solver = (clients, routing) => solveModel({ ...modelOf(clients, routing), exact: true });

/** Simulates each network once, and holds all that it has simulated against exact analysis. */
export function simulator({ quick, seed }: ExperimentOptions): { simulated: Solver; agreement(): Claim } {
  const runs = new Map<string, { solution: ModelSolution; error: number }>();
  return {
    simulated(clients, routing) {
      const key = `${clients} ${routing.join()}`;
      const known = runs.get(key);
      if (known) return known.solution;
      const solution = simulateModel(modelOf(clients, routing), quick ? 4000 : 200_000, seed);
      const error = Math.abs(solution.responseSeconds / exact(clients, routing).responseSeconds - 1);
      runs.set(key, { solution, error });
      return solution;
    },
    agreement: () =>
      wordedClaim({
        id: 'simulated',
        statement: `Our own check: the largest gap between simulated and exact response time, of ${runs.size} points`,
        published: 'not in the paper',
        measured: 100 * Math.max(...[...runs.values()].map(({ error }) => error)),
        unit: '%',
        between: [0, 5],
      }),
  };
}

/** The model's curve from 1 client to the last of `marked`, and a simulated point at each of those. */
export function curveWithPoints(
  name: string,
  simulated: Solver,
  marked: readonly number[],
  value: (solve: Solver, clients: number) => number,
): Series[] {
  return [
    {
      name,
      source: 'model',
      points: upTo(Math.max(...marked)).map((x) => ({ x, y: value(approximate, x) })),
    },
    { name, points: marked.map((x) => ({ x, y: value(simulated, x) })) },
  ];
}
