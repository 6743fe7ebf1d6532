import { expect, it } from 'vitest';
import { queueing } from '../../../specs/queueing/scenario.ts';
import { simulateModel } from '../../../specs/queueing/simulate-model.ts';
import { runScenario, solveModel } from '../../../src/index.ts';

const oo7 = { thinkSeconds: 5e-3, serviceSeconds: 194e-6, exact: true };
const error = (measured, expected) => Math.abs(measured / expected - 1);

it('the queueing scenario is within 2% of exact mean value analysis', () => {
  const exact = solveModel({ ...oo7, clients: 60, routing: Array(8).fill(1 / 8), putRatio: 0 });
  const { meanResponseSeconds, requests } = runScenario(queueing, { requests: 100_000 });
  expect(requests).toBe(100_000);
  expect(error(meanResponseSeconds, exact.responseSeconds)).toBeLessThan(0.02);
});

it.each([
  ['one server', { clients: 7, routing: [1] }],
  ['skewed routing', { clients: 12, routing: [0.75, 0.25] }],
  [
    'unequal servers and few puts',
    { clients: 10, routing: [0.2, 0.8], serviceSeconds: [6e-4, 1e-4], putRatio: 0.5 },
  ],
  ['no puts', { clients: 20, routing: [1], putRatio: 0 }],
  ['saturation', { clients: 60, routing: [1] }],
])('the model predicts the simulator under its own assumptions: %s', (_, shape) => {
  const model = { ...oo7, ...shape };
  const solved = solveModel(model);
  const simulated = simulateModel(model, 80_000, 1);
  expect(error(simulated.responseSeconds, solved.responseSeconds)).toBeLessThan(0.03);
  expect(error(simulated.throughputPerSecond, solved.throughputPerSecond)).toBeLessThan(0.02);
  solved.utilization.forEach((busy, server) => {
    expect(error(simulated.utilization[server], busy)).toBeLessThan(0.03);
  });
});
