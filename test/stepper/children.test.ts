import fc from 'fast-check';
import { expect, test } from 'vitest';
import { assign, createMachine } from 'xstate';
import { hashData } from '../../src/check/fingerprint.ts';
import { withoutCarriers } from '../../src/check/generated/script.ts';
import { play } from '../../src/check/playback.ts';
import {
  actor,
  always,
  check,
  chromeTrace,
  replay,
  sequenceOf,
  statechartToMermaid,
  Stepper,
  type System,
} from '../../src/index.ts';
import { Terminal } from '../../src/stepper/terminal.ts';
import { Walk } from '../../src/stepper/walk.ts';
import { Stage } from '../../src/viewer/stage.ts';
import { systemOf } from '../kernel/families/hosts.ts';
import { families } from '../kernel/families/machines.ts';
import { showEveryStep } from './every-face.ts';
import shop, { CHARGE, ONE_TRY } from './shop.ts';

const source = { scenario: 'shop', settings: {}, seed: 1, logical: false };
const walkOf = (system: System = shop) => Walk.ofScenario(system, source);
const counterexample = check(shop, { exhaustive: true }).counterexample!;

function terminalOf(system?: System) {
  const terminal = new Terminal(walkOf(system), async () => {});
  return async (line: string) => (await terminal.execute(line)).join('\n');
}

test('a counterexample tells what children and services do', async () => {
  expect(counterexample.transcript).toContain('shop: starts charge with {cents: 250}');
  expect(counterexample.transcript).toContain('shop: starts x:0  [in packing]');
  expect(counterexample.transcript).toContain('shop: charge fails: declined  [Charging card → declined]\n');
  expect(counterexample.transcript).toContain('shop/x:0: label ends  [labelling → sent]');
  await showEveryStep(shop, counterexample);
});

test('events of a system without children keep their words, whatever they are called', async () => {
  const machine = createMachine({
    initial: 'a',
    states: { a: { after: { 5: 'b' } }, b: { on: { 'service.error': {} } } },
  });
  const say = terminalOf({ actors: { n: actor(machine), 'n/disk': actor(machine) } });
  expect(await say('step 2')).toBe('step 2, 5 ms: n/disk: timer after 5  [a → b]');
  expect(await say('service.error n/disk error=1')).toContain('n/disk: service.error error=1');
  await expect(say('break actor n/dusk')).rejects.toThrow('there is no actor "n/dusk"');
});

test('children are listed, shown and sent to, and are gone before their birth', async () => {
  const say = terminalOf();
  expect(await say('until state shop/x:0/label running')).toContain('shop/x:0: starts label');
  expect(await say('actors')).toContain(
    `\n  shop/x:0: labelling\n    shop/x:0/label: running\n  ${CHARGE}: running`,
  );
  expect(await say('changes')).toContain('shop/x:0/label\n  + input: undefined');
  expect(await say(`show "${CHARGE}" input.cents`)).toBe('input.cents: 250');
  expect(await say('show shop')).toContain('packer: shop/x:0');
  await say('send one shop/tally');
  expect(await say('changes')).toBe('shop/tally\n  ~ context: 0 → 1');
  expect(await say('show shop/tally')).toBe('shop/tally: running\n  context: 1');
  await say('jump 0');
  for (const line of ['show shop/x:0/label', 'send box shop/x:0/label'])
    await expect(say(line)).rejects.toThrow(`at this step; there are shop/tally, shop/x:0, "${CHARGE}"`);
  await say('box shop/x:0');
  expect(await say('changes')).toBe('shop/x:0\n  ~ boxes: 0 → 1');
  await expect(say('break event bax shop/x:0')).rejects.toThrow('no such event');
  await expect(say('break state shop/x:1 nowhere')).rejects.toThrow('has no state "nowhere"');
});

test('another outcome of a service is chosen, even in step 0, and makes a branch', async () => {
  const say = terminalOf();
  expect(await say('pending')).toMatch(
    /choose 1 +shop: charge fails: declined, in 100 ms.*\nchoose 2 +shop: charge does not answer/,
  );
  await expect(say('choose 3')).rejects.toThrow('goes from 0 to 2');
  expect(await say('where')).toContain('chose 0 of');
  await expect(say('until state shop/charge stopped')).rejects.toThrow(`its address is "${CHARGE}"`);
  await say('choose 2');
  expect(await say(`until state "${CHARGE}" stopped`)).toContain(
    'shop: times out after 5000 ms  [Charging card → declined]\n  shop: stops charge',
  );
  await say('switch 1');
  expect(await say('until event service.output "' + CHARGE + '"')).toContain(
    'charge returns {receipt: 7}  [Charging card → paid]',
  );
});

test('the viewer has children in the panel of their parent, and keeps a choice of step 0', () => {
  const stage = new Stage(walkOf());
  const { position } = stage.scene({ command: 'choose 1' });
  const {
    cluster,
    actor: shown,
    laneNames,
  } = stage.scene({ position, command: 'step', actor: 'shop/x:1', lanes: 'actors' });
  expect(cluster.children.map(({ items }) => items.map(({ name, depth }) => `${depth} ${name}`))).toEqual([
    ['1 tally', '1 x:0', '2 label', '1 charge'],
    [],
  ]);
  expect(shown).toMatchObject({ address: 'shop', absent: 'shop/x:1' });
  expect(laneNames).toEqual(['shop', '↳ tally', '↳ x:0', '↳ label', '↳ charge', 'ledger']);
  expect(stage.scene({ position, command: 'end' }).actor?.context[0]?.text).toBe('Error("declined")');
});

test('exports draw invokes, and give a child a lane and a track for as long as it lives', () => {
  expect(statechartToMermaid(shop.actors.shop.machine)).toMatch(
    /Charging card<br>invoke charge.*done charge.*error charge/s,
  );
  const stepper = new Stepper(shop);
  stepper.step();
  const { rows } = sequenceOf(stepper, { lanes: 'actors' });
  expect(rows.at(-1)).toMatchObject({
    lane: 'shop/x:0/label',
    origin: { lane: 'shop/x:0', row: rows.length - 2 },
  });
  stepper.follow(new Map([[3, { kind: 'fault', fault: { kind: 'crash', host: 'shop' } }]]), 0);
  const { traceEvents } = JSON.parse([...chromeTrace(stepper)].join('')) as {
    traceEvents: { cat?: string; tid: number; ts: number; dur: number; args?: { name: string } }[];
  };
  const spansOf = (address: string) => {
    const track = traceEvents.find(({ args }) => args?.name === `${address} states`);
    return traceEvents
      .filter(({ cat, tid }) => cat === 'state' && tid === track?.tid)
      .map(({ ts, dur }) => [ts, dur]);
  };
  expect(spansOf('shop/x:0/label')).toEqual([[10_000, 1000]]);
  expect(spansOf(CHARGE)).toEqual([[0, 11_000]]);
});

test('a run with children is followed after a change, and is scripted without carriers', () => {
  const { ledger } = shop.actors;
  const greeter = actor(createMachine({ after: { 1: { actions: assign({}) } } }));
  const changed = { ...shop, actors: { greeter, ledger, shop: shop.actors.shop } };
  const { parting, violation } = replay(changed, counterexample, { follow: true });
  expect([parting?.movesApplied, violation?.property]).toEqual([counterexample.moves.length, ONE_TRY]);
  const cues = withoutCarriers(play(shop, counterexample, counterexample.moves));
  expect(cues.slice(-2).map(({ topic }) => topic)).toEqual(counterexample.topics?.slice(-2));
});

test('an error has the fingerprint that older saved runs hold, that of its own fields', () => {
  expect(hashData(Object.assign(new Error('a'), { code: 1 }))).toBe(hashData({ code: 1 }));
});

test('the counterexamples of generated families are saved, replayed and shown', async () => {
  let shown = 0;
  for (const shapes of fc.sample(families, { seed: 6, numRuns: 8 })) {
    const system: System = {
      ...systemOf(shapes, { fuel: [4, 3, 2], spontaneous: [{ type: 'a' }, { type: 'b' }] }),
      explore: { faults: ['crash', 'restart'] },
      properties: [
        always('fuel is left', (world) => (world.actor('top').context as { fuel: number }).fuel > 0),
      ],
    };
    const run = check(system, { runs: 10, maxSteps: 20, settleSteps: 20 }).counterexample;
    if (run) await showEveryStep(system, run).then(() => shown++);
  }
  expect(shown).toBeGreaterThan(4);
});
