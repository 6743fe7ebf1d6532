import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { epochAccuracy } from '../../../specs/gms/epoch-accuracy.ts';
import { gmsScenario } from '../../../specs/gms/index.ts';
import { generateWorkload, missCurve, runScenario } from '../../../src/index.ts';
import { hasPublicTraces, publicTrace } from '../../support/shared.ts';
import { timelineOf } from '../../support/timeline.ts';

const gms = gmsScenario();
const run = (settings, options?) => runScenario(gms, settings, options);
const zipf = { kind: 'zipf', pages: 300, references: 4000, exponent: 0.7, writeRatio: 0.2 };

describe.skipIf(!hasPublicTraces)('on public traces', () => {
  const sprite = { trace: publicTrace('lirs/sprite.trace.gz'), frames: 200, idle: '4x200' };

  test('the baselines are exact LRU', () => {
    expect(run({ ...sprite, policy: 'none' })).toMatchObject({
      faults: 80_561,
      diskFaults: 80_561,
      distinctPages: 7075,
    });
    expect(run({ ...sprite, policy: 'global-lru' })).toMatchObject({ faults: 80_561, diskFaults: 12_544 });
  });

  test.each(['4x200', '1x650,3x50'])('GMS with %s idle is within a twentieth of global LRU', (idle) => {
    expect(run({ ...sprite, idle }).diskFaults).toBeLessThanOrEqual(12_544 * 1.05);
  });

  test('`none` has the known misses of the short traces', () => {
    const { traces } = JSON.parse(readFileSync(publicTrace('expected.json'), 'utf8'));
    const short = traces.filter(({ references, lruMisses }) => references < 300_000 && lruMisses[2] < 20_000);
    expect(short.length).toBeGreaterThan(8);
    for (const { file, references, distinctPages, frames, lruMisses } of short) {
      expect(run({ trace: publicTrace(file), frames: frames[2], policy: 'none' }), file).toMatchObject({
        references,
        distinctPages,
        faults: lruMisses[2],
      });
    }
  });

  test('a node for each host has the known misses', () => {
    const trace = publicTrace('multihost/canneal.04t.50k.gz');
    expect([4, 128].map((frames) => run({ trace, frames, perClient: true, policy: 'none' }).faults)).toEqual([
      8368, 2026,
    ]);
  });
});

test('the baselines are exact for any memory, with writes too', () => {
  const sizes = fc.integer({ min: 1, max: 12 });
  const cases = fc.tuple(
    sizes,
    fc.array(sizes, { maxLength: 3 }),
    fc.nat(99),
    fc.constantFrom('alpha-atm', 'rdma-nvme'),
  );
  fc.assert(
    fc.property(cases, ([frames, idle, seed, hardware]) => {
      const workload = { ...zipf, pages: 40, references: 300 };
      const total = idle.reduce((sum, each) => sum + each, frames);
      const misses = (size) => missCurve(generateWorkload(workload, seed), [size]).lruMisses[0];
      const settings = { workload, frames, hardware, idle: idle.map((each) => `1x${each}`).join() || '0' };
      expect(run({ ...settings, policy: 'none' }, { seed })).toMatchObject({
        faults: misses(frames),
        globalHits: 0,
      });
      expect(run({ ...settings, policy: 'global-lru' }, { seed })).toMatchObject({
        faults: misses(frames),
        diskFaults: misses(total),
      });
    }),
    { seed: 1, numRuns: 40 },
  );
});

test('global memory changes where pages are read from, and not how often they are written', () => {
  const [none, ideal] = ['none', 'global-lru'].map((policy) =>
    run({ workload: zipf, frames: 50, idle: '2x200', policy }),
  );
  expect([ideal.diskFaults, ideal.diskWrites]).toEqual([ideal.distinctPages, none.diskWrites]);
  expect(ideal.runSeconds).toBeLessThan(none.runSeconds);
});

test('a warm-up goes uncounted', () => {
  const workload = { kind: 'loop', pages: 10, references: 100 };
  expect(run({ workload, frames: 20, warmupReferences: 10 })).toMatchObject({
    references: 90,
    faults: 0,
    runSeconds: expect.closeTo(90e-6, 5),
  });
  expect(() => run({ workload, frames: 20, warmupReferences: 100 })).toThrow(/leaves no reference/);
});

test('ages sampled once a second cost local hits', () => {
  const faults = (sample) => run({ workload: zipf, frames: 50, idle: '2x200', tuning: { sample } }).faults;
  expect(faults('1s')).toBeGreaterThan(faults('0s'));
});

describe('with a timeline', () => {
  const small = {
    workload: { ...zipf, references: 800, pages: 60, writeRatio: 0.05 },
    frames: 10,
    idle: '3x30',
    invariants: true,
  };
  const calm = run(small);

  test.each([
    ['a holder crashes and restarts', timelineOf(['1s crash n1', '1.5s restart n1'])],
    ['a holder leaves', timelineOf(['1s leave n2'])],
    ['the network is split', timelineOf(['1s partition n0 n1,n2', '4s repair'])],
    [
      'messages are lost, repeated and reordered',
      timelineOf(['1s loss 0.05', '1s duplication 0.1', '1s reorder 5ms']),
    ],
    ['the disk is slow', timelineOf(['0s slow n0/disk 4'])],
    ['the node rests', timelineOf(['1s idle n0', '9s busy n0'])],
  ])('the run completes, later, when %s', (_, timeline) => {
    const result = run({ ...small, timeline });
    expect(result.references).toBe(800);
    expect(result.runSeconds).toBeGreaterThan(calm.runSeconds);
  });

  test('a node that joins adds its memory', () => {
    const nodes = [
      { frames: 10, workload: small.workload },
      { frames: 90, offline: true },
    ];
    const diskFaults = (timeline) => run({ nodes, timeline, invariants: true }).diskFaults;
    expect(diskFaults(timelineOf(['1s join n1']))).toBeLessThan(diskFaults([]) / 2);
  });

  test('a run that could never end is refused, or ended', () => {
    const files = { kind: 'shared-files', files: 4, pagesPerFile: 9, references: 900 };
    expect(() => run({ workload: files, frames: 4, timeline: timelineOf(['1s crash nfs']) })).toThrow(
      /waited in vain/,
    );
    expect(() => run({ nodes: [{ frames: 4, workload: files, paused: true }] })).toThrow(/no "busy n0"/);
    expect(run({ ...small, timeline: timelineOf(['1s idle n0']) }).references).toBeLessThan(800);
  });
});

describe('epochs approximate LRU', () => {
  test('with M = 1,000 on eight nodes', () => {
    const { share, bound, epochs } = runScenario(epochAccuracy, { epochs: 8 });
    expect(epochs).toBeGreaterThanOrEqual(7);
    expect(bound).toBeGreaterThan(0.5);
    expect(share).toBeGreaterThan(0.9);
  });

  test('and random placement on skewed memory does not', () => {
    expect(() => runScenario(epochAccuracy, { epochs: 8, placement: 'random' })).toThrow(
      /discards are among the M oldest/,
    );
  });
});
