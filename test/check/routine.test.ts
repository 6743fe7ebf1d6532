import { expect, test } from 'vitest';
import { check, eventually, formatRun, parseRun, replay } from '../../src/index.ts';
import { contextOf, reactor } from './systems.ts';

const beater = (pause: (io) => number) =>
  reactor(
    { n: 0 },
    {
      start: (_, io) => io.after(pause(io), { type: 'tick' }),
      tick(context, io) {
        io.send('server', { type: 'beat', n: ++context.n });
        io.after(pause(io), { type: 'tick' });
      },
    },
  );

/** The client asks once, after `micros`, and the server never answers. */
const unanswered = (beaters: object, micros = 50_000) => ({
  actors: {
    client: reactor(
      { answered: false },
      {
        start: (_, io) => io.after(micros, { type: 'due' }),
        due: (_, io) => io.send('server', { type: 'ask' }),
      },
    ),
    server: reactor({}, { ask() {}, beat() {} }),
    ...beaters,
  },
  properties: [eventually('answered', (world) => contextOf<{ answered: boolean }>(world, 'client').answered)],
});

test.each([
  ['a counter that grows', { a: beater(() => 1000) }],
  ['timers of different periods', { a: beater(() => 1000), b: beater(() => 1700), c: beater(() => 41_000) }],
  [
    'random timeouts',
    { a: beater((io) => 500 + 100 * io.choose(30)), b: beater((io) => 500 + 100 * io.choose(30)) },
  ],
])('a generated run with %s shows what matters, and one turn', (_, beaters) => {
  const system = unanswered(beaters);
  const { transcript, counterexample } = check(system, { settleSteps: 1000, maxSteps: 10 });
  const [before, turn] = transcript.split(/from here the run repeats.*/);
  expect(before).toMatch(/more steps of[^]*client → server: ask/);
  for (const name of Object.keys(beaters)) expect(turn).toContain(`${name} → server: beat`);
  expect(transcript.split('\n').length).toBeLessThan(25);
  expect(transcript).not.toContain('for ever');
  expect(counterexample.loopStart).toBeUndefined();
  for (const follow of [false, true])
    expect(replay(system, parseRun(formatRun(counterexample)), { follow }).violation?.property).toBe(
      'answered',
    );
});

test("a search's long loop shows each kind of step once", () => {
  const tick = (context, io) => {
    context.n = (context.n + 1) % 200;
    io.after(1, { type: 'tick' });
  };
  const system = {
    actors: { a: reactor({ n: 0 }, { start: tick, tick }) },
    properties: [eventually('never', () => false)],
  };
  expect(check(system, { exhaustive: true }).transcript).toMatch(
    /repeat for ever:\n +1 {2}a: timer tick\n +… 199 more steps of tick …$/,
  );
});
