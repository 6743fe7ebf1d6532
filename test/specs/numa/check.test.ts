import { readdirSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { numaSpec } from '../../../specs/numa/index.ts';
import { numaProperties } from '../../../specs/numa/properties.ts';
import { assertHolds, check } from '../../../src/index.ts';

describe('the numa spec', () => {
  it('holds in generated runs', () => {
    expect(assertHolds(numaSpec(), { runs: 50 }).runs).toBe(50);
  });

  it('holds in every state of a small case, with roles that swap', () => {
    const settings = { requests: 2, swapRoles: true };
    expect(assertHolds(numaSpec(), { exhaustive: true, settings }).states).toBe(64_646);
  });
});

describe('the broken variants', () => {
  const caughtBy = {
    'two-originals': 'a block has at most one original and n - 1 replicas',
    'local-replica': 'no node has both the original and a replica',
    'orphan-replica': 'no replica outlives its original',
    'mapped-replica': 'a mapped page has no replica',
    'stale-replica': 'no read is stale',
    'write-races-copy': 'no read is stale',
    'leaked-frame': 'frames are conserved',
    'ignored-check': 'no replica is made while memory is tight',
    'originals-first': 'replicas are reclaimed faster than originals',
    'lasting-replicas': 'under lasting pressure the replica caches empty',
    'lost-wakeup': 'every thread finishes',
  };

  it.each(Object.entries(caughtBy))('%s fails "%s"', async (name, property) => {
    const { default: spec } = await import(`../../../specs/broken/numa-${name}.ts`);
    // A search finds a shallow fault sooner than a run is shrunk, and small runs find the deep ones.
    const deep = ['ignored-check', 'lasting-replicas', 'lost-wakeup'].includes(name);
    const settings = { nodes: 2, threads: 2, frames: 2, blocks: 2, requests: 5 };
    expect(check(spec, deep ? { settings } : { exhaustive: true }).failure?.property).toBe(property);
  });

  it('are all listed here, and break every property between them', () => {
    const files = readdirSync(new URL('../../../specs/broken', import.meta.url));
    expect(files.flatMap((file) => /^numa-(.*)\.ts$/.exec(file)?.[1] ?? []).sort()).toEqual(
      Object.keys(caughtBy).sort(),
    );
    const properties = numaProperties({ replicasPerOriginal: 2, replicateMapped: false });
    expect(new Set(properties.map(({ name }) => name))).toEqual(new Set(Object.values(caughtBy)));
  });
});
