import { expect, it } from 'vitest';
import { shippedTraces } from '../../specs/traces/index.ts';
import { openTrace } from '../../src/traces/trace.ts';

it.each([
  ['linker', { references: 203_575, distinctPages: 1960, writes: 31_459 }],
  ['compiler', { references: 97_520, distinctPages: 3787, writes: 19_188 }],
] as const)('ships the %s trace that the manual describes', (name, summary) => {
  expect(openTrace(shippedTraces[name]).summary()).toMatchObject(summary);
});
