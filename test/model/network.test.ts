import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../src/errors.ts';
import { solveModel } from '../../src/model/network.ts';

const Z = 5e-3;
const S = 194e-6;
const even = (servers) => Array(servers).fill(1 / servers);
const solve = (clients, routing, more = {}) =>
  solveModel({ clients, routing, thinkSeconds: Z, serviceSeconds: S, ...more });
const sum = (values) => values.reduce((a, b) => a + b, 0);

describe.each([
  { exact: false, utilization: 50.6, responses: [195, 415], slowdowns: [15.1, 17.5] },
  { exact: true, utilization: 50.7, responses: [195, 414], slowdowns: [13.1, 15.1] },
])("the paper's cases, exact: $exact", ({ exact, utilization, responses, slowdowns }) => {
  test('seven clients on one server', () => {
    expect(solve(7, [1], { exact }).utilization[0] * 100).toBeCloseTo(utilization, 1);
  });

  test('eight servers under one client and under sixty', () => {
    expect(
      [1, 60].map((clients) => Math.round(solve(clients, even(8), { exact }).responseSeconds * 1e6)),
    ).toEqual(responses);
  });

  test('slowdown under skew over eleven servers', () => {
    const cycle = (clients, routing) => Z + solve(clients, routing, { exact }).responseSeconds;
    const slowdown = (clients, skew) =>
      100 * (cycle(clients, [skew, ...Array(10).fill((1 - skew) / 10)]) / cycle(clients, even(11)) - 1);
    expect(slowdown(18, 0.75)).toBeCloseTo(slowdowns[0], 1);
    expect(slowdown(24, 0.6)).toBeCloseTo(slowdowns[1], 1);
  });

  test('a local node helps most near 18 clients with one node of each kind, but not with ten', () => {
    const peak = (nodes) => {
      const routing = (local) => [1 - local, local].flatMap((share) => Array(nodes).fill(share / nodes));
      const response = (clients, local) => solve(clients, routing(local), { exact }).responseSeconds;
      const gains = Array.from(
        { length: 12 },
        (_, step) => 1 - response(3 * step + 3, 0.3) / response(3 * step + 3, 0),
      );
      return 3 * gains.indexOf(Math.max(...gains)) + 3;
    };
    expect(Math.abs(peak(1) - 18)).toBeLessThanOrEqual(3);
    expect(peak(10)).toBe(36);
  });

  test.each([0.05, 0.2, 0.4])("the local node's utilisation tends to P/(1 − P) at P = %d", (local) => {
    expect(solve(5000, [1 - local, local], { exact }).utilization[1]).toBeCloseTo(local / (1 - local), 3);
  });

  test('at saturation the response grows by both services for each client', () => {
    const { responseSeconds, utilization } = solve(20_000, [1], { exact });
    expect(utilization[0]).toBeCloseTo(1, 5);
    expect(responseSeconds).toBeCloseTo(20_000 * 2 * S - Z, 5);
  });
});

const models = fc
  .record({
    clients: fc.integer({ min: 1, max: 150 }),
    servers: fc.array(fc.tuple(fc.nat(20), fc.integer({ min: 1, max: 2000 })), {
      minLength: 1,
      maxLength: 5,
    }),
    thinkSeconds: fc.constantFrom(0, 1e-4, 5e-3, 1),
    putRatio: fc.constantFrom(0, 0.3, 1, 10),
    exact: fc.boolean(),
  })
  .filter(({ servers }) => servers.some(([weight]) => weight > 0))
  .map(({ servers, ...model }) => ({
    ...model,
    routing: servers.map(([weight]) => weight / sum(servers.map(([each]) => each))),
    serviceSeconds: servers.map(([, micros]) => micros * 1e-6),
  }));
const demandsOf = ({ routing, serviceSeconds }) =>
  routing.map((share, server) => share * serviceSeconds[server]);
const holds = (check) => () => fc.assert(fc.property(models, check), { seed: 1, numRuns: 200 });

test(
  "Little's law and the utilisation law hold",
  holds((model) => {
    const { responseSeconds, throughputPerSecond, utilization } = solveModel(model);
    expect(throughputPerSecond * (model.thinkSeconds + responseSeconds)).toBeCloseTo(model.clients, 6);
    demandsOf(model).forEach((demand, server) => {
      expect(utilization[server]).toBeCloseTo((1 + model.putRatio) * throughputPerSecond * demand, 9);
      expect(utilization[server]).toBeLessThanOrEqual(1);
    });
  }),
);

test(
  'more clients or more putpages never shorten the response',
  holds((model) => {
    const floor = solveModel(model).responseSeconds * (1 - 1e-9);
    expect(solveModel({ ...model, clients: model.clients + 1 }).responseSeconds).toBeGreaterThan(floor);
    expect(solveModel({ ...model, putRatio: model.putRatio + 1 }).responseSeconds).toBeGreaterThan(floor);
  }),
);

test(
  'the approximation is within a tenth of the exact throughput',
  holds((model) => {
    const [approximate, exact] = [false, true].map(
      (exact) => solveModel({ ...model, exact }).throughputPerSecond,
    );
    expect(Math.abs(approximate / exact - 1)).toBeLessThan(0.1);
  }),
);

test(
  "without putpages, exact analysis agrees with Buzen's convolution",
  holds((model) => {
    const clients = 1 + (model.clients % 20);
    const constants = [1];
    for (let n = 1; n <= clients; n++) constants.push((constants[n - 1] * model.thinkSeconds) / n);
    for (const demand of demandsOf(model)) {
      for (let n = 1; n <= clients; n++) constants[n] += demand * constants[n - 1];
    }
    const { throughputPerSecond } = solveModel({ ...model, clients, putRatio: 0, exact: true });
    expect((throughputPerSecond * constants[clients]) / constants[clients - 1]).toBeCloseTo(1, 9);
  }),
);

test('rounded thirds pass for thirds', () => {
  expect(solve(9, [0.333, 0.333, 0.333]).responseSeconds).toBeCloseTo(solve(9, even(3)).responseSeconds, 12);
});

test.each([
  [{ clients: 0 }, 'number of clients'],
  [{ clients: 2.5 }, 'whole'],
  [{ routing: [] }, 'number of servers'],
  [{ routing: [0.5, 0.4] }, 'add up to 1, not 0.9'],
  [{ routing: [1.5, -0.5] }, 'routing probability'],
  [{ thinkSeconds: NaN }, 'think time'],
  [{ serviceSeconds: 0 }, 'service time'],
  [{ serviceSeconds: [S, S, S] }, '3 service times for 2 servers'],
  [{ putRatio: -1 }, 'put ratio'],
  [{ clients: 1e6, routing: even(4), exact: true }, 'Use the approximation'],
])('refuses %j', (fault, message) => {
  expect(() => solve(7, even(2), fault)).toThrow(InputError);
  expect(() => solve(7, even(2), fault)).toThrow(message);
});
