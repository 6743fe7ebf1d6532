import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { twoPhaseCommit } from '../../specs/two-phase-commit/spec.ts';
import { always, check, formatRun, InputError, parseRun, recordRun, replay } from '../../src/index.ts';
import { heard, reactor, stream } from './systems.ts';

const text = readFileSync(new URL('../compatibility/saved-run-v1.json', import.meta.url), 'utf8');

test('a file cut short anywhere says so', () => {
  for (let length = 0; length < text.trimEnd().length; length++)
    expect(() => parseRun(text.slice(0, length), 'run.json')).toThrow(/^run.json is cut short/);
  const run = parseRun(text);
  expect(() => parseRun(formatRun({ ...run, moves: run.moves.slice(0, -1) }))).toThrow(/cut short/);
});

test.each([
  [text.replace('"formatVersion": 1', '"formatVersion": 2'), /version 2, which is newer/],
  [text.replace('"deliver"', '"devour"'), /damaged: moves\.\d+\.kind/],
  ['null', /not a saved run/],
  ['scenario: gms', /not a saved run/],
])('refuses what is not a saved run of this version (%#)', (given, message) => {
  expect(() => parseRun(given)).toThrow(InputError);
  expect(() => parseRun(given)).toThrow(message);
});

test('a mended protocol is refused at the step that it changes', () => {
  expect(() => replay(twoPhaseCommit, parseRun(text))).toThrow(
    /has changed since this run was saved: step 6 is the first/,
  );
});

test('so is a change in only a context, a payload, a property or the parameters', () => {
  const system = stream(2, {
    network: { order: 'fifo' },
    properties: [always('hears one', (world) => heard(world).length < 2)],
  });
  const run = check(system).counterexample!;
  const b = reactor({ heard: [] as number[] }, { item: (context, _, { n }) => context.heard.unshift(n!) });
  expect(() => replay({ ...system, actors: { ...system.actors, b } }, run)).toThrow(/step 2 is the first/);
  const a = reactor({}, { start: (_, io) => [1, 3].forEach((n) => io.send('b', { type: 'item', n })) });
  expect(() => replay({ ...system, actors: { ...system.actors, a } }, run)).toThrow(/step 0 is the first/);
  expect(() => replay({ ...system, properties: [] }, run)).toThrow(/no longer violate "hears one"/);
  expect(() => replay(twoPhaseCommit, { ...parseRun(text), settings: { gone: 1 } })).toThrow(
    /refuses the saved settings/,
  );
});

test('a command keeps what JSON cannot hold', () => {
  const event = { type: 'item', n: Infinity, map: new Map([[1, new Set([NaN])]]), lookalike: ['$set', 1] };
  const source = { scenario: 'stream', settings: {}, seed: 1, logical: false };
  const run = recordRun(stream(0), source, [
    { kind: 'next' },
    { kind: 'fault', fault: { kind: 'send', to: 'b', event } },
  ]);
  expect(parseRun(formatRun(run))).toEqual(run);
  expect(heard(replay(stream(0), parseRun(formatRun(run))).simulation.world)).toEqual([Infinity]);
});
