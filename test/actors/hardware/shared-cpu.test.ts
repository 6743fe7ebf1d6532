import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createMachine } from 'xstate';
import { loadAverage, sharedCpu } from '../../../actors/hardware/index.ts';
import { actor, Simulation } from '../../../src/index.ts';

function replies(requests: { atMicros: number; event: { type: string; [field: string]: unknown } }[]) {
  const simulation = new Simulation({
    actors: {
      cpu: actor(sharedCpu, { input: { owner: 'owner', watcher: 'owner', loadWindowMicros: 100 } }),
      owner: actor(createMachine({ on: { '*': {} } }), { host: 'cpu' }),
    },
    timeline: requests.map(({ atMicros, event }) => ({
      atMicros,
      fault: { kind: 'send', to: 'cpu', event },
    })),
  });
  const heard: { at: number; type: string; [field: string]: unknown }[] = [];
  simulation.messages$.subscribe(({ from, to, event, atMicros }) => {
    if (from === 'cpu' && to === 'owner') heard.push({ ...event, at: atMicros });
  });
  simulation.run();
  return heard;
}

const run = (atMicros: number, task: number, micros: number, alarms: number[] = []) => ({
  atMicros,
  event: { type: 'run', task, micros, alarms },
});

/** Processor sharing the slow way, with every task's remaining work kept up to date. */
function endsOf(tasks: { at: number; micros: number }[]) {
  const left = tasks.map(({ micros }) => micros);
  const ends = tasks.map(() => NaN);
  for (let now = 0; ends.some(Number.isNaN);) {
    const active = [...tasks.keys()].filter((task) => tasks[task]!.at <= now && Number.isNaN(ends[task]));
    const next = Math.min(
      ...tasks.map(({ at }) => at).filter((at) => at > now),
      ...active.map((task) => now + left[task]! * active.length),
    );
    for (const task of active) if ((left[task]! -= (next - now) / active.length) < 1e-9) ends[task] = next;
    now = next;
  }
  return ends;
}

test('tasks end when processor sharing says', () => {
  const tasks = fc.array(fc.record({ at: fc.nat(200), micros: fc.integer({ min: 1, max: 100 }) }), {
    maxLength: 12,
  });
  fc.assert(
    fc.property(tasks, (drawn) => {
      const heard = replies(drawn.map(({ at, micros }, task) => run(at, task, micros)));
      endsOf(drawn).forEach((end, task) => {
        expect(heard.find((reply) => reply.type === 'ran' && reply.task === task)?.at).toBeCloseTo(end, 1);
      });
    }),
    { seed: 1, numRuns: 60 },
  );
});

test('alarms and stops tell the work that remains', () => {
  const heard = replies([
    run(0, 1, 100, [30, 10]),
    run(0, 2, 100),
    { atMicros: 80, event: { type: 'stop', task: 2 } },
  ]);
  expect(heard.filter(({ type }) => type !== 'runQueue')).toEqual([
    { at: 20, type: 'alarm', task: 1, remainingMicros: 90 },
    { at: 60, type: 'alarm', task: 1, remainingMicros: 70 },
    { at: 80, type: 'stopped', task: 2, remainingMicros: 60 },
    { at: 140, type: 'ran', task: 1 },
  ]);
});

test('the load average rises and decays with its time constant', () => {
  const last = replies([run(0, 1, 100)]).at(-1)!;
  const queue = { length: 0, average: 1 - 1 / Math.E, sinceMicros: 100 };
  expect(last).toMatchObject({ type: 'runQueue', ...queue, average: expect.closeTo(queue.average, 9) });
  expect(loadAverage(queue, 200, 100)).toBeCloseTo(queue.average / Math.E, 9);
});
