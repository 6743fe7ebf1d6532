import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createActor, createMachine } from 'xstate';
import { actor, Simulation } from '../../src/index.ts';
import { cases, Tally } from '../support/cases.ts';
import { asRecipes, changes, freshContext, inPlace, named, ordinary } from './chart-parts.ts';
import { executors } from './machines.ts';
import { shapes, statechart } from './statecharts.ts';
import { sinkWith, VirtualClock } from './xstate-host.ts';

const { numRuns, seed, timeoutMillis } = cases(500);

const runs = fc.record({
  shape: shapes,
  types: fc.array(fc.constantFrom('a', 'a', 'b', 'b', 'toggle'), { minLength: 4, maxLength: 7 }),
  flavour: fc.constantFrom('recipes', 'recipes', 'recipes', 'ordinary'),
  exotic: fc.constantFrom(false, false, false, true),
});

/** No event is due at the same time as a timer, which takes 2 ms. */
const scriptOf = (types) =>
  types.map((type, index) => ({
    atMicros: 1501 * (index + 1),
    event: { type, payload: { hits: 0, index } },
  }));

/** Tells apart all that `toStrictEqual` does, and the order of fields and members too. */
function show(value) {
  if (typeof value !== 'object' || value === null)
    return Object.is(value, -0) ? '-0' : `${JSON.stringify(value)}`;
  if (value instanceof Date) return `Date(${value.getTime()})`;
  if (Symbol.iterator in value) return `${value.constructor.name}[${[...value].map(show)}]`;
  return `{${Object.keys(value).map((key) => `${key}:${show(value[key])}`)}}`;
}

const leavesOf = (value, path = '') =>
  typeof value === 'string'
    ? [path + value]
    : Object.entries(value).flatMap(([key, inner]) =>
        Object.keys(inner).length > 0 ? leavesOf(inner, `${path}${key}.`) : path + key,
      );

const sink = createMachine({ on: { note: {} } });

/** A frame is the chart after one event, with what it sent. */
function onSwapmeet(machine, types, executor) {
  const timeline = scriptOf(types).map(({ atMicros, event }) => ({
    atMicros,
    fault: { kind: 'send', to: 'chart', event },
  }));
  const rulings = new Set<string>();
  const simulation = new Simulation(
    { actors: { chart: actor(machine), sink: actor(sink) }, timeline },
    { executor, rulings },
  );
  const run = { frames: [], log: [], picks: [] };
  while (!simulation.finished) {
    const { atMicros, deliveries, sent, choices } = simulation.step();
    run.log.push(show(deliveries));
    run.picks.push(...choices.map(({ picked }) => picked));
    if (run.frames.at(-1)?.done || !deliveries.some(({ to }) => to === 'chart')) continue;
    const { state, done, context } = simulation.world.actor('chart');
    run.frames.push({
      atMicros,
      states: state
        .match(/[\w.]+/g)
        .sort()
        .join(),
      done,
      context: show(context),
      sent: sent
        .filter(({ to }) => to === 'sink')
        .map(({ event }) => show(event))
        .join(),
    });
  }
  return { ...run, rulings, digest: simulation.digest, unplanned: simulation.unplanned.size };
}

function onXState(machineWith, types, picks, inspect) {
  const sent = [];
  const io = { choose: () => picks.shift(), send: (_to, event) => sent.push(show(event)) };
  const clock = new VirtualClock();
  const parent = sinkWith(clock, (event) => io.send('sink', event), inspect);
  const chart = createActor(machineWith(io), { parent });
  chart.subscribe({ error() {} });
  clock.at(0, () => chart.start());
  for (const { atMicros, event } of scriptOf(types)) clock.at(atMicros, () => chart.send(event));
  const frames = [];
  while (clock.due.size > 0 && !frames.at(-1)?.done) {
    clock.runNext();
    const { value, status, context, error } = chart.getSnapshot();
    if (status === 'error') throw error;
    frames.push({
      atMicros: clock.nowMicros,
      states: leavesOf(value).sort().join(),
      done: status === 'done',
      context: show(context),
      sent: sent.splice(0).join(),
    });
  }
  return frames;
}

function featuresOf({ event, _transitions: transitions }) {
  const eventless = transitions.filter(({ eventType }) => eventType === '');
  const kinds = transitions.flatMap(({ eventType, source, target = [], reenter }) => [
    eventType.startsWith('xstate.after') && 'after',
    eventType.startsWith('xstate.done') && `onDone of a ${source.type} state`,
    event.type === 'b' && !event.payload && 'raise',
    reenter && 'reenter',
    target[0]?.history && `${target[0].history} history`,
    target[0]?.path[0] !== source.path[0] &&
      target[0] &&
      source.machine.root.type === 'parallel' &&
      'across regions',
  ]);
  return [...kinds, event.type === 'toggle' && eventless.length > 1 && 'eventless together'].filter(Boolean);
}

const features = [
  ...['recipes', 'ordinary', 'done', 'after', 'raise', 'reenter', 'shallow history', 'deep history'],
  ...['onDone of a compound state', 'onDone of a parallel state', 'across regions', 'eventless together'],
  ...['sent', 'changed event read', 'field missing', 'field back', '-0', 'Date changed', 'bytes changed'],
  ...['guard asked', ...Object.keys(changes)],
];

function outcomesOf(frames) {
  const { done, context } = frames.at(-1);
  const seen = {
    done,
    sent: frames.some(({ sent }) => sent),
    'changed event read': context.includes('!'),
    'field missing': !context.includes('spare:'),
    'field back': context.includes(',spare:'),
    '-0': context.includes('zero:-0'),
    'Date changed': /Date\([1-9]/.test(context),
    'bytes changed': /Uint8Array\[[1-9]/.test(context),
  };
  return [
    ...Object.keys(seen).filter((feature) => seen[feature]),
    ...Object.keys(changes).filter((name) => context.includes(` ${name}:`)),
  ];
}

/** Only the first that differs, since the rest follows from it. */
function expectSame(actual, expected, what) {
  const longer = actual.length > expected.length ? actual : expected;
  const at = longer.findIndex(
    (_, index) => JSON.stringify(actual[index]) !== JSON.stringify(expected[index]),
  );
  if (at >= 0) expect(actual[at], `${what}: step ${at}`).toEqual(expected[at]);
}

test(
  'both executors do what XState does with generated statecharts',
  () => {
    const tally = new Tally();
    const inspect = (report) => report.type === '@xstate.microstep' && tally.add(...featuresOf(report));
    const agree = ({ shape, types, flavour, exotic }) => {
      const isOrdinary = flavour === 'ordinary';
      const config = {
        ...statechart(shape, isOrdinary ? ordinary : named),
        context: () => freshContext(exotic),
      };
      const machine = createMachine(config, isOrdinary ? {} : asRecipes);
      const [fast, reference] = executors.map((executor) => onSwapmeet(machine, types, executor));
      const machineWith = (io) => (isOrdinary ? machine : createMachine(config, inPlace(io)));
      const frames = onXState(machineWith, types, fast.picks, inspect);

      expectSame(fast.frames, frames, `${flavour} on the fast executor`);
      expectSame(reference.frames, frames, `${flavour} on the reference executor`);
      expectSame(fast.log, reference.log, 'deliveries');
      expect(fast.digest).toBe(reference.digest);
      expect(fast.rulings).toEqual(reference.rulings);
      if (fast.rulings.size > 0) tally.add('guard asked');
      expect(fast.unplanned).toBe(0);
      tally.add(flavour, ...outcomesOf(frames));
    };
    fc.assert(fc.property(runs, agree), { seed, numRuns });
    expect(tally.missing(features)).toEqual([]);
  },
  timeoutMillis,
);
