import fc from 'fast-check';
import { z } from 'zod';
import { placements, type Placement } from '../../actors/numa/placement.ts';
import { calls, needsOriginal, type Call } from '../../actors/numa/messages.ts';
import { beginRequest, thread, threadRecipes } from '../../actors/numa/thread.ts';
import { present, type Property, type Scenario } from '../../src/index.ts';
import { defineVariant, type Variant } from '../variant.ts';
import { policyOf, policyParameters } from './parameters.ts';
import { cases, numaProperties } from './properties.ts';
import { numaSystem, type Machines } from './system.ts';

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
  ...policyParameters,
  threshold: count(1, 16, 'The count of remote accesses that earns a node a replica'),
};

type Parameters = z.output<z.ZodObject<typeof parameters>>;

/** The same thread, whose requests and migrations are the checker's to choose. */
function undecided(
  machine: typeof thread,
  { requests, calls, blocks, migration, nodes }: Parameters,
): typeof thread {
  const takeRequest = threadRecipes.action((context, _event, io) => {
    if (context.requests === requests) return beginRequest(context, undefined, io.now);
    const call: Call = present(calls[io.choose(calls.length)], 'a call');
    if (migration) context.nextNode = io.choose(nodes);
    beginRequest(
      context,
      { phase: 'check', call, block: io.choose(blocks), pages: 1, stride: 1, computeMicros: 0 },
      io.now,
    );
  });
  return machine.provide({ actions: { takeRequest } });
}

function casesOf(chosen: Parameters): Property[] {
  const { replication, nodes, calls, squeezes, blocks, frames, swapRoles, replicateMapped } = chosen;
  const recalls = calls.filter((call) => needsOriginal(call, replicateMapped)).length;
  if (!replication || nodes === 1 || recalls === calls.length) return [];
  const reclaims = squeezes.some((wanted) => wanted > 0) || blocks > frames;
  return [
    ...cases.replicating,
    ...(recalls > 0 ? cases.recalling : []),
    ...(reclaims ? cases.reclaiming : []),
    ...(reclaims && swapRoles ? cases.swapping : []),
  ];
}

/** Every thread tries every call on every block, so few sizes stay within reach. */
function searchableSettings(): fc.Arbitrary<Partial<z.input<z.ZodObject<typeof parameters>>>> {
  const size = fc.constantFrom(
    { nodes: 2, blocks: 1, threads: 2, requests: 2, migration: false },
    { nodes: 2, blocks: 1, threads: 1, requests: 3, migration: true },
    { nodes: 2, blocks: 2, threads: 1, requests: 2, migration: true },
  );
  const rest = fc.record({
    calls: fc.constantFrom<Call[]>(
      ['read'],
      ...calls.filter((call) => call !== 'read').map((call): Call[] => ['read', call]),
    ),
    squeezes: fc.constantFrom<number[]>([], [2]),
    placement: fc.constantFrom('first-touch', 'round-robin'),
    replicateWhenIdle: fc.boolean(),
    swapRoles: fc.boolean(),
    replicateMapped: fc.boolean(),
  });
  return fc.tuple(size, rest).map(([sizes, others]) => ({ ...sizes, ...others }));
}

/** The `numa` spec for `check`, with some of its parts replaced. Its defaults are small enough to exhaust. */
export function numaSpec(
  variant: Variant<Machines, Placement, typeof parameters> = {},
): Scenario<typeof parameters> {
  return defineVariant(variant, {
    name: 'numa',
    description: 'Threads read, write and map a few blocks, while nodes replicate and reclaim them',
    parameters,
    generate: (_, search) =>
      search
        ? searchableSettings()
        : fc.record({
            nodes: fc.integer({ min: 2, max: 4 }),
            frames: fc.integer({ min: 2, max: 5 }),
            blocks: fc.integer({ min: 2, max: 8 }),
            threads: fc.integer({ min: 2, max: 4 }),
            requests: fc.integer({ min: 2, max: 20 }),
            calls: fc.constantFrom<Call[]>(
              ['read', 'read', 'read', 'write'],
              ['read', 'read', 'read', ...calls],
              ['read'],
            ),
            migration: fc.boolean(),
            squeezes: fc.constantFrom<number[]>([], [5], [0, 1, 5]),
            reserve: fc.integer({ min: 0, max: 1 }),
            placement: fc.constantFrom('first-touch', 'round-robin'),
            threshold: fc.integer({ min: 1, max: 2 }),
            replicateWhenIdle: fc.boolean(),
            swapRoles: fc.boolean(),
            replicateMapped: fc.boolean(),
          }),
    system(chosen) {
      const { nodes, frames } = chosen;
      const free = Array.from({ length: nodes }, () => 0);
      const system = numaSystem(
        {
          nodes,
          frames,
          policy: policyOf(chosen, {
            checkPeriodMicros: 1000,
            tightFrames: 1,
            reserveFrames: chosen.reserve,
          }),
          // Processor time changes no order that the checker does not try anyway.
          costs: {
            callMicros: { read: 0, write: 0, sendfile: 0, mmap: 0, store: 0 },
            bookkeepingMicros: 0,
            replicaMicros: 0,
            pageMicros: free.map(() => free),
          },
          disk: { sequentialMicros: 300, randomMicros: 300 },
          placement: variant.policy ?? placements[chosen.placement],
          programs: Array.from({ length: chosen.threads }, () => ({})),
          schedule: (index) => () => ({ node: index % nodes, untilMicros: Infinity }),
          squeezes: chosen.squeezes.map((wanted) => Math.min(wanted, frames)),
        },
        { ...variant.machines, thread: undecided(variant.machines?.thread ?? thread, chosen) },
      );
      return {
        ...system,
        network: { latencyMicros: 100 },
        properties: [...numaProperties(chosen), ...casesOf(chosen)],
        // Invitations are taken up in the order of their Map.
        explore: { unorderedCollections: !chosen.replicateWhenIdle },
      };
    },
  });
}
