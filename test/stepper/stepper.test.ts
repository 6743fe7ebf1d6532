import fc from 'fast-check';
import { filter, map } from 'rxjs';
import { expect, test, vi } from 'vitest';
import { queueing } from '../../specs/queueing/scenario.ts';
import { faultCase2 } from '../../specs/gms/tours/faults.ts';
import { always, InputError, playTour, Simulation, Stepper, systemOf } from '../../src/index.ts';
import replicas, { backup, DURABLE, ORDERED } from './replicas.ts';

const open = (settings = {}) => new Stepper(systemOf(replicas, settings));
const statuses = (stepper: Stepper) =>
  Object.fromEntries(stepper.properties().map(({ name, status }) => [name, status]));
const stateOf = ({ digest, world }: Pick<Simulation, 'digest' | 'world'>) =>
  structuredClone([digest, world.actors.map(({ state, context }) => [state, context])]);

test('any order of jumps and branches lands where a fresh run of the same moves does', () => {
  const system = systemOf(queueing, { clients: 4, servers: 2, requests: 1200 });
  const action = fc.oneof(
    fc.record({ jump: fc.nat(2600) }),
    fc.record({ pick: fc.nat() }),
    fc.record({ history: fc.nat(400) }),
  );
  fc.assert(
    fc.property(fc.array(action, { minLength: 4, maxLength: 10 }), (actions) => {
      const stepper = new Stepper(system);
      for (const each of actions) {
        if ('jump' in each) stepper.jump(each.jump);
        else if ('history' in each) expect(stepper.history(each.history + 1).at(-1)).toEqual(stepper.last);
        else stepper.deliver(stepper.pending()[each.pick % stepper.pending().length]!.id);
      }
      const fresh = new Simulation(system);
      while (fresh.steps < stepper.position) fresh.step(stepper.decisions.get(fresh.steps));
      expect(stepper.last).toEqual(fresh.step(stepper.decisions.get(fresh.steps)));
      expect(stateOf(stepper.simulation)).toEqual(stateOf(fresh));
    }),
    { seed: 1, numRuns: 30 },
  );
});

test('a long run keeps few checkpoints, and a seek replays a small part of it', () => {
  const kept = new Set<number>();
  const stepper = new Stepper(systemOf(queueing, { clients: 4, servers: 2, requests: 1e9 }));
  const original = Simulation.prototype.checkpoint;
  const spy = vi.spyOn(Simulation.prototype, 'checkpoint').mockImplementation(function (this: Simulation) {
    const checkpoint = original.call(this);
    return { steps: checkpoint.steps, restore: () => (kept.add(checkpoint.steps), checkpoint.restore()) };
  });
  stepper.jump(100_000);
  spy.mockRestore();
  const advance = vi.spyOn(Simulation.prototype, 'advance');
  for (let target = 99_999; target > 0; target -= 700) {
    advance.mockClear();
    stepper.jump(target);
    expect(advance.mock.calls.reduce((sum, [count]) => sum + count, 0)).toBeLessThan(100_000 / 40);
  }
  advance.mockRestore();
  expect(kept.size).toBeGreaterThan(40);
  expect(kept.size).toBeLessThanOrEqual(96);
});

test('a reordered delivery breaks an invariant on that branch alone', () => {
  const stepper = open();
  const twin = stepper.branch();
  twin.deliver(({ event }) => event.version === 2);
  expect(twin.runUntil(({ violations }) => violations.length > 0)?.violations).toEqual([
    { property: ORDERED, reason: 'version 1 follows 2' },
  ]);
  expect(statuses(twin)[ORDERED]).toBe('violated');
  twin.step();
  expect(statuses(twin)[ORDERED]).toBe('violated earlier');
  twin.back(2);
  expect(statuses(twin)[ORDERED]).toBe('holds');
  expect(twin.finish().index).toBe(2);

  stepper.finish();
  expect(stepper.ended).toBe(true);
  expect(statuses(stepper)).toEqual({
    [ORDERED]: 'holds',
    [DURABLE]: 'holds',
    'the primary finishes': 'met',
  });
  expect(stepper.step()).toBeUndefined();
  expect(stepper.jump(99).index).toBe(4);
});

test('going back keeps the branch, a new move replaces it, and a refused move changes nothing', () => {
  const stepper = open();
  stepper.jump(3);
  stepper.inject('crash backup');
  expect(statuses(stepper)[DURABLE]).toBe('violated');
  stepper.jump(1);
  expect(() => stepper.inject('crash nobody')).toThrow(InputError);
  expect(() => stepper.deliver(999)).toThrow('nothing pending has the number 999');
  expect(() => stepper.jump(-1)).toThrow(InputError);
  expect(stepper.jump(4).fault).toEqual({ kind: 'crash', host: 'backup' });
  stepper.back();
  stepper.take({ kind: 'next' });
  expect(stepper.decisions.size).toBe(0);
  expect(stepper.problems()).toEqual([]);
});

test('taps hear each step taken once, and nothing of replays', () => {
  const stepper = open();
  const versions: number[] = [];
  stepper.messages$
    .pipe(
      filter(({ event }) => event.type === 'write'),
      map(({ event }) => event.version),
    )
    .subscribe((version) => versions.push(version));
  stepper.step();
  stepper.history(5);
  stepper.changes();
  stepper.step();
  stepper.back();
  expect(versions).toEqual([1, 2]);
  stepper.steps$.subscribe(() => expect.fail('heard'));
  expect(() => stepper.step()).toThrow('heard');
});

test('it tells what the last step changed', () => {
  const stepper = open();
  stepper.step();
  expect([...stepper.changes()]).toEqual([
    [
      'backup',
      [
        { path: 'version', kind: 'changed', before: 0, after: 1 },
        { path: 'log[1]', kind: 'added', after: 'x' },
      ],
    ],
  ]);
  stepper.inject('crash backup');
  expect(stepper.changes().get('backup')).toContainEqual({ path: 'log[1]', kind: 'removed', before: 'x' });
});

test.each([
  ['stepping', (stepper: Stepper) => stepper.runUntil(() => false)],
  ['jumping', (stepper: Stepper) => stepper.jump(900)],
  ['finishing', (stepper: Stepper) => stepper.finish()],
])('a throw met by %s is a step of its own, with the world as it was before', (_, go) => {
  const stepper = open({ writes: 400, limit: 299 });
  go(stepper);
  expect(stepper.position).toBe(300);
  expect(String(stepper.failure?.error)).toMatch(/the backup is full\n.*actor backup/);
  expect(stepper.world.actor('backup', backup).context.version).toBe(299);
  expect(stepper.step()).toBeUndefined();
  expect(stepper.history(2).map(({ index }) => index)).toEqual([299, 300]);
  stepper.back();
  expect(stepper.failure).toBeUndefined();
  stepper.inject('crash backup');
  expect(stepper.step()?.index).toBe(301);
});

test('a step that throws has the time of its event', () => {
  expect(open({ limit: 0 }).step()?.atMicros).toBe(1000);
});

test.each(['back', 'history', 'finish'] as const)(
  '%s refuses a count that is not one, and stays',
  (method) => {
    const stepper = open();
    for (const count of [-2, 0.5, NaN])
      expect(() => stepper[method](count)).toThrow('a whole number from 0 up');
    expect(stepper.simulation.steps).toBe(1);
  },
);

test('a property that throws is shown at its step too, even the first', () => {
  const failingAt = (version: number) =>
    new Stepper({
      ...systemOf(replicas, { writes: 9 }),
      properties: [
        always(
          'odd',
          (world) => world.actor('backup', backup).context.version !== version || expect.fail('odd'),
        ),
      ],
    });
  expect(failingAt(0).failure?.step).toBe(0);
  const stepper = failingAt(5);
  stepper.jump(15);
  expect(stepper.failure?.step).toBe(5);
});

test('a message that carriers hold can be delivered early, or lost', () => {
  const { stepper } = playTour(faultCase2);
  stepper.jump(0);
  stepper.runUntil(({ sent }) => sent.some(({ event }) => event.type === 'fetch'));
  const [fetch, put] = ['fetch', 'putpage'].map((type) =>
    stepper.simulation.inTransit().find(({ event }) => event.type === type)!,
  );
  expect(put!.carrier).toBe('n0/cpu');
  const lossy = stepper.branch();
  lossy.disturb('drop', fetch!.id);
  expect(lossy.runUntil(({ notes }) => notes.some(({ note }) => note.type === 'timedOut'))).toBeDefined();

  stepper.runUntil(() =>
    stepper.simulation
      .inTransit()
      .some(({ id, carrier }) => id === fetch!.id && carrier === `${fetch!.to}/cpu`),
  );
  const { position } = stepper;
  expect(() => stepper.disturb('drop', fetch!.id)).toThrow('too late');
  expect([stepper.position, stepper.decisions.size]).toEqual([position, 0]);
  expect(stepper.deliver(put!.id).deliveries.map(({ event }) => event.type)).toContain('putpage');
});
