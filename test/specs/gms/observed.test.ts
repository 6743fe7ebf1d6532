/** Each claim of the reference model can fail, also where the machines' own notes and fields would not show it. */
import { expect, test } from 'vitest';
import {
  directory,
  directoryRecipes,
  fileServer,
  gmsPolicy,
  gmsScenario,
  gmsSpec,
  initiator,
  master,
  node,
  nodeRecipes,
} from '../../../specs/gms/index.ts';
import { claims } from '../../../specs/gms/properties/claims.ts';
import { allowanceOf } from '../../../specs/gms/properties/observed/lru-share.ts';
import { check, runScenario, simulate, systemOf } from '../../../src/index.ts';

const { action, guard } = nodeRecipes;
const [never, always] = [() => false, () => true];
const guards = (overrides) => ({ node: node.provide({ guards: overrides }) });
const actions = (overrides) => ({ node: node.provide({ actions: overrides }) });
const paging = (script, frames = 1) => ({ nodes: [{ frames, script }, { frames: 4 }], epochPages: 4 });
const sharing = { nodes: ['W0', 'r0 R0'].map((script) => ({ frames: 1, script })) };

/** Meddles with the frames behind the machine's back, in place of an action that only measures. */
const meddling = (meddle) =>
  actions({
    compute: action((context, _event, io) => {
      context.local.frames.forEach(meddle);
      io.send(context.profile.cpu, { type: 'compute', micros: context.owedMicros });
      context.owedMicros = 0;
    }),
  });
const unasked = directoryRecipes.action((_context, { from, page, request }, io) =>
  io.send(from, { type: 'miss', page, request }),
);
const neverIdle = action((_context, { view, number }, io) => {
  const summary = { ages: [Infinity], counts: [4], idlePages: 0, localPages: 0, globalPages: 0, replaced: 0 };
  io.send(io.sender, { type: 'summary', peer: 0, view, number, summary });
});

const only = (wanted) => (shipped) => shipped.filter(({ name }) => name === wanted);

const mistakes = [
  [
    'clean',
    'a write is not marked',
    meddling((frame) => Object.assign(frame, { dirty: false, version: 0 })),
    paging('w0 r1'),
  ],
  [
    'clean',
    'a dirty page is served',
    guards({ holdsCleanShared: guard(({ local }, { page }) => local.frames.has(page)) }),
    sharing,
  ],
  ['oldest', 'ages are forged', meddling((frame) => (frame.usedAt = 0)), paging('r0 r1')],
  ['writeBack', 'every page is written', guards({ victimIsDirty: always }), paging('r0 r1')],
  ['freeList', 'the daemon never wakes', guards({ freeListIsLow: never }), paging('r0 r1 r2', 3)],
  ['fetched', 'a lent page is not asked for', guards({ pageIsLent: never }), paging('r0 r1 r0')],
  [
    'fetched',
    'the directory knows nothing',
    { directory: directory.provide({ actions: { lookUp: unasked } }) },
    paging('R0 r0 r1 R0'),
  ],
  ['permission', 'the directory is not asked', guards({ victimIsShared: never }), paging('R0 r0')],
  ['references', 'the job ends early', guards({ hasFault: never, isExhausted: always }), paging('r0')],
  ['sizes', 'idle frames go unreported', actions({ reportAges: neverIdle }), { nodes: [{ frames: 4 }] }],
  [
    'endings',
    'alerts are ignored',
    { initiator: initiator.provide({ guards: { isThisEpoch: never } }) },
    paging('r0 r1 r2 r3 r4 r5'),
  ],
  [
    'policy',
    'hints are ignored',
    actions({ hearHint: action(() => undefined) }),
    { nodes: [{ frames: 1, script: 'r0 r1 r2 r3 r4 r5' }, { frames: 1 }, { frames: 4 }], policy: 'hints' },
  ],
  [
    'cache',
    'the cache is not used',
    { fileServer: fileServer.provide({ guards: { isCached: never } }) },
    { nodes: [{ frames: 1, script: 'R0 r0 R0' }] },
  ],
  [
    'views',
    'every round issues a view',
    { master: master.provide({ guards: { viewIsOutdated: always } }) },
    { ...paging('r0 r1 r2'), faults: 1, hasty: true },
  ],
];

test.each(mistakes)('%s: %s', (claim, _name, machines, settings) => {
  const spec = gmsSpec({ machines, settings, properties: only(claims[claim]) });
  expect(check(spec, { runs: 50, unshrunk: true }).failure?.property).toBe(claims[claim]);
});

test.each([
  [
    'a node that leaves goes down',
    actions({ halt: action(() => undefined) }),
    { ...paging('r0'), faults: 2 },
  ],
  ['every workload ends', actions({ sleep: action(() => undefined) }), { gap: '8ms' }],
  [
    'every directory catches up',
    {
      directory: directory.provide({
        guards: { isEarly: always },
        actions: { reportGap: directoryRecipes.action(() => undefined) },
      }),
    },
    { ...paging('R0'), faults: 1 },
  ],
])('%s can fail', (property, machines, settings) => {
  const spec = gmsSpec({ machines, settings, properties: only(property) });
  expect(check(spec, { runs: 50, unshrunk: true, settleSteps: 300 }).failure?.property).toBe(property);
});

test('a search can have the reference model judge it', () => {
  const [, , machines, settings] = mistakes[0];
  const search = (model) =>
    check(gmsSpec({ machines, settings: { ...settings, model } }), { exhaustive: true });
  expect(search(false).ok).toBe(true);
  expect(search(true).failure.property).toBe(claims.writeBack);
  expect(check(gmsSpec({ settings: { ...settings, model: true } }), { exhaustive: true }).ok).toBe(true);
});

const evenly = {
  ...gmsPolicy,
  place: (eviction, io, self) => gmsPolicy.place(eviction, io, self) && eviction.peers[io.choose(2)],
};
const stream = {
  nodes: [
    { frames: 144, oldPages: 1120 },
    { frames: 144, oldPages: 1000 },
    { frames: 1, script: Array.from({ length: 136 }, (_, page) => `r${page}`).join(' ') },
  ],
  epochPages: 128,
  model: true,
};

test.each(['placement', 'share'])('%s: draws that ignore the size of the weights', (claim) => {
  const properties = only(claims[claim]);
  expect(() => simulate(systemOf(gmsSpec({ properties }), stream))).not.toThrow();
  expect(() => simulate(systemOf(gmsSpec({ policy: evenly, properties }), stream))).toThrow(claims[claim]);
});

test('the bound is the one that the manual gives', () => {
  expect(allowanceOf(128, 2)).toBeCloseTo(45.6, 1);
  expect(allowanceOf(1000, 8)).toBeCloseTo(177.1, 1);
});

test.each(['gms', 'balanced', 'n-chance', 'global-lru'])(
  'a timed run of %s with free lists of several frames holds',
  (policy) => {
    const workload = { kind: 'zipf', pages: 160, references: 350, exponent: 0.5, writeRatio: 0.3 };
    const nodes = [{ frames: 70, count: 2, workload }, { frames: 90 }];
    expect(runScenario(gmsScenario(), { nodes, policy, invariants: true }).globalHits).toBeGreaterThan(10);
  },
);
