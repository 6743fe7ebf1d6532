import { expect, it } from 'vitest';
import { InputError } from '../../src/errors.ts';
import { generateWorkload } from '../../src/workloads/generate.ts';

const pagesOf = (description, seed = 1) => [...generateWorkload(description, seed)].map(({ page }) => page);

it('scans, loops and changes phase', () => {
  const phases = [
    { kind: 'sequential', pages: 2, firstPage: 10 },
    { kind: 'loop', pages: 3, references: 4 },
  ];
  expect(pagesOf({ kind: 'phases', phases, repeat: 2 })).toEqual([10, 11, 0, 1, 2, 0, 10, 11, 0, 1, 2, 0]);
});

it('repeats itself for a seed, and differs for another', () => {
  const description = { kind: 'uniform', pages: 1000, references: 50, writeRatio: 0.5 } as const;
  const workload = generateWorkload(description, 1);
  expect([...workload]).toEqual([...workload]);
  expect(pagesOf(description, 2)).not.toEqual(pagesOf(description, 1));
});

it.each([
  [{ kind: 'uniform' }, 0],
  ...[0, 0.6, 1, 2.5].map((exponent) => [{ kind: 'zipf', exponent }, exponent]),
])('draws %j in the right proportions', (description, exponent) => {
  const references = 50_000;
  const counts = Array(8).fill(0);
  for (const page of pagesOf({ ...description, pages: 8, references })) counts[page]++;
  const weights = counts.map((_, page) => (page + 1) ** -exponent);
  const total = weights.reduce((sum, weight) => sum + weight);
  counts.forEach((count, page) => {
    const mean = (references * weights[page]) / total;
    expect(Math.abs(count - mean)).toBeLessThan(4 * Math.sqrt(mean));
  });
});

it('writes at the given ratio, to the same pages', () => {
  const reading = { kind: 'zipf', pages: 100, references: 10_000 } as const;
  const writing = [...generateWorkload({ ...reading, writeRatio: 0.3 }, 1)];
  expect(writing.filter(({ write }) => write).length / 10_000).toBeCloseTo(0.3, 1);
  expect(writing.map(({ page }) => page)).toEqual(pagesOf(reading));
});

it('reads shared files from start to end', () => {
  const all = [...generateWorkload({ kind: 'shared-files', files: 5, pagesPerFile: 4, references: 400 }, 1)];
  expect(
    all.every(({ shared, page }, step) => shared && page === all[step - (step % 4)].page + (step % 4)),
  ).toBe(true);
  expect(new Set(all.map(({ page }) => page)).size).toBe(20);
});

it('refuses a bad description', () => {
  expect(() => pagesOf({ kind: 'loop', pages: 0, references: 1 })).toThrow(InputError);
  expect(() => pagesOf({ kind: 'sequential', pages: 1, pgaes: 2 })).toThrow('pgaes');
});
