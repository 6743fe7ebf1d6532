import { expect, test } from 'vitest';
import { setup } from 'xstate';
import { cpu, diskActor, link } from '../../../actors/hardware/index.ts';
import { actor, constant, parseFault, recipes, simulate } from '../../../src/index.ts';

const { action } = recipes();

/** Sends each `[time, address, event]`, and keeps what it hears with the time. */
const driver = (plan) =>
  setup({
    actions: {
      plan: action((_context, _event, io) =>
        plan.forEach(([at, to, event]) => io.after(at, { type: 'due', to, event })),
      ),
      send: action((_context, { to, event }, io) => io.send(to, event)),
      hear: action(
        (context, event, io) =>
          void context.heard.push([io.now, event.type, ...('version' in event ? [event.version] : [])]),
      ),
    },
  }).createMachine({
    context: { heard: [] },
    entry: 'plan',
    on: { due: { actions: 'send' }, '*': { actions: 'hear' } },
  });

const heard = (plan, actors, extra = {}) =>
  simulate({ actors: { user: actor(driver(plan), { host: 'h' }), ...actors }, ...extra }).world.actor('user')
    .context.heard;

test('kernel work preempts the local job, which resumes where it was', () => {
  const plan = [
    [0, 'cpu', { type: 'compute', micros: 100 }],
    [30, 'cpu', { type: 'serve', micros: 20 }],
    [40, 'cpu', { type: 'serve', micros: 5 }],
  ];
  expect(heard(plan, { cpu: actor(cpu, { host: 'h' }) })).toEqual([
    [50, 'served'],
    [55, 'served'],
    [125, 'computed'],
  ]);
});

const disk = diskActor('d', { sequentialMicros: 3, randomMicros: 10 });

test('a disk queues, and seeks unless the block is the next', () => {
  const plan = [7, 8, 2].map((block) => [0, 'disk', { type: 'diskRead', block, tag: 0 }]);
  expect(heard(plan, { disk }).map(([at]) => at)).toEqual([10, 13, 23]);
});

test.each([
  ['as shipped', disk],
  ['given its whole context to recover from', { ...disk, recover: (context) => context }],
])('a crash keeps the writes that completed, and loses those that did not: %s', (_, disk) => {
  const write = (version) => [0, 'disk', { type: 'diskWrite', block: 1, tag: 0, version }];
  const timeline = [
    [15, 'crash d'],
    [16, 'restart d'],
  ].map(([atMicros, text]) => ({ atMicros, fault: parseFault(text) }));
  expect(
    heard([write(1), write(2), [20, 'disk', { type: 'diskRead', block: 1, tag: 0 }]], { disk }, { timeline }),
  ).toEqual([
    [10, 'diskWriteDone', 1],
    [30, 'diskReadDone', 1],
  ]);
});

test('a link adds latency to queueing, and a small packet never overtakes a large one', () => {
  const arrivals = (controllerMicrosPerByte) => {
    const plan = [100, 10].map((bytes) => [0, 'far', { type: `of${bytes}`, bytes }]);
    const costs = constant({ latencyMicros: 7, bytesPerMicro: 10, controllerMicrosPerByte });
    const actors = {
      user: actor(driver(plan), { host: 'h' }),
      link: actor(link, { host: 'h', input: costs }),
      far: actor(driver([])),
    };
    const route = ({ event }) => [{ via: 'link', cost: event.bytes }];
    return simulate({ actors, network: { route } }).world.actor('far').context.heard;
  };
  expect(arrivals(0)).toEqual([
    [17, 'of100'],
    [18, 'of10'],
  ]);
  expect(arrivals(1)).toEqual([
    [117, 'of100'],
    [117, 'of10'],
  ]);
});
