import { describe, expect, test } from 'vitest';
import earlyAcknowledgement from '../../../specs/broken/file-caching-early-acknowledgement.ts';
import fillIfAbsent from '../../../specs/broken/file-caching-fill-if-absent.ts';
import lateBlock from '../../../specs/broken/file-caching-late-block.ts';
import oldListing from '../../../specs/broken/file-caching-old-listing.ts';
import unacknowledged from '../../../specs/broken/file-caching-unacknowledged.ts';
import unlockedReads from '../../../specs/broken/file-caching-unlocked-reads.ts';
import unorderedLocks from '../../../specs/broken/file-caching-unordered-locks.ts';
import { fileCachingSpec, fileProcess } from '../../../specs/file-caching/index.ts';
import { Simulation, systemOf } from '../../../src/index.ts';

/** Plays a script on the line m0, m1, m2. All that is not held, as "TYPE RECEIVER", is delivered at once. */
function stage(spec, processes) {
  const simulation = new Simulation(systemOf(spec, { processes }), { logical: true });
  const held = new Set();
  const broken = [];
  const take = (move?) => broken.push(...simulation.step(move).violations.map(({ property }) => property));
  const named = ({ event, to }) => `${event.type} ${to}`;
  const flow = () => {
    const next = simulation
      .pending()
      .find((entry) => entry.event.type !== 'arrive' && !held.has(named(entry)));
    if (!next) return;
    take({ kind: 'deliver', id: next.id });
    flow();
  };
  take();
  return {
    broken,
    hold: (message) => held.add(message),
    release(message) {
      held.delete(message);
      flow();
    },
    start(machine) {
      const { id } = simulation.pending().find((entry) => named(entry) === `arrive ${machine}.arrivals`)!;
      take({ kind: 'deliver', id });
      flow();
    },
    allEnded: () =>
      simulation.quiet && simulation.world.all(fileProcess).every(({ state }) => state === 'idle'),
  };
}

function race(title, naive, invariant, processes, play) {
  describe(title, () => {
    test(`breaks "${invariant}" in the naive form`, () => {
      const run = stage(naive, processes);
      play(run);
      expect(run.broken[0]).toBe(invariant);
    });
    test('does no harm to the protocol', () => {
      const run = stage(fileCachingSpec(), processes);
      play(run);
      expect(run.broken).toEqual([]);
      expect(run.allEnded()).toBe(true);
    });
  });
}

const stale = 'no read is stale after a completed write';

race(
  'two writers each lock their own copy first',
  unorderedLocks,
  'writers do not deadlock',
  'm1 cache w0; m0 w0',
  (run) => {
    run.hold('lock m0.f0');
    run.start('m1');
    run.start('m0');
    run.release('lock m0.f0');
  },
);

race(
  'a write overtakes a block on its way to a cache',
  lateBlock,
  'copies agree at rest',
  'm1 cache r0; m0 w0',
  (run) => {
    run.hold('block m1.f0');
    run.start('m1');
    run.start('m0');
    run.release('block m1.f0');
  },
);

race(
  'an old block passes a cache made after the write',
  fillIfAbsent,
  'copies agree at rest',
  'm2 flush r0; m0 w0; m1 cache',
  (run) => {
    run.hold('block m1.f0');
    run.start('m2');
    run.start('m0');
    run.start('m1');
    run.release('block m1.f0');
  },
);

race(
  'a cache is made during a write',
  earlyAcknowledgement,
  stale,
  'm1 flush w0; m2 cache r0; m2 cache r0',
  (run) => {
    run.hold('lock m0.f0');
    run.hold('close m0.f0.directory');
    run.start('m1');
    run.start('m2');
    run.release('lock m0.f0');
    run.start('m2');
    run.release('close m0.f0.directory');
  },
);

race(
  'an announcement overtakes the answer to an open',
  oldListing,
  'copies agree at rest',
  'm1 flush w0; m2 cache r0',
  (run) => {
    run.hold('opened m1.p0');
    run.start('m1');
    run.start('m2');
    run.release('opened m1.p0');
  },
);

race(
  'a user has not heard of a cache that is in use',
  unacknowledged,
  'copies agree at rest',
  'm1 flush w0; m2 cache r0',
  (run) => {
    run.hold('opened m1.p0');
    run.hold('announce m1.f0.roster');
    run.start('m1');
    run.start('m2');
    run.release('opened m1.p0');
    run.release('announce m1.f0.roster');
  },
);

race(
  'a write has reached one copy of two',
  unlockedReads,
  'reads never go back in time',
  'm1 cache r0; m2 flush w0; m0 r0; m1 cache r0',
  (run) => {
    run.start('m1');
    run.hold('write m1.f0');
    run.start('m2');
    run.start('m0');
    run.start('m1');
    run.release('write m1.f0');
  },
);
