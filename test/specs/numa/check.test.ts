import { readdirSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import lostMigration from '../../../specs/broken/numa-lost-migration.ts';
import { numaSpec } from '../../../specs/numa/index.ts';
import { numaProperties } from '../../../specs/numa/properties.ts';
import { assertHolds, check, simulate, systemOf } from '../../../src/index.ts';

describe('the numa spec', () => {
  it('holds in generated runs', () => {
    expect(assertHolds(numaSpec(), { runs: 50 }).runs).toBe(50);
  });

  it('holds in every state of a small case, with roles that swap', () => {
    const settings = { requests: 2, swapRoles: true };
    expect(assertHolds(numaSpec(), { exhaustive: true, settings }).states).toBe(67_136);
  });

  it.each([
    [{ calls: ['write', 'mmap'] }, []],
    [{ calls: ['read'], squeezes: [0] }, ['a replica serves a read']],
    [{ calls: ['mmap'], squeezes: [], replicateMapped: true }, ['a replica serves a read']],
    [
      { calls: ['read', 'mmap'], squeezes: [] },
      ['a replica serves a read', 'a write or a mapping recalls a replica'],
    ],
  ])('asks only for the cases that %j can reach', (settings, cases) => {
    const { properties } = systemOf(numaSpec(), settings as object);
    expect(properties!.filter(({ kind }) => kind === 'sometimes').map(({ name }) => name)).toEqual(cases);
  });
});

describe('the broken variants', () => {
  const reads = { calls: ['read'], requests: 2 };
  const writes = { calls: ['read', 'write'], requests: 2, squeezes: [] };
  /** The property that each fails, and a small case that shows it. */
  const caughtBy = {
    'two-originals': ['a block has at most one original and n - 1 replicas', reads],
    'local-replica': ['no node has both the original and a replica', reads],
    'orphan-replica': ['no replica outlives its original', reads],
    'mapped-replica': ['a mapped page has no replica', { calls: ['mmap'], requests: 1 }],
    'stale-replica': ['no read is stale', writes],
    'write-races-copy': ['no read is stale', writes],
    'leaked-frame': ['frames are conserved', reads],
    'ignored-check': ['no replica is made while memory is tight', reads],
    'originals-first': [
      'replicas are reclaimed faster than originals',
      { ...reads, threads: 1, placement: 'round-robin' },
    ],
    'lasting-replicas': ['under lasting pressure the replica caches empty', reads],
    'lost-wakeup': ['every thread finishes', { nodes: 2, threads: 2, frames: 2, blocks: 2, requests: 5 }],
  } as const;

  it.each(Object.entries(caughtBy))('%s fails its property', async (name, [property, settings]) => {
    const { default: spec } = await import(`../../../specs/broken/numa-${name}.ts`);
    // A search calls a lost wake-up a deadlock, before it judges any liveness.
    expect(check(spec, { settings, exhaustive: name !== 'lost-wakeup' }).failure?.property).toBe(property);
  });

  it('lost-migration fails a claim of the reference model', () => {
    const settings = { threads: 1, requests: 12, squeezes: [], model: true };
    expect(() => {
      for (let seed = 1; seed <= 30; seed++) simulate(systemOf(lostMigration, settings, seed), { seed });
    }).toThrow('a request runs where its thread is scheduled');
  });

  it('are all listed here, and break every property between them', () => {
    const files = readdirSync(new URL('../../../specs/broken', import.meta.url));
    expect(files.flatMap((file) => /^numa-(.*)\.ts$/.exec(file)?.[1] ?? []).sort()).toEqual(
      [...Object.keys(caughtBy), 'lost-migration'].sort(),
    );
    const properties = numaProperties({ replicasPerOriginal: 2, replicateMapped: false });
    expect(new Set(properties.map(({ name }) => name))).toEqual(
      new Set(Object.values(caughtBy).map(([property]) => property)),
    );
  });
});
