import { expect, test } from 'vitest';
import { placementScenario } from '../../../specs/placement/index.ts';
import { runScenario } from '../../../src/index.ts';
import { folderWith } from '../../support/folder.ts';
import { hasPublicTraces, publicTrace } from '../../support/shared.ts';

const placement = placementScenario();

function logOf(...jobs: [submit: number, run: number, processors: number][]) {
  const lines = jobs.map(
    ([submit, run, processors], id) => `${id} ${submit} 0 ${run} ${processors}${' -1'.repeat(13)}`,
  );
  return folderWith({ 'jobs.swf': lines.join('\n') })('jobs.swf');
}

test('a parallel job is a process on each of several machines, and unusable jobs are counted', () => {
  const trace = logOf([0, 10, 3], [5, 0, 1], [100, 20, 1]);
  expect(runScenario(placement, { trace, machines: 3 })).toMatchObject({
    jobs: 2,
    skippedJobs: 1,
    processes: 4,
    meanResponseSeconds: 12.5,
    stable: true,
  });
});

test('an overloaded log is flagged', () => {
  const result = runScenario(placement, { trace: logOf([0, 10, 2]), machines: 1 });
  expect(result).toMatchObject({ stable: false, meanResponseSeconds: 20 });
});

test('a log may span decades, and be out of order', () => {
  const result = runScenario(placement, {
    trace: logOf([0, 1, 1], [1e9, 1, 1], [5, 1, 1]),
    machines: 1,
    strategy: 'migration',
  });
  expect(result.meanResponseSeconds).toBeCloseTo(5 / 3);
  expect(result.notes.join()).toContain('listed after a later one');
});

test.skipIf(!hasPublicTraces)(
  'the HPC2N log runs with its known counts',
  () => {
    const trace = publicTrace('swf/hpc2n-head.swf.gz');
    const result = runScenario(placement, {
      trace,
      strategy: 'migration',
      broadcastPeriod: '1d',
      balancePeriod: '1h',
    });
    expect(result).toMatchObject({
      jobs: 3145,
      skippedJobs: 25,
      demandSeconds: 503_655_194,
      unfinishedProcesses: 0,
    });
    expect(result.cpuSeconds).toBeCloseTo(503_655_194, 0);
  },
  60_000,
);
