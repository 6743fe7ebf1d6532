/** A speed-up must come from global memory, and not from how a policy writes its dirty pages. */
import { expect, test } from 'vitest';
import {
  clusterResult,
  globalLruPolicy,
  gmsCluster,
  gmsPolicy,
  gmsScenario,
  gmsSpec,
  node,
  nodeRecipes,
  nonePolicy,
  script,
} from '../../../specs/gms/index.ts';
import { claims } from '../../../specs/gms/properties/claims.ts';
import { generateWorkload, missCurve, runScenario, simulate, systemOf } from '../../../src/index.ts';
import { swapmeet } from '../../support/cli.ts';
import { hasPublicTraces, publicTrace } from '../../support/shared.ts';
import { fileOf } from '../../traces/files.ts';

const gms = gmsScenario();
const stream = { kind: 'loop', pages: 900, references: 900, writeRatio: 1 };
const zipf = { kind: 'zipf', pages: 600, references: 900, exponent: 0.5, writeRatio: 0.6 };

test.each([
  [stream, 1, 'alpha-atm'],
  [stream, 5, 'rdma-nvme'],
  [stream, 64, 'alpha-atm'],
  [stream, 600, 'rdma-nvme'],
  [zipf, 70, 'alpha-atm'],
])('without idle memory the policies take as long: case %#', (workload, frames, hardware) => {
  const [none, ...others] = ['none', 'global-lru', 'gms'].map((policy) =>
    runScenario(gms, { workload, frames, hardware, policy }, { seed: 1 }),
  );
  expect(none.faults).toBe(missCurve(generateWorkload(workload, 1), [frames]).lruMisses[0]);
  for (const { runSeconds } of others) expect(Math.abs(none.runSeconds / runSeconds - 1)).toBeLessThan(0.05);
});

test('so they do with a loop that just fills memory, and where a cluster has no room to spare', () => {
  const speedUp = (settings) => {
    const [none, shared] = ['none', 'gms'].map((policy) =>
      runScenario(gms, { ...settings, policy, invariants: true }),
    );
    return none.runSeconds / shared.runSeconds;
  };
  expect(speedUp({ workload: { ...stream, pages: 16 }, frames: 16 })).toBeCloseTo(1, 1);
  expect(speedUp({ workload: { ...stream, references: 300 }, frames: 64, idle: '1x1' })).toBeCloseTo(1, 1);
});

test.skipIf(!hasPublicTraces)('so they do on a public trace that writes', () => {
  const settings = { trace: publicTrace('msr/hm_0-slice.csv.gz'), frames: 4096, paced: false };
  const [none, shared] = ['none', 'gms'].map((policy) => runScenario(gms, { ...settings, policy }));
  expect(none.faults).toBe(17_704);
  expect(none.runSeconds / shared.runSeconds).toBeCloseTo(1, 1);
});

test('a comparison says when only the seeks differ', async () => {
  const trace = fileOf(`host,page\n${Array.from({ length: 600 }, (_, at) => `${at % 2},${at}\n`).join('')}`);
  const compare = async (...flags) =>
    (await swapmeet(['run', '--trace', trace, '--frames', '8', '--compare', 'policy=none,gms', ...flags]))
      .stdout;
  expect(await compare('--per-client')).toContain('seeks');
  expect(await compare()).not.toContain('seeks');
});

const resultOf = (policy, frames, references, ...idle) =>
  clusterResult(
    simulate(
      gmsCluster({
        policy,
        nodes: [{ frames, workload: script(references) }, ...idle.map((frames) => ({ frames }))],
      }),
    ),
  );

test('a cleaned page stays in memory, and is written again only if it changes', () => {
  // The fault on page 3 evicts page 0, and cleans page 1.
  const run = (use) => resultOf(nonePolicy, 3, `r0 w1 r2 r3 ${use} r4 r5 r6`);
  expect(run('r1')).toMatchObject({ localHits: 1, diskWrites: 1 });
  expect(run('w1')).toMatchObject({ localHits: 1, diskWrites: 2 });
});

/** Page 0 comes back from global memory long before the disk has page 2. */
const overtaking = (use) => `r0 r1 w2 r0 ${use} r3 r4 r5`;

test('a page that is written during its cleaning is written again', () => {
  expect(resultOf(globalLruPolicy, 2, overtaking('r2'), 8).diskWrites).toBe(1);
  expect(resultOf(globalLruPolicy, 2, overtaking('w2'), 8).diskWrites).toBe(2);
});

test('a global hit does not leave the daemon writing one page for each fault', () => {
  const pages = (letter, from, to) => Array.from({ length: to - from }, (_, at) => `${letter}${from + at}`);
  const references = [...pages('w', 0, 1100), ...pages('r', 0, 12), ...pages('w', 1100, 2400)].join(' ');
  const seconds = (policy) => resultOf(policy, 1024, references, 4096).runSeconds;
  expect(seconds(gmsPolicy) / seconds(globalLruPolicy)).toBeCloseTo(1, 1);
});

const { action, guard } = nodeRecipes;
const finishing = (isDirty) =>
  action((context, { tag }) => {
    const frame = context.local.frames.get(tag) ?? context.leaving.get(tag);
    Object.assign(frame, { dirty: isDirty, cleaning: undefined });
  });
const never = guard(() => false);

test.each([
  ['clean', 'a page written meanwhile passes for clean', { actions: { finishCleaning: finishing(false) } }],
  ['writeBack', 'a cleaned page stays dirty', { actions: { finishCleaning: finishing(true) } }],
  ['writeBack', 'a victim is written twice at once', { guards: { victimIsBeingCleaned: never } }],
  ['clean', 'a victim does not wait', { guards: { victimIsBeingCleaned: never, victimIsDirty: never } }],
  ['freeList', 'nothing is cleaned ahead', { actions: { cleanAhead: action(() => undefined) } }],
])('the reference model refutes %s where %s', (claim, _name, overrides) => {
  const nodes = [{ frames: 2, script: `${overtaking('w2')} w6 r0 r1 r2` }, { frames: 8 }];
  const settings = { nodes, policy: 'global-lru', model: true };
  const properties = (all) => all.filter(({ name }) => name === claims[claim]);
  const run = (machines) => simulate(systemOf(gmsSpec({ machines, properties }), settings));
  expect(() => run({})).not.toThrow();
  expect(() => run({ node: node.provide(overrides) })).toThrow(claims[claim]);
});

test('the reference model refutes a daemon that wakes too soon', () => {
  const freeListIsLow = guard(({ free, leaving, profile }) => free + leaving.size < profile.freeHigh);
  const eager = gmsScenario({ machines: { node: node.provide({ guards: { freeListIsLow } }) } });
  expect(() => runScenario(eager, { workload: stream, frames: 64, idle: '1x8', invariants: true })).toThrow(
    /daemon of n0 woke/,
  );
});

test('a node may hold a global copy of a shared page that it has since written', () => {
  const workload = { kind: 'shared-files', files: 601, pagesPerFile: 2, references: 420, writeRatio: 1 };
  const nodes = [{ frames: 300, count: 2, workload }, { frames: 1 }];
  const settings = {
    nodes,
    policy: 'global-lru',
    invariants: true,
    timeline: [{ at: '0.8s', do: 'leave n0' }],
  };
  expect(runScenario(gms, settings, { seed: 57 }).diskWrites).toBeGreaterThan(100);
});
