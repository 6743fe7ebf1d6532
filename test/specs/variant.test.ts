import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { fileCachingScenario, fileCachingSpec } from '../../specs/file-caching/index.ts';
import { gmsScenario, gmsSpec } from '../../specs/gms/index.ts';
import { numaScenario, numaSpec } from '../../specs/numa/index.ts';
import { placementScenario, placementSpec } from '../../specs/placement/index.ts';
import { always, check, runScenario, systemOf } from '../../src/index.ts';

describe.each([
  ['gms', gmsScenario, gmsSpec, { epochPages: 5 }],
  ['placement', placementScenario, placementSpec, { faults: 2 }],
  ['file-caching', fileCachingScenario, fileCachingSpec, { concurrency: 2 }],
  ['numa', numaScenario, numaSpec, { blocks: 3 }],
])('a variant of %s', (_, scenario, spec, settings) => {
  test('has its own name and properties, when it is run and when it is checked', () => {
    const variant = { name: 'mine', properties: (shipped) => [...shipped, always('never', () => false)] };
    expect(scenario(variant).name).toBe('mine');
    expect(() => runScenario(scenario(variant))).toThrow('"never" is violated');
    expect(systemOf(spec(variant)).properties).toHaveLength(systemOf(spec()).properties.length + 1);
    expect(check(spec(variant), { exhaustive: true }).failure.property).toBe('never');
  });

  test('has its settings as defaults, which generated runs do not draw', () => {
    const [key] = Object.keys(settings);
    const drawn = (of) => fc.sample(of.generate(of.schema.parse({})), { seed: 1, numRuns: 1 })[0];
    const fixed = spec({ settings });
    expect(fixed.schema.parse({})).toMatchObject(settings);
    expect(fixed.schema.parse({ [key]: 1 })[key]).toBe(1);
    expect(drawn(spec())).toHaveProperty(key);
    expect(drawn(fixed)).not.toHaveProperty(key);
  });

  test('refuses a misspelt key, parameter or role', () => {
    expect(() => scenario({ machine: {} })).toThrow('"machine"; choose from name,');
    expect(() => spec({ settings: { typo: 1 } })).toThrow('there is no parameter "typo"');
    expect(() => systemOf(spec({ machines: { typo: {} } }))).toThrow('there is no role "typo"');
  });
});

test('placement has no policy to replace, and says so', () => {
  expect(() => placementScenario({ policy: () => 0 })).toThrow('placement takes no policy');
});
