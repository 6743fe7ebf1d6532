import { z } from 'zod';
import { placements, type Placement } from '../../actors/numa/placement.ts';
import { calls, needsOriginal, type Call } from '../../actors/numa/messages.ts';
import { beginRequest, thread, threadRecipes } from '../../actors/numa/thread.ts';
import { present, type Property, type Scenario } from '../../src/index.ts';
import { defineVariant, thoroughRuns, type Variant } from '../variant.ts';
import { generatedSettings, searchableSettings } from './drawn.ts';
import { propertiesOf } from './judging.ts';
import { policyOf, policyParameters } from './parameters.ts';
import { cases, numaProperties } from './properties.ts';
import { scheduleOf } from './schedule.ts';
import { seededCosts, seededPrograms, seededTimeline } from './seeded.ts';
import { numaSystem, type Blueprint, type Machines } from './system.ts';

const count = (usual: number, most: number, what: string): z.ZodDefault<z.ZodInt> =>
  z.int().min(1).max(most).default(usual).describe(what);

const parameters = {
  nodes: count(2, 16, 'How many nodes'),
  frames: count(2, 64, 'Frames on each node'),
  blocks: count(1, 64, 'How many blocks there are'),
  threads: count(2, 16, 'How many threads'),
  requests: count(3, 1000, 'Accesses by each thread'),
  calls: z.array(z.enum(calls)).min(1).default(['read', 'write', 'mmap']).describe('What a thread may do'),
  migration: z.boolean().default(false).describe('Whether each access may run on any node'),
  squeezes: z
    .array(z.int().min(0))
    .default([2])
    .describe("The demands that applications may make for n0's frames"),
  reserve: z.int().min(0).default(0).describe('The frames that reclaim keeps free'),
  tight: z.int().min(0).default(1).describe('Memory is tight while fewer frames than this are free'),
  seeded: z
    .boolean()
    .default(false)
    .describe("Whether the run's seed gives the programs, the migrations and squeezes of any node"),
  timed: z
    .boolean()
    .default(false)
    .describe('Whether accesses take processor time, and nodes differ in distance'),
  farNode: z.boolean().default(false).describe('Whether the last of several nodes has no processor'),
  model: z
    .boolean()
    .default(false)
    .describe('Whether the reference model judges, as it does in generated runs'),
  ...policyParameters,
  threshold: count(1, 16, 'The count of remote accesses that earns a node a replica'),
};

type Parameters = z.output<z.ZodObject<typeof parameters>>;
export type Drawn = Partial<z.input<z.ZodObject<typeof parameters>>>;

/** The same thread, whose requests and migrations are the checker's to choose. */
function undecided(
  machine: typeof thread,
  { requests, calls, blocks, migration }: Parameters,
  processors: number,
): typeof thread {
  const takeRequest = threadRecipes.action((context, _event, io) => {
    if (context.requests === requests) return beginRequest(context, undefined, io.now);
    const call: Call = present(calls[io.choose(calls.length)], 'a call');
    if (migration) context.nextNode = io.choose(processors);
    beginRequest(
      context,
      { phase: 'check', call, block: io.choose(blocks), pages: 1, stride: 1, computeMicros: 0 },
      io.now,
    );
  });
  return machine.provide({ actions: { takeRequest } });
}

function casesOf(chosen: Parameters, processors: number): Property[] {
  const { replication, calls, squeezes, blocks, frames, swapRoles, replicateMapped } = chosen;
  const recalls = calls.filter((call) => needsOriginal(call, replicateMapped)).length;
  if (!replication || processors === 1 || recalls === calls.length) return [];
  const reclaims = squeezes.some((wanted) => wanted > 0) || blocks > frames;
  return [
    ...cases.replicating,
    ...(recalls > 0 ? cases.recalling : []),
    ...(reclaims ? cases.reclaiming : []),
    ...(reclaims && chosen.tight > 0 ? cases.tightening : []),
    ...(reclaims && swapRoles ? cases.swapping : []),
  ];
}

/** The `numa` spec for `check`, with some of its parts replaced. Its defaults are small enough to exhaust. */
export function numaSpec(
  variant: Variant<Machines, Placement, typeof parameters> = {},
): Scenario<typeof parameters> {
  return defineVariant(variant, {
    name: 'numa',
    description: 'Threads read, write and map a few blocks, while nodes replicate and reclaim them',
    runs: thoroughRuns,
    parameters,
    generate: (_, search) => (search ? searchableSettings() : generatedSettings()),
    system(chosen, seed) {
      const { nodes, frames, seeded } = chosen;
      const processors = chosen.farNode && nodes > 1 ? nodes - 1 : nodes;
      const squeezes = chosen.squeezes.map((wanted) => Math.min(wanted, frames));
      const shape = { ...chosen, processors, squeezes };
      const shiftMicros = seeded && chosen.migration ? 1500 : 0;
      const blueprint: Blueprint = {
        nodes,
        frames,
        policy: policyOf(chosen, {
          checkPeriodMicros: 1000,
          tightFrames: chosen.tight,
          reserveFrames: chosen.reserve,
        }),
        costs: seededCosts(seed, shape),
        disk: { sequentialMicros: 300, randomMicros: 300 },
        placement: variant.policy ?? placements[chosen.placement],
        programs: seeded ? seededPrograms(seed, shape) : Array.from({ length: chosen.threads }, () => ({})),
        schedule: (index) => scheduleOf(index, processors, shiftMicros, seed),
        squeezes: seeded ? [] : squeezes,
      };
      const worker = variant.machines?.thread ?? thread;
      const machines = {
        ...variant.machines,
        thread: seeded ? worker : undecided(worker, chosen, processors),
      };
      return {
        ...numaSystem(blueprint, machines),
        ...(seeded && { timeline: seededTimeline(seed, shape) }),
        network: { latencyMicros: 100 },
        properties: [
          ...(chosen.model ? propertiesOf(blueprint, chosen, variant) : numaProperties(chosen)),
          ...casesOf(chosen, processors),
        ],
        // Invitations are taken up in the order of their Map, and the model keeps its lists so.
        explore: { unorderedCollections: !chosen.replicateWhenIdle && !chosen.model },
      };
    },
  });
}
