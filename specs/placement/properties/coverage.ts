import { kernel } from '../../../actors/placement/kernel.ts';
import type { PlacementNote } from '../../../actors/placement/messages.ts';
import { sometimes, type Property, type World } from '../../../src/index.ts';

function sometimesNoted(name: string, test: (note: PlacementNote, world: World) => boolean): Property {
  return sometimes(name, (world) => world.notes.some(({ note }) => test(note as PlacementNote, world)));
}

/** The cases that a check must reach, by what its settings make possible. */
export const coverage = {
  initial: [
    sometimesNoted(
      'a process starts on another machine',
      (note) => note.type === 'handedOver' && note.launcher === 'exec',
    ),
  ],
  migration: [
    sometimesNoted('a process migrates', (note) => note.type === 'handedOver' && note.launcher === 'restart'),
  ],
  crashDuringMigration: [
    sometimes('a machine is down while a dumped process waits on it', (world) =>
      world
        .all(kernel)
        .some(({ up, context }) => !up && [...context.processes.values()].some(({ dumps }) => dumps > 0)),
    ),
  ],
};
