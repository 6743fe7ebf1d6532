import { expect, test } from 'vitest';
import fillIfAbsent from '../../../specs/broken/file-caching-fill-if-absent.ts';
import wrongFile from '../../../specs/broken/file-caching-wrong-file.ts';
import { fileCachingSpec } from '../../../specs/file-caching/index.ts';
import { runBatch } from '../../../src/check/generated/batch.ts';
import { Cases } from '../../../src/check/generated/cases.ts';
import { assertHolds, check, systemOf } from '../../../src/index.ts';

const spec = fileCachingSpec();

test('generated runs keep every property, and reach every hard case', () => {
  const { sometimes } = assertHolds(spec, { runs: 100 });
  expect(sometimes.filter(({ reached }) => reached)).toHaveLength(8);
});

test.each([
  ['line', 'm0 w0; m1 cache; m2 flush r0'],
  ['line', 'm1 w0; m2 cache ?0'],
  ['ethernet-broadcast', 'm0 w0; m1 cache; m2 cache'],
])('a search of %s with "%s" finds nothing', (topology, processes) => {
  const outcome = check(spec, { exhaustive: true, settings: { topology, processes } });
  expect(outcome).toMatchObject({ ok: true, complete: true });
  expect(outcome.states).toBeGreaterThan(1000);
});

test.each([
  ['unordered-locks', 'writers do not deadlock', undefined],
  ['late-block', 'copies agree at rest', 'm0 w0; m1 cache r0'],
  ['fill-if-absent', 'copies agree at rest', 'm0 w0; m1 cache; m2 flush r0'],
  ['early-acknowledgement', 'no read is stale after a completed write', undefined],
  ['old-listing', 'no read is stale after a completed write', undefined],
  ['unacknowledged', 'no read is stale after a completed write', undefined],
  ['unlocked-reads', 'reads never go back in time', undefined],
  ['lost-waiters', 'every process ends', undefined],
])('a search of the variant %s breaks "%s"', async (name, property, processes) => {
  const { default: variant } = await import(`../../../specs/broken/file-caching-${name}.ts`);
  expect(check(variant, { exhaustive: true, settings: { processes } }).failure?.property).toBe(property);
});

test('a read of the wrong file breaks only linearizability', () => {
  const name = 'each block is a linearizable register';
  const { failure } = check(wrongFile, { exhaustive: true });
  expect(failure?.property).toBe(name);
  expect(failure?.reason).toContain('m2.p0: {file: 1, block: 0, type: "read"} → 1');
  const { failed } = runBatch(new Cases(wrongFile, {}), { from: 0, to: 50, reached: new Set() });
  expect(failed?.failure.property).toBe(name);
  const system = systemOf(wrongFile);
  const properties = system.properties.filter((property) => property.name !== name);
  expect(check({ ...system, properties }, { exhaustive: true }).ok).toBe(true);
});

test('generated runs find the rarest of them too, without being told where to look', () => {
  // A bare batch, since shrinking takes far longer than finding.
  const { failed } = runBatch(new Cases(fillIfAbsent, {}), { from: 0, to: 400, reached: new Set() });
  expect(failed?.failure.kind).toBe('invariant');
});

test('only messages of the slow type take the detour', () => {
  const { route } = systemOf(spec, { slow: 'block' }).network!;
  const firstHop = (type) => route!({ from: 'm0.f0', to: 'm1.f0', event: { type } })![0].via;
  expect([firstHop('block'), firstHop('write')]).toEqual(['detour', 'm0-m1']);
});

test('a script decides how many machines there are, unless it is told', () => {
  expect(systemOf(spec, { processes: 'm4 r0' }).actors).toHaveProperty(['m4.disk']);
  expect(() => systemOf(spec, { processes: 'm4 r0', machines: 3 })).toThrow(
    'm4 is named, but the last machine is m2',
  );
  expect(() => systemOf(spec, { processes: 'm1 x0' })).toThrow('cannot read the process "m1 x0"');
});
