/** The settings that a check draws. */
import fc from 'fast-check';
import { calls, type Call } from '../../actors/numa/messages.ts';
import type { Drawn } from './spec.ts';

const between = (min: number, max: number): fc.Arbitrary<number> => fc.integer({ min, max });
const oneIn = (runs: number): fc.Arbitrary<boolean> => between(1, runs).map((drawn) => drawn === runs);
const reads = (count: number): Call[] => new Array<Call>(count).fill('read');

/** Many threads on a few blocks and frames, so that copies, recalls, swaps and reclaim cross. */
const races = (): fc.Arbitrary<Drawn> =>
  fc.record({
    nodes: between(2, 4),
    frames: between(1, 3),
    blocks: between(1, 4),
    threads: between(2, 4),
    requests: between(2, 9),
    calls: fc.constantFrom<Call[]>([...reads(3), 'write'], [...reads(3), ...calls], reads(1)),
    migration: fc.boolean(),
    squeezes: fc.constantFrom<number[]>([], [0, 3], [0, 1, 2, 3]),
    reserve: oneIn(4).map(Number),
    tight: fc.constantFrom(1, 0),
    threshold: fc.constantFrom(1, 1, 2, 3),
    replicasPerOriginal: between(1, 3),
    seeded: fc.boolean(),
    timed: oneIn(3),
    farNode: oneIn(8),
  });

/** Every node reads the same few blocks under pressure, so that originals move among several holders. */
const sharing = (): fc.Arbitrary<Drawn> =>
  fc.record({
    nodes: between(3, 5),
    frames: fc.constantFrom(2, 3, 3),
    blocks: between(1, 3),
    threads: fc.constant(5),
    requests: between(5, 12),
    calls: fc.constantFrom<Call[]>([...reads(3), 'write'], [...reads(6), 'store'], reads(1)),
    migration: fc.boolean(),
    squeezes: fc.constantFrom<number[]>([0, 3], [0, 3, 3, 3]),
    tight: fc.constant(0),
    swapRoles: oneIn(4).map((off) => !off),
    seeded: oneIn(5).map((off) => !off),
  });

/** Nodes fill with pages of unequal heat, so that the order of reclaim shows. */
const fullCaches = (): fc.Arbitrary<Drawn> =>
  fc.record({
    nodes: fc.constantFrom(2, 2, 3),
    frames: between(4, 7),
    blocks: between(6, 10),
    threads: between(1, 2),
    requests: between(20, 60),
    calls: fc.constantFrom<Call[]>(reads(1), [...reads(12), ...calls]),
    migration: fc.boolean(),
    squeezes: fc.constantFrom<number[]>([], [0, 1, 2, 3], [0, 0, 4, 7]),
    reserve: between(0, 2),
    tight: fc.constantFrom(0, 0, 1, 2),
    threshold: fc.constantFrom(1, 1, 2),
    replicasPerOriginal: fc.constantFrom(1, 1, 2, 3),
    seeded: fc.constant(true),
    timed: oneIn(4),
    farNode: fc.constant(false),
  });

/** One reader keeps many replicas beside its originals, and reclaims all the time, so that they age. */
const longReads = (): fc.Arbitrary<Drawn> =>
  fc.record({
    nodes: between(2, 3),
    frames: between(6, 10),
    blocks: between(11, 13),
    threads: fc.constant(1),
    requests: between(60, 140),
    calls: fc.constant(reads(1)),
    squeezes: fc.constant<number[]>([]),
    reserve: between(1, 2),
    tight: fc.constant(0),
    placement: fc.constant('round-robin'),
    replicasPerOriginal: fc.constantFrom(1, 1, 2),
    seeded: fc.constant(true),
  });

/** A replica is hit hundreds of times, and climbs through every queue. */
const hotPages = (): fc.Arbitrary<Drawn> =>
  fc.record({
    frames: fc.constant(3),
    blocks: fc.constant(1),
    threads: fc.constant(2),
    requests: between(260, 280),
    calls: fc.constant(reads(1)),
    squeezes: fc.constant<number[]>([]),
    seeded: fc.constant(true),
  });

export function generatedSettings(): fc.Arbitrary<Drawn> {
  const size = fc.oneof(
    { arbitrary: races(), weight: 47 },
    { arbitrary: sharing(), weight: 37 },
    { arbitrary: fullCaches(), weight: 8 },
    { arbitrary: longReads(), weight: 7 },
    { arbitrary: hotPages(), weight: 1 },
  );
  const policy = fc.record({
    placement: fc.constantFrom('first-touch', 'round-robin'),
    replication: oneIn(20).map((off) => !off),
    replicateWhenIdle: oneIn(3),
    swapRoles: fc.boolean(),
    replicateMapped: fc.boolean(),
  });
  return fc.tuple(size, policy).map(([sizes, options]) => ({ ...options, ...sizes, model: true }));
}

/** Every thread tries every call on every block, so few sizes stay within reach. */
export function searchableSettings(): fc.Arbitrary<Drawn> {
  const size = fc.constantFrom(
    { nodes: 2, blocks: 1, threads: 2, requests: 2, migration: false },
    { nodes: 2, blocks: 1, threads: 1, requests: 3, migration: true },
    { nodes: 2, blocks: 2, threads: 1, requests: 2, migration: true },
  );
  const rest = fc.record({
    calls: fc.constantFrom<Call[]>(
      ['read'],
      ...calls.filter((call) => call !== 'read').map((call): Call[] => ['read', call]),
    ),
    squeezes: fc.constantFrom<number[]>([], [2]),
    placement: fc.constantFrom('first-touch', 'round-robin'),
    replicateWhenIdle: fc.boolean(),
    swapRoles: fc.boolean(),
    replicateMapped: fc.boolean(),
  });
  return fc.tuple(size, rest).map(([sizes, others]) => ({ ...sizes, ...others }));
}
