import { copy } from '../../../actors/file-caching/copy.ts';
import { disk } from '../../../actors/hardware/index.ts';
import { always, type Property, type World } from '../../../src/index.ts';
import { addressOf } from '../addresses.ts';
import type { Layout, Places } from './places.ts';

/** The version of a block on a machine's disk, where the files lie one after another. */
export function onDisk(
  world: World,
  { blocks }: Layout,
  machine: number,
  file: number,
  block: number,
): number {
  return world.actor(addressOf.disk(machine), disk).context.versions.get(file * blocks + block) ?? 0;
}

function atRest(world: World): boolean {
  return world.all(disk).every(({ context }) => context.queue.length === 0) && world.inFlight.length === 0;
}

export function copiesAgree(layout: Layout, places: Places): Property {
  return always('copies agree at rest', (world) => {
    if (!atRest(world)) return true;
    for (const { address, context } of world.all(copy)) {
      const place = places.get(address);
      if (place?.role !== 'copy') continue;
      for (const block of context.blocks) {
        const cached = onDisk(world, layout, place.machine, place.file, block);
        const master = onDisk(world, layout, 0, place.file, block);
        if (cached !== master)
          return `${address} has version ${cached} of block ${block}, and the server ${master}`;
      }
    }
    return true;
  });
}
