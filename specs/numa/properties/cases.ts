import { memory } from '../../../actors/numa/memory.ts';
import type { NumaNote } from '../../../actors/numa/messages.ts';
import { sometimes, type World } from '../../../src/index.ts';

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
  ],
  tightening: [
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
