import { setup } from 'xstate';
import { expect, test } from 'vitest';
import { actor, client, recipes, Simulation } from '../../../src/index.ts';

const { action } = recipes();
const reply = (id) => ({ type: 'reply', id, result: id });
const redirect = (id, to) => ({ type: 'redirect', id, to });

/** The nth request, to whichever server, gets the nth list of answers. The log counts servers from the first asked. */
function play(answers, options, timeline = []) {
  const servers = ['s0', 's1', 's2'];
  const log = [];
  let [first, asked] = [undefined, 0];
  const answer = action((_context, { id, call }, io) => {
    const own = servers.indexOf(io.self);
    first ??= own;
    log.push(`${io.now}: ${call} as ${id} at ${(own - first + 3) % 3}`);
    for (const event of answers[asked++] ?? [])
      io.send(io.sender, event.to === undefined ? event : { ...event, to: servers[(first + event.to) % 3] });
  });
  const server = actor(
    setup({ actions: { answer } }).createMachine({ on: { request: { actions: 'answer' } } }),
  );
  const c = client({ servers, calls: ['x', 'y'], pauseMicros: 10, timeoutMicros: 100, ...options });
  const simulation = new Simulation({
    actors: { s0: server, s1: server, s2: server, c },
    network: { latencyMicros: 1 },
    timeline,
  });
  simulation.notes$.subscribe(({ note }) => note.type !== 'invoke' && log.push(note.type));
  simulation.run();
  expect(simulation.world.actor('c').done).toBe(true);
  expect(simulation.unplanned.size).toBe(0);
  return { log, metrics: simulation.metrics };
}

test('it follows a redirect once, and stays with the server that answered', () => {
  const { log, metrics } = play([
    [redirect(1, 2), redirect(1, 2)],
    [reply(1), reply(1)],
    [reply(1), redirect(1, 0), reply(2)],
  ]);
  expect(log).toEqual(['11: x as 1 at 0', '13: x as 1 at 2', 'ok', '25: y as 2 at 2', 'ok']);
  expect(metrics.distribution('operationMicros')).toMatchObject({ count: 2, mean: 3 });
});

test('it pauses after a redirect to nobody', () => {
  const { log } = play([[redirect(1)], [reply(1)]], { calls: ['x'] });
  expect(log).toEqual(['11: x as 1 at 0', '23: x as 1 at 1', 'ok']);
});

test('by default it never sends a request again after a timeout', () => {
  const { log, metrics } = play([[], [reply(2)]]);
  expect(log).toEqual(['11: x as 1 at 0', 'info', '121: y as 2 at 1', 'ok']);
  expect([metrics.total('operationsOk'), metrics.total('operationsUnknown')]).toEqual([1, 1]);
});

test('each operation has its own attempts, which may be endless', () => {
  expect(play([], { attempts: 2 }).log.map((line) => line.replace(/^\d+: /, ''))).toEqual([
    ...['x as 1 at 0', 'x as 1 at 1', 'info'],
    ...['y as 2 at 2', 'y as 2 at 0', 'info'],
  ]);
  const { log } = play([[], [], [], [], [reply(1)]], { calls: ['x'], attempts: Infinity });
  expect(log.slice(-2)).toEqual(['411: x as 1 at 1', 'ok']);
});

test('after a crash it goes on with the next call and the next id', () => {
  const timeline = ['crash', 'restart'].map((kind, index) => ({
    atMicros: 20 + index,
    fault: { kind, host: 'c' },
  }));
  const { log } = play([[], [reply(1), reply(2)]], {}, timeline);
  expect(log).toEqual(['11: x as 1 at 0', expect.stringMatching(/^32: y as 2/), 'ok']);
});

test.each([
  { servers: [] },
  { calls: 3 },
  { attempts: 0 },
  { timeoutMicros: 0 },
  { pauseMicros: -1 },
  { timeout: 5 },
])('it refuses %j', (options) => {
  expect(() => client({ servers: ['s'], calls: [], ...options })).toThrow(Object.keys(options)[0]);
});
