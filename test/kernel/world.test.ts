import { expect, test } from 'vitest';
import { createMachine } from 'xstate';
import { actor, constant, simulate } from '../../src/index.ts';

const door = createMachine({
  initial: 'shut',
  states: { shut: { initial: 'locked', states: { locked: {}, unlocked: {} } }, open: {} },
});
const lamp = createMachine({ initial: 'off', states: { off: {}, on: {} } });
const { world } = simulate({ actors: { door: actor(door), lamp: actor(lamp.provide({})) } });

test('machines without an id are told apart, and their variants are not', () => {
  expect(world.all(lamp).map(({ address }) => address)).toEqual(['lamp']);
  expect(() => world.actor('door', lamp)).toThrow(/door runs/);
});

test('an actor may be asked about the states of any machine of its system, and no others', () => {
  const view = world.actor('door');
  const states = ['shut.locked', 'shut.unlocked', { shut: 'unlocked' }, 'on'];
  expect(states.map((state) => view.matches(state))).toEqual([true, false, false, false]);
  for (const state of ['locked', 'shut.lockd', { shut: 'lockd' }])
    expect(() => view.matches(state)).toThrow(/no machine of the system has the state .*door has shut, open/);
});

test.each([[['a']], [new Map()], [new Set()], [() => 1]])(
  'a constant of %o, which would lose it, is refused',
  (value) => expect(() => constant(value)).toThrow(/takes named fields/),
);
