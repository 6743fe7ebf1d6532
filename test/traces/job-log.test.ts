import { expect, it } from 'vitest';
import { openJobLog } from '../../src/traces/job-log.ts';
import { fileOf, jobLine } from './files.ts';

const lines = [
  jobLine(1, 1_600_000_000, 2.5, 4),
  jobLine(2, 1_600_000_005, 0, 4),
  jobLine(3, 1_600_000_007, 9, -1, 16).replace('\n', ' 77 extra\n'),
  jobLine(4, 1_600_000_008, 9, -1),
].join('');

it.each([
  ['as published', `; MaxJobs: 99\n;\n${lines}`],
  ['with a title and commas', `Jobs of May\n${lines.replaceAll(' ', ',')}`],
])('reads a job log %s', (_, text) => {
  const log = openJobLog(fileOf(text));
  expect(log.counts()).toEqual({ jobs: 4, usable: 2, skipped: 2 });
  expect([...log]).toEqual([
    { id: 1, submitSeconds: 0, runSeconds: 2.5, processors: 4 },
    { id: 3, submitSeconds: 7, runSeconds: 9, processors: 16 },
  ]);
});

it.each([
  [`${lines}5 9 -1 3`, /:5: .*4 of the 18 fields/],
  [lines.replace('2.5', 'long'), /:1: field 4, "long"/],
  [`x${lines}`, /:1: field 1, "x1"/],
  ['; only a header\n', /no jobs/],
  [jobLine(1, 0, -1, 1), /none of its 1 jobs/],
])('refuses a bad job log (%#)', (text, message) => {
  expect(() => openJobLog(fileOf(text)).counts()).toThrow(message);
});
