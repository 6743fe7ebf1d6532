import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { createMachine } from 'xstate';
import {
  chromeTrace,
  playTour,
  sequenceOf,
  sequenceToMermaid,
  statechartToMermaid,
  Stepper,
  systemOf,
} from '../../src/index.ts';
import { initiatorCrash } from '../../specs/gms/tours/epochs.ts';
import replicas, { ORDERED } from '../stepper/replicas.ts';
import { swapmeet } from '../support/cli.ts';
import { folderWith } from '../support/folder.ts';

test('a diagram joins each message to its sending, and shows those lost, doubled and in flight', () => {
  const stepper = new Stepper(systemOf(replicas, { writes: 3 }));
  const [first, second, third] = stepper.pending().map(({ id }) => id);
  stepper.disturb('drop', first!);
  stepper.disturb('duplicate', third!);
  stepper.deliver(third!);
  stepper.deliver(second!);
  stepper.inject('crash primary');
  stepper.deliver(({ event }) => event.type === 'ack');
  const sequence = sequenceOf(stepper);
  expect(
    sequence.rows.map(({ kind, label, origin }) => [kind, label.replace(' text=x', ''), origin?.row]),
  ).toEqual([
    ['start', 'start', undefined],
    ['lost', 'write version=1', 0],
    ['fault', 'duplicate primary → backup: write version=3', undefined],
    ['message', 'write version=3', 0],
    ['message', 'write version=2', 0],
    ['problem', `violated: ${ORDERED}`, undefined],
    ['fault', 'crash primary', undefined],
    ['lost', 'ack version=3', 3],
    ['flying', 'write version=3', 0],
    ['flying', 'ack version=2', 4],
  ]);
  const lines = sequenceToMermaid(sequence).split('\n');
  expect(lines.slice(0, 3)).toEqual([
    'sequenceDiagram',
    '  participant p0 as primary',
    '  participant p1 as backup',
  ]);
  expect(lines).toContain('  p0-xp1: write version=1 text=x (lost)');
  expect(lines).toContain('  p0->>p1: write version=3 text=x');
  expect(lines).toContain('  p1--)p0: ack version=2 (in flight)');
  expect(sequenceOf(stepper, { count: 3 }).rows[0]?.origin).toEqual({ lane: 'primary' });
});

test("what a crashed host's carriers held is lost at the crash", () => {
  const { rows } = sequenceOf(playTour(initiatorCrash).stepper);
  const crash = rows.findIndex(({ kind }) => kind === 'fault');
  expect(rows.findIndex(({ kind }) => kind === 'lost')).toBe(crash + 1);
  expect(rows[crash + 1]).toMatchObject({
    step: rows[crash]?.step,
    label: expect.stringContaining('gather'),
  });
});

test("users' text cannot become Mermaid", () => {
  const stepper = new Stepper(systemOf(replicas, { writes: 1, text: '<b>;\nend %%{#1' }));
  expect(sequenceToMermaid(sequenceOf(stepper))).toContain(
    'text=#60;b#62;#59;#10;end #37;#37;#123;#35;1 (in flight)',
  );
});

test('a statechart keeps its nesting and its parallel regions', () => {
  const machine = createMachine({
    id: 'lamp',
    type: 'parallel',
    on: { reset: '.power.off' },
    states: {
      power: {
        initial: 'off',
        states: {
          off: { on: { press: 'on' } },
          on: { after: { 50: 'off' }, on: { press: { guard: 'worn', target: 'off', actions: 'spark' } } },
        },
      },
      life: { initial: 'new', states: { new: { on: { age: 'dead' } }, dead: { type: 'final' } } },
    },
  });
  expect(statechartToMermaid(machine)).toBe(`stateDiagram-v2
  state "lamp" as s0 {
    state "power" as s1 {
      state "off" as s2
      state "on" as s3
      [*] --> s2
    }
    --
    state "life" as s4 {
      state "new" as s5
      state "dead" as s6
      [*] --> s5
      s6 --> [*]
    }
    --
    state "in any state here<br>reset → lamp.power.off" as s0any
  }
  s2 --> s3 : press
  s3 --> s2 : press #91;worn#93; / spark<br>after 50
  s5 --> s6 : age
`);
});

test('a trace has the states as spans, and a flow for each message', () => {
  const stepper = new Stepper(systemOf(replicas));
  stepper.jump(2);
  stepper.inject('crash backup');
  const events: Record<string, unknown>[] = JSON.parse([...chromeTrace(stepper)].join('')).traceEvents;
  const pick = (key: string, value: string, ...fields: string[]) =>
    events.filter((event) => event[key] === value).map((event) => fields.map((field) => event[field]));
  expect(pick('cat', 'state', 'name', 'pid', 'ts', 'dur')).toEqual([
    ['empty', 2, 0, 1000],
    ['writing', 1, 0, 2000],
    ['down', 2, 1000, 1000],
  ]);
  expect(pick('ph', 's', 'pid', 'ts')).toEqual([
    [1, 0],
    [1, 0],
    [2, 1000],
    [2, 1000],
  ]);
  expect(pick('ph', 'f', 'id')).toEqual(pick('ph', 's', 'id'));
  expect(pick('cat', 'fault', 'name', 'ts')).toEqual([['crash backup', 1000]]);
});

test('the command writes each kind, and refuses what does not fit it', async () => {
  const at = folderWith();
  const plain = await swapmeet(['export', 'fault-case-2']);
  expect(plain.stdout).toMatch(/p0->>p\d: fetch n0#58;1\n/);
  expect(plain.stdout).not.toContain('carry');
  expect((await swapmeet(['export', 'fault-case-2', '--show-hardware'])).stdout).toContain('carry');
  expect(
    (await swapmeet(['export', 'queueing', '--as', 'statechart', '--actor', 'client0'])).stdout,
  ).toContain('"thinking"');
  await swapmeet(['export', 'queueing', '--as', 'trace', '--requests', '50', '--out', at('trace.json')]);
  const { traceEvents } = JSON.parse(readFileSync(at('trace.json'), 'utf8'));
  expect(traceEvents.filter(({ name }: { name: string }) => name === 'reply')).toHaveLength(50);
  for (const [words, message] of [
    [['--as', 'svg'], '--as takes sequence, statechart, trace'],
    [['--as', 'trace', '--from', '3'], '--from does not apply'],
    [['--as', 'trace', '--logical'], 'has no time'],
    [['--from', '9', '--to', '3'], 'lies after the last step'],
    [['--out', at()], 'Cannot write'],
  ] as const)
    expect(await swapmeet(['export', 'queueing', ...words])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(message),
    });
});
