// A small catalog, so that tests of the commands do not depend on the shipped protocols.
import { createMachine } from 'xstate';
import { z } from 'zod';
import { actor, always, type Catalog, defineExperiment, defineScenario, duration } from '../../src/index.ts';
import { filePath, InputError, numericClaim, timeline, workloadSchema } from '../../src/index.ts';
import { openTrace } from '../../src/node.ts';

const errors = { bug: new TypeError('a bug'), input: new InputError('a.txt:7: a bad line') };

export const toy = defineScenario({
  name: 'toy',
  description: 'Gives its parameters back',
  parameters: {
    pageSize: z.int().min(1).default(10).describe('A size'),
    perClient: z.boolean().default(false),
    replication: z.boolean().default(true),
    think: duration().prefault('5ms'),
    label: z.string().default('none'),
    policy: z.enum(['none', 'gms', 'global-lru']).default('gms'),
    trace: filePath().optional(),
    sizes: z.array(z.int()).default([]),
    workload: workloadSchema.prefault({ kind: 'zipf', pages: 10, references: 20, exponent: 2 }),
    nodes: z.array(z.strictObject({ frames: z.int(), trace: filePath().optional() })).default([]),
    fail: z.enum(['bug', 'input', 'invariant']).optional(),
    timeline: timeline(),
  },
  system(parameters, seed) {
    const { fail, trace, pageSize } = parameters;
    const entry = () => {
      if (fail === 'bug' || fail === 'input') throw errors[fail];
    };
    const machine = createMachine({ id: 'idler', ...(fail && { entry: [() => void Math.random(), entry] }) });
    return {
      actors: { a: actor(machine) },
      properties: [always('all is well', () => fail !== 'invariant')],
      result: () => ({
        got: parameters,
        noisyMicros: pageSize + seed,
        references: trace ? openTrace(trace).summary().references : 0,
        notes: ['A note for people.'],
      }),
    };
  },
});

const paper = (measured: number) => async () => [
  defineExperiment({
    paper: `paper-${measured}`,
    id: 'figure-1',
    title: 'A figure',
    workload: 'None',
    run: () => ({
      claims: [
        numericClaim({ id: 'c', statement: 'It is 1', published: 1, measured, tolerance: { absolute: 0 } }),
      ],
    }),
  }),
];

export const catalog: Catalog = {
  scenarios: { toy: async () => toy },
  specs: {},
  papers: { 'paper-1': paper(1), 'paper-2': paper(2) },
};

export const toyCatalog = import.meta.url;
