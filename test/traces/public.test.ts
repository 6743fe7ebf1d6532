import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { lruCurve, missCurve } from '../../src/curve/miss-curve.ts';
import { openJobLog } from '../../src/traces/job-log.ts';
import { openTrace } from '../../src/traces/trace.ts';
import { hasPublicTraces, publicTrace } from '../support/shared.ts';

const expected = () => JSON.parse(readFileSync(publicTrace('expected.json'), 'utf8'));
const longest = process.env.ALL_TRACES ? Infinity : 600_000;

describe.skipIf(!hasPublicTraces)('public traces', { timeout: 120_000 }, () => {
  it('have the known misses, with no format given', () => {
    for (const { file, mapping, ...known } of expected().traces) {
      if (known.references > longest) continue;
      const trace = openTrace(publicTrace(file));
      expect(missCurve(trace, known.frames), file).toMatchObject(known);
      expect(trace.summary().distinctPages, file).toBe(known.distinctPages);
    }
  });

  it.each([
    ['canneal.04t.50k.gz', { 4: 8368, 16: 4743, 64: 2819, 128: 2026 }],
    ['dxt-openpmd-64hosts.csv.gz', { 1024: 1_285_514 }],
  ])('%s has the known misses with a memory for each host', (file, known) => {
    const curves = openTrace(publicTrace(`multihost/${file}`))
      .byHost()
      .map(lruCurve);
    for (const [frames, misses] of Object.entries(known)) {
      expect(curves.reduce((sum, curve) => sum + (curve[Number(frames)] ?? curve.at(-1)), 0)).toBe(misses);
    }
  });

  it("Mooncake's prefix cache has the known hits, alone and dealt to ten nodes", () => {
    const path = publicTrace('mooncake/synthetic_trace.jsonl.gz');
    const { references, distinctPages, lruMisses } = missCurve(
      openTrace(path),
      [1000, 5859, 10_000, 30_000, 50_000],
    );
    expect([references, distinctPages]).toEqual([121_877, 43_924]);
    expect(lruMisses.map((misses) => references - misses)).toEqual([10_050, 37_703, 51_614, 76_077, 77_953]);
    const curves = openTrace(path, { deal: 10 }).byHost().map(lruCurve);
    expect(references - curves.reduce((sum, curve) => sum + curve[5859], 0)).toBe(20_430);
  });

  it('job logs have the known counts', () => {
    for (const { file, jobs, usableJobs, processorSeconds } of expected().jobLogs) {
      const log = openJobLog(publicTrace(file));
      expect([...log].reduce((sum, job) => sum + job.runSeconds * job.processors, 0)).toBe(processorSeconds);
      expect(log.counts()).toMatchObject({ jobs, usable: usableJobs });
    }
  });
});
