import { expect, test } from 'vitest';
import { numericClaim, qualitativeClaim } from '../../src/experiments/claim.ts';
import { defineExperiment, runExperiment } from '../../src/experiments/experiment.ts';
import { judgeOutcomes } from '../../src/experiments/reproduction.ts';
import { renderText } from '../../src/reports/terminal.ts';
import { estimate } from '../../src/statistics/estimate.ts';

const full = { quick: false, seed: 7 };
const claim = (more) =>
  numericClaim({
    id: 'load',
    statement: 'Load',
    published: 1,
    measured: 1,
    tolerance: { relative: 0.1 },
    ...more,
  });
const experiment = (run) =>
  defineExperiment({ paper: 'paper', id: 'figure-1', title: 'Title', workload: 'A generator.', run });
const judge = (claims, options = full) =>
  judgeOutcomes(
    [
      runExperiment(
        experiment(() => ({ claims })),
        options,
      ),
    ],
    options,
  );

test.each([
  [{ measured: 1.1 }, 'agrees'],
  [{ measured: 1.11 }, 'differs'],
  [{ measured: 0.89 }, 'differs'],
  [{ published: -100, measured: -95 }, 'agrees'],
  [{ measured: NaN }, 'differs'],
  [{ measured: 3, tolerance: { absolute: 2 } }, 'agrees'],
  [{ published: 100, measured: 103, tolerance: { absolute: 2 } }, 'differs'],
  [{ measured: 2, tolerance: { between: [0, 2] } }, 'agrees'],
  [{ measured: 3, tolerance: { between: [0, 2] } }, 'differs'],
  [{ measured: -1, tolerance: { between: [0, Infinity] } }, 'differs'],
  [{ measured: estimate([-50, 54]) }, 'differs'],
])('against 1 ± 10%%, %j %s', (more, verdict) => {
  expect(claim(more).verdict).toBe(verdict);
});

test('a qualitative claim follows its test', () => {
  const trend = {
    id: 'trend',
    statement: 'Trend',
    published: 'rises',
    measured: '1, 2',
    test: 'each step rises',
  };
  expect(qualitativeClaim({ ...trend, holds: true }).verdict).toBe('agrees');
  expect(qualitativeClaim({ ...trend, holds: false })).toMatchObject({
    verdict: 'differs',
    tolerance: { test: 'each step rises' },
  });
});

test.each([
  [{}, true, 'No verdict has changed'],
  [{ measured: 2, reason: 'Another workload.' }, true, 'Another workload.'],
  [{ measured: 2 }, false, 'figure-1/load differs, and no reason'],
  [{ reason: 'Another workload.' }, false, 'figure-1/load agrees, although'],
])('only a change of verdict fails: %j', (more, expected, words) => {
  const { ok, report } = judge([claim(more)]);
  expect(ok).toBe(expected);
  expect(renderText(report)).toContain(words);
});

test.each([{ quick: true }, { trace: 'mine.csv' }])('verdicts are only shown under %j', (option) => {
  const { ok, claims, report } = judge([claim({ measured: 2 })], { ...full, ...option });
  expect([ok, claims[0].verdict]).toEqual([true, 'differs']);
  expect(renderText(report)).toContain('not enforced');
  expect(report.provenance).toMatchObject({ seed: 7, parameters: option });
});

test('claims carry the keys that scripts read, and the report their workload and interval', () => {
  const { claims, report } = judge([claim({ measured: estimate([0.99, 1, 1.01]), calibration: true })]);
  expect(claims).toMatchObject([
    { paper: 'paper', id: 'figure-1/load', published: 1, measured: 1, verdict: 'agrees' },
  ]);
  expect(renderText(report)).toMatch(/Workload: A generator\..*1\.000 ± 0\.025.*agrees \(calibration\)/s);
  expect(report.sections.at(-1).tables[0].rows).toEqual([['paper', 1, 0, 1, 0]]);
});

test('an outcome crosses threads, and names the workload that really ran', () => {
  const replay = experiment(({ trace }) => ({ claims: [claim({})], workload: trace }));
  expect(structuredClone(runExperiment(replay, { ...full, trace: 'mine.csv' })).workload).toBe('mine.csv');
  expect(runExperiment(replay, full).workload).toBe('A generator.');
});

test('two claims cannot share an id', () => {
  expect(() => judge([claim({}), claim({})])).toThrow('two claims with the id "load"');
});
