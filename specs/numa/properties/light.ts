/** What a search judges in place of the reference model. These believe the memories' notes and fields. */
import { memory } from '../../../actors/numa/memory.ts';
import type { NumaNote } from '../../../actors/numa/messages.ts';
import type { Policy } from '../../../actors/numa/settings.ts';
import { always, monitor, type Property, type World } from '../../../src/index.ts';
import { sharedClaims } from './claims.ts';
import { framesAreConserved } from './states.ts';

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

export function lightProperties(policy: Pick<Policy, 'replicasPerOriginal' | 'replicateMapped'>): Property[] {
  return [
    ofEveryBlock(
      sharedClaims.oneOriginal,
      ({ originals, replicas }, nodes) => originals.length <= 1 && replicas.length < nodes,
    ),
    ofEveryBlock(sharedClaims.neverBoth, ({ originals, replicas }) =>
      replicas.every((node) => !originals.includes(node)),
    ),
    ofEveryBlock(sharedClaims.noOrphan, ({ originals }) => originals.length > 0),
    ofEveryBlock(
      sharedClaims.mappedAlone,
      ({ mapped, replicas }) => policy.replicateMapped || !mapped || replicas.length === 0,
    ),
    monitor<NumaNote, Map<number, number>>(
      sharedClaims.freshReads,
      ({ by, note }, _world, latest) => {
        if (note.type === 'written') latest.set(note.block, note.version);
        const due = latest.get(note.block) ?? 0;
        if (note.type !== 'read' || note.version === due) return true;
        return `${by} read version ${note.version} of block ${note.block} from its ${note.from}, and the latest is ${due}`;
      },
      new Map(),
    ),
    framesAreConserved,
    monitor<NumaNote>(
      sharedClaims.noneWhileTight,
      ({ by, note }, world) =>
        note.type !== 'replicated' ||
        !world.actor(by).matches({ pressure: 'tight' }) ||
        `${by} made a replica of block ${note.block}`,
    ),
    monitor<NumaNote, Map<string, number>>(
      sharedClaims.replicasFirst,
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
  ];
}
