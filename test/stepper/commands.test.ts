import { expect, test } from 'vitest';
import { and, createMachine, not, or, setup, stateIn } from 'xstate';
import { actor, type Fault, recipes, statechartToMermaid, type System } from '../../src/index.ts';
import { describeMove, parseMove } from '../../src/stepper/move-text.ts';
import { Terminal } from '../../src/stepper/terminal.ts';
import { Walk } from '../../src/stepper/walk.ts';
import { Stage } from '../../src/viewer/stage.ts';

const walkOf = (system: System) =>
  Walk.ofScenario(system, { scenario: 'own', settings: {}, seed: 1, logical: false });

function terminalOf(system: System) {
  const walk = walkOf(system);
  const terminal = new Terminal(walk, () => expect.fail('nothing is saved'));
  return { stepper: walk.stepper, run: async (line: string) => (await terminal.execute(line)).join('\n') };
}

const door = createMachine({
  context: { 'opened by': new Map([['a guest', 2]]) },
  initial: 'shut tight',
  states: {
    'shut tight': { on: { 'push hard': 'open, wide' }, after: { 5: 'open, wide' } },
    'open, wide': {},
  },
});
const house = { actors: { 'front door': actor(door, { spontaneous: [{ type: 'push hard' }] }) } };

test.each<Fault>([
  { kind: 'crash', host: 'front door' },
  { kind: 'partition', from: ['a, b', 'all'], to: ['"c" \\'], oneWay: true },
  { kind: 'slow', actor: 'a choose 1', factor: 2 },
  { kind: 'send', to: 'front door', event: { type: 'push hard', by: 'a b', list: ['a,', ',b'], size: '5"' } },
])('the text of a $kind keeps any name', (fault) => {
  expect(parseMove(describeMove({ kind: 'fault', fault }))).toEqual({ kind: 'fault', fault });
});

test('names with spaces can be shown, waited for and crashed', async () => {
  const { run } = terminalOf(house);
  expect(await run('show "front door" ["opened by"]["a guest"]')).toMatch(/: 2$/);
  expect(await run('until state "front door" "open, wide"')).not.toContain('ended');
  expect(await run('crash "front door"')).toMatch(/^step 2,/);
});

test('the viewer can take, and link to, an event with spaces in its name', () => {
  const stage = new Stage(walkOf(house));
  const { command } = stage.scene({}).options.items.find(({ kind }) => kind === 'spontaneous')!;
  const { position } = stage.scene({ command });
  expect(new Stage(walkOf(house)).scene({ position }).actor?.state).toBe('open, wide');
});

test('every choice that "choose" counts is shown, and one out of range is refused', async () => {
  const dice = setup({
    actions: { roll: recipes().action((_context, _event, io) => void [io.choose(1), io.choose(6)]) },
  }).createMachine({ initial: 'held', states: { held: { after: { 1: { actions: 'roll' } } } } });
  const { run, stepper } = terminalOf({ actors: { dice: actor(dice) } });
  await expect(run('next choose 0,6')).rejects.toThrow('choice number 2 goes from 0 to 5');
  expect([stepper.position, stepper.decisions.size]).toEqual([0, 0]);
  expect(await run('next choose 0,4')).toMatch(/chose 0 of 0 to 0\n {2}chose 4 of 0 to 5$/);
});

const blinker = (millis: number, tags: string[] = []) =>
  createMachine({
    tags,
    initial: 'on',
    states: { on: { after: { [millis]: 'off' } }, off: { after: { [millis]: 'on' } } },
  });

test('"back" passes as much hidden hardware as "step" does', async () => {
  const { run } = terminalOf({
    actors: { lamp: actor(blinker(200)), clock: actor(blinker(1, ['hardware'])) },
  });
  const first = await run('step');
  await run('step');
  expect(await run('back')).toBe(first);
});

test('a delivery that sticks on the way leaves the branch as it was', () => {
  const sender = setup({
    actions: { send: recipes().action((_context, _event, io) => io.send('sink', { type: 'hello' })) },
  }).createMachine({ entry: 'send' });
  const dozer = createMachine({
    initial: 'idle',
    states: { idle: { on: { carry: 'dozing' } }, dozing: { after: { 1: 'asleep' } }, asleep: {} },
  });
  const { stepper } = walkOf({
    actors: {
      sender: actor(sender),
      wire: actor(dozer, { host: 'sender' }),
      sink: actor(createMachine({ on: { hello: {} } })),
    },
    network: { route: () => [{ via: 'wire', cost: 1 }] },
  });
  stepper.inject('crash sink');
  stepper.back();
  const { decisions } = stepper;
  expect(() => stepper.deliver(({ event }) => event.type === 'hello')).toThrow('stuck at wire');
  expect([stepper.position, stepper.decisions]).toEqual([0, decisions]);
});

test('a statechart spells out a guard that is made of others', () => {
  const machine = setup({ guards: { hot: () => true, wet: () => true } }).createMachine({
    initial: 'in',
    states: {
      in: { on: { go: { guard: and(['hot', not(or(['wet', stateIn('out')]))]), target: 'out' } } },
      out: {},
    },
  });
  expect(statechartToMermaid(machine)).toContain('hot and not (wet or in out)');
});
