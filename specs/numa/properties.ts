import { memory } from '../../actors/numa/memory.ts';
import type { MemoryContext } from '../../actors/numa/memory-context.ts';
import type { NumaNote } from '../../actors/numa/messages.ts';
import type { Policy } from '../../actors/numa/settings.ts';
import { thread } from '../../actors/numa/thread.ts';
import {
  always,
  alwaysEventually,
  eventually,
  monitor,
  sometimes,
  type Property,
  type Verdict,
  type World,
} from '../../src/index.ts';

interface Copies {
  readonly block: number;
  readonly originals: string[];
  readonly replicas: string[];
  mapped: boolean;
}

/** Who has each block. A replica is the original from the moment that the role is on its way to it. */
function census(world: World): Copies[] {
  const found = new Map<number, Copies>();
  const copiesOf = (block: number): Copies => {
    const copies = found.get(block) ?? { block, originals: [], replicas: [], mapped: false };
    found.set(block, copies);
    return copies;
  };
  const promotions = world.inFlight.filter(({ event }) => event.type === 'promote');
  for (const { address, context } of world.all(memory)) {
    for (const [block, { mapped }] of context.originals.pages) {
      copiesOf(block).originals.push(address);
      copiesOf(block).mapped ||= mapped;
    }
    for (const block of context.replicas.pages.keys()) {
      const promoted = promotions.some(({ to, event }) => to === address && event.block === block);
      copiesOf(block)[promoted ? 'originals' : 'replicas'].push(address);
    }
  }
  return [...found.values()];
}

const listed = (nodes: string[]): string => nodes.join(', ') || 'no node';

function ofEveryBlock(name: string, holds: (copies: Copies, nodes: number) => boolean): Property {
  return always(name, (world) => {
    const bad = census(world).find((copies) => !holds(copies, world.all(memory).length));
    return (
      !bad ||
      `block ${bad.block} has its original on ${listed(bad.originals)} and a replica on ${listed(bad.replicas)}`
    );
  });
}

const ofEveryNode =
  (test: (context: Readonly<MemoryContext>) => true | string) =>
  (world: World): Verdict => {
    for (const { address, context } of world.all(memory)) {
      const verdict = test(context);
      if (verdict !== true) return `${address} ${verdict}`;
    }
    return true;
  };

/** What must hold of the file cache, under a policy. */
export function numaProperties(policy: Pick<Policy, 'replicasPerOriginal' | 'replicateMapped'>): Property[] {
  return [
    ofEveryBlock(
      'a block has at most one original and n - 1 replicas',
      ({ originals, replicas }, nodes) => originals.length <= 1 && replicas.length < nodes,
    ),
    ofEveryBlock('no node has both the original and a replica', ({ originals, replicas }) =>
      replicas.every((node) => !originals.includes(node)),
    ),
    ofEveryBlock('no replica outlives its original', ({ originals }) => originals.length > 0),
    ofEveryBlock(
      'a mapped page has no replica',
      ({ mapped, replicas }) => policy.replicateMapped || !mapped || replicas.length === 0,
    ),
    monitor<NumaNote, Map<number, number>>(
      'no read is stale',
      ({ by, note }, _world, latest) => {
        if (note.type === 'written') latest.set(note.block, note.version);
        const due = latest.get(note.block) ?? 0;
        if (note.type !== 'read' || note.version === due) return true;
        return `${by} read version ${note.version} of block ${note.block} from its ${note.from}, and the latest is ${due}`;
      },
      new Map(),
    ),
    always(
      'frames are conserved',
      ofEveryNode(({ computer, freeFrames, takenFrames, loading, originals, replicas }) => {
        const used = takenFrames + loading.size + originals.pages.size + replicas.pages.size;
        const conserved = freeFrames >= 0 && freeFrames + used === computer.frames;
        return conserved || `has ${computer.frames} frames, with ${used} in use and ${freeFrames} free`;
      }),
    ),
    monitor<NumaNote>(
      'no replica is made while memory is tight',
      ({ by, note }, world) =>
        note.type !== 'replicated' ||
        !world.actor(by).matches({ pressure: 'tight' }) ||
        `${by} made a replica of block ${note.block}`,
    ),
    monitor<NumaNote, Map<string, number>>(
      'replicas are reclaimed faster than originals',
      ({ by, note }, _world, sinceOriginal) => {
        if (note.type !== 'reclaimed') return true;
        const taken = sinceOriginal.get(by) ?? 0;
        if (note.what === 'replica') sinceOriginal.set(by, Math.min(taken + 1, policy.replicasPerOriginal));
        else sinceOriginal.delete(by);
        const fair =
          note.what === 'replica' || note.replicasLeft === 0 || taken === policy.replicasPerOriginal;
        return fair || `${by} reclaimed an original after ${taken} replicas, with ${note.replicasLeft} left`;
      },
      new Map(),
    ),
    alwaysEventually(
      'under lasting pressure the replica caches empty',
      ofEveryNode(
        ({ wantedFrames, takenFrames, replicas: { pages } }) =>
          wantedFrames <= takenFrames ||
          pages.size === 0 ||
          `keeps ${pages.size} replicas while applications wait for frames`,
      ),
    ),
    eventually('every thread finishes', (world) => {
      const stuck = world.all(thread).find(({ done }) => !done);
      return !stuck || `${stuck.address} is still ${stuck.state}`;
    }),
  ];
}

const noted = (world: World, test: (note: NumaNote) => boolean): boolean =>
  world.notes.some(({ note }) => test(note as NumaNote));

const someOriginalIs = (world: World, lock: string): boolean =>
  world
    .all(memory)
    .some(({ context }) =>
      [...context.originals.pages.values()].some((page) => page.lock === lock && page.holders.length > 0),
    );

/** The cases that a check must reach to mean anything, by what it takes for them to arise. */
export const cases = {
  replicating: [
    sometimes('a replica serves a read', (world) =>
      noted(world, (note) => note.type === 'read' && note.from === 'replica'),
    ),
  ],
  recalling: [
    sometimes('a write or a mapping recalls a replica', (world) => someOriginalIs(world, 'recalling')),
  ],
  reclaiming: [
    sometimes('an original with a replica is reclaimed', (world) => someOriginalIs(world, 'retiring')),
    sometimes('a replica is reclaimed', (world) =>
      noted(world, (note) => note.type === 'reclaimed' && note.what === 'replica'),
    ),
    sometimes('memory is tight', (world) =>
      world.all(memory).some((node) => node.matches({ pressure: 'tight' })),
    ),
  ],
  swapping: [
    sometimes('an original and a replica swap roles', ({ inFlight }) =>
      inFlight.some(({ event }) => event.type === 'promote'),
    ),
  ],
};
