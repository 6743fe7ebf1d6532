import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { and, createMachine, not, or, stateIn } from 'xstate';
import { z } from 'zod';
import { actor, check, defineScenario, describeOutcome, Simulation, type System } from '../../src/index.ts';
import { reactor } from './systems.ts';

const guards = {
  positive: ({ event }) => event.n > 0,
  even: ({ event }) => event.n % 2 === 0,
  large: ({ event }) => event.n > 2,
  huge: ({ event }) => event.n > 9,
  above: ({ event }, { least }) => event.n > least,
  evenOrHuge: or(['even', 'huge']),
  alias: 'evenOrHuge',
};

const item = (n: number) => ({ type: 'item', n });
const judge = (...list: unknown[]) =>
  createMachine(
    {
      id: 'judge',
      initial: 'on',
      states: { on: {} },
      on: { item: list.map((guard) => ({ guard, target: '.on' })) },
    } as never,
    { guards } as never,
  );

function sending(numbers: number[], ...list: unknown[]): System {
  const source = reactor({}, { start: (_, io) => numbers.forEach((n) => io.send('judge', item(n))) });
  return { actors: { source, judge: actor(judge(...list)) } };
}

describe.each([
  ['a search', { exhaustive: true }],
  ['generated runs', { runs: 3 }],
])('%s', (_, options) => {
  const idle = (system: System) =>
    check(system, options).idleClauses!.map(({ clause, never }) => `${clause}: ${never}`);

  test.each([
    ['positive', ['positive: false']],
    ['even', []],
    // The transition is listed as never run.
    [and(['even', 'huge']), []],
    [{ type: 'above', params: { least: 0 } }, ['above: false']],
    [guards.positive, ['inline: false']],
    [not('huge'), ['not(huge): false']],
    [or(['positive', 'huge']), ['or(positive, huge): false']],
    [and(['even', 'large']), []],
    [and([guards.positive, 'even']), ['inline (operand 1 of and(inline, even)): false']],
    [and([stateIn('on'), 'even']), ['stateIn("on") (operand 1 of and(stateIn("on"), even)): false']],
    ['alias', ['huge (operand 2 of alias): true']],
    [not('alias'), ['huge (operand 1.2 of not(alias)): true']],
    // `large` is false for 2, where `even` makes up for it.
    [
      or([and([not(({ event }) => event.n === 1), 'large']), 'even']),
      ['large (operand 1.2 of or(and(not(inline), large), even)): false'],
    ],
  ])('finds the idle clauses of guard %#', (guard, expected) => {
    expect(idle(sending([1, 2, 3, 4], guard))).toEqual(expected);
  });

  test('judges each use of a guard, and tells transitions of one name apart', () => {
    const outcome = check(sending([1, 2], guards.huge, 'even', guards.positive), options);
    expect(outcome.idleClauses).toEqual([
      { transition: 'judge: item [guard] -> judge.on #2', clause: 'inline', never: false },
      { transition: 'judge: item [guard] -> judge.on', clause: 'inline', never: true },
    ]);
    expect(describeOutcome(outcome)).toContain('inline was never true in judge: item [guard] -> judge.on');
  });

  test('a guard decides where it keeps a message waiting, or a spontaneous event from happening', () => {
    expect(idle({ ...sending([1, 2], 'even'), network: { unhandled: 'stay' } })).toEqual([]);
    const offered = (...numbers: number[]) => ({
      actors: { judge: { ...actor(judge('even')), spontaneous: numbers.map(item) } },
    });
    const brief = 'runs' in options ? { ...options, maxSteps: 20, settleSteps: 20 } : options;
    expect(check(offered(2), brief).idleClauses).toHaveLength(1);
    expect(check(offered(1, 2), brief)).toMatchObject({ transitionsNeverRun: [], idleClauses: [] });
  });
});

test.each([{ runs: 60 }, { runs: 2, exhaustive: true }])('settings are pooled with %o', (options) => {
  const scenario = defineScenario({
    name: 'one number',
    parameters: { n: z.int().default(1) },
    system: ({ n }) => sending([n], and(['positive', 'even'])),
    generate: () => fc.record({ n: fc.integer({ min: 1, max: 2 }) }),
  });
  expect(check(scenario, options).idleClauses).toMatchObject([
    { clause: 'positive (operand 1 of and(positive, even))', never: false },
  ]);
});

test('a guard that lacks an implementation fails only when it is asked', () => {
  const simulation = new Simulation(sending([1], and(['positive', 'absent'])));
  expect(() => simulation.run()).toThrow(/absent/);
  expect(check(sending([1], or(['positive', 'absent'])), { runs: 1 }).ok).toBe(true);
});
