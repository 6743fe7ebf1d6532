import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { gmsProperties, gmsSpec } from '../../../specs/gms/index.ts';
import { assertHolds, check } from '../../../src/index.ts';

test('generated runs hold, and reach every fault case, epoch trigger and election', () => {
  const { sometimes, faultsFired } = assertHolds(gmsSpec(), { runs: 300 });
  expect(sometimes).toHaveLength(14);
  expect(Object.entries(faultsFired).filter(([, count]) => count === 0)).toEqual([]);
});

test('every state holds where a node pages to two others, and any may crash', () => {
  const nodes = [{ frames: 1 }, { frames: 1, script: 'r0 r1' }, { frames: 1 }];
  expect(
    assertHolds(gmsSpec(), { exhaustive: true, settings: { nodes, faults: 1, epochs: 1 } }).states,
  ).toBeGreaterThan(1000);
});

const caughtBy = {
  'racing-evictions': 'a page has at most one global copy',
  'copy-kept-after-hit': 'a page has at most one global copy',
  'directory-forgets': 'a page has at most one global copy',
  'dirty-page-forwarded': 'only clean pages are in global memory',
  'equal-weights': 'epochs approximate LRU: weights count the M oldest pages',
  'youngest-replaced': 'epochs approximate LRU: a node replaces its oldest page',
  'weights-ignored': 'epochs approximate LRU: pages go by MinAge and the weights',
  'page-vanishes': 'epochs approximate LRU: no page is dropped without cause',
  'overtaken-putpage': 'no read of a private page is stale',
  'write-not-made': 'no write that reached disk is lost',
  'frame-leaked': 'frames are conserved',
  'directory-not-told': 'directories agree with memory at rest',
  'no-timeout': 'every page fault completes',
  'no-election': 'one master remains, whose view is right',
  'master-not-told': 'one master remains, whose view is right',
  'leaves-mid-fault': 'epochs approximate LRU: no page is dropped without cause',
  'view-id-reused': 'a view is issued for a change, and lists those that answered',
  'no-initiator': 'one initiator remains',
};

/** The reference model sees these go wrong in another way, or sooner, than the machines' notes show it. */
const observedAs = {
  'racing-evictions': 'no global copy is made while another may exist',
  'dirty-page-forwarded': 'just the written pages are written back',
  'page-vanishes': 'epochs approximate LRU: pages go by MinAge and the weights',
};
const broken = async (name) => (await import(`../../../specs/broken/gms-${name}.ts`)).default;

test.each([
  'equal-weights',
  'youngest-replaced',
  'weights-ignored',
  'overtaken-putpage',
  'write-not-made',
  ...Object.keys(observedAs),
])('%s is caught by the properties of a search too', async (name) => {
  const { failure } = check(await broken(name), { settings: { model: false }, unshrunk: true });
  expect(failure.property).toBe(caughtBy[name]);
});

test.each(Object.entries({ ...caughtBy, ...observedAs }))('%s is caught by "%s"', async (name, property) => {
  const { failure, counterexample } = check(await broken(name));
  expect(failure.property).toBe(property);
  if (failure.kind === 'invariant') expect(counterexample.moves.length).toBeLessThanOrEqual(48);
});

test('each property has a broken variant, and each variant is tested', () => {
  expect(new Set(Object.values(caughtBy))).toEqual(
    new Set([...gmsProperties({ masters: true }).map(({ name }) => name), caughtBy['view-id-reused']]),
  );
  const files = readdirSync(new URL('../../../specs/broken', import.meta.url)).filter((file) =>
    file.startsWith('gms-'),
  );
  expect(files.sort()).toEqual(
    Object.keys(caughtBy)
      .map((name) => `gms-${name}.ts`)
      .sort(),
  );
});
