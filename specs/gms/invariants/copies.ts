/** What holds of the pages in memory. */
import { directoryOf } from '../../../actors/gms/addresses.ts';
import { directory } from '../../../actors/gms/directory.ts';
import { node } from '../../../actors/gms/node/machine.ts';
import { isShared, type PageId } from '../../../actors/gms/pages.ts';
import { directoryNode } from '../../../actors/gms/view.ts';
import { always, type World } from '../../../src/index.ts';
import {
  globalCopies,
  nameOf,
  peersOf,
  placeOf,
  versionOnDisk,
  viewsAgree,
  type Copy,
} from './cluster-view.ts';

export const singleGlobalCopy = always('a page has at most one global copy', (world) => {
  const seen = new Map<PageId, Copy>();
  for (const copy of globalCopies(world)) {
    const other = seen.get(copy.page);
    if (other) return `${nameOf(world, copy.page)} is ${placeOf(other)} and ${placeOf(copy)}`;
    seen.set(copy.page, copy);
  }
  return true;
});

export const globalPagesAreClean = always('only clean pages are in global memory', (world) => {
  const dirty = globalCopies(world).find(({ page, version }) => version > versionOnDisk(world, page));
  return (
    !dirty ||
    `version ${dirty.version} of ${nameOf(world, dirty.page)} is ${placeOf(dirty)}, ` +
      `and the disk has version ${versionOnDisk(world, dirty.page)}`
  );
});

export const framesAreConserved = always('frames are conserved', (world) => {
  for (const { address, context } of world.all(node)) {
    const { local, global, leaving, free, fault, profile } = context;
    const used = local.frames.size + global.frames.size + leaving.size;
    if (used <= profile.frames && used + free + (fault?.claimed ? 1 : 0) === profile.frames) continue;
    return `${address} has ${profile.frames} frames, but holds ${used} pages and counts ${free} as free`;
  }
  return true;
});

/** Sentences such as "n0 knows that n1 holds the global copy of n0:3", from the directories or from memory. */
function fact(world: World, keeper: string, holder: string, page: PageId, global: boolean): string {
  return `${holder} holds ${global ? 'the global' : 'a local'} copy of ${nameOf(world, page)} (directory on ${keeper})`;
}

function factsInMemory(world: World): string[] {
  const peers = peersOf(world);
  return world.all(node).flatMap(({ address, context: { view, local, global, settings } }) => {
    if (!view || settings.policy.baseline === 'isolated') return [];
    const about = (page: PageId, isGlobal: boolean): string =>
      fact(world, directoryNode(peers, view, page), address, page, isGlobal);
    const shared = [...local.frames.keys()].filter((page) => isShared(peers, page));
    return [
      ...[...global.frames.keys()].map((page) => about(page, true)),
      ...shared.map((page) => about(page, false)),
    ];
  });
}

function factsInDirectories(world: World): string[] {
  return world.all(node).flatMap(({ address, context: { lent, settings } }) => {
    const entries = settings.hasFiles
      ? [...world.actor(directoryOf(address), directory).context.entries]
      : [];
    return [
      ...[...lent].map(([page, { holder }]) => fact(world, address, holder, page, true)),
      ...entries.flatMap(([page, { global, locals }]) => [
        ...(global ? [fact(world, address, global.holder, page, true)] : []),
        ...locals.map((holder) => fact(world, address, holder, page, false)),
      ]),
    ];
  });
}

export const directoriesAgree = always('directories agree with memory at rest', (world) => {
  if (world.inFlight.length > 0 || !viewsAgree(world)) return true;
  if (world.all(node).some(({ context }) => context.fault || context.leaving.size > 0)) return true;
  const [actual, recorded] = [new Set(factsInMemory(world)), new Set(factsInDirectories(world))];
  for (const each of actual) if (!recorded.has(each)) return `no entry says that ${each}`;
  for (const each of recorded) if (!actual.has(each)) return `an entry says, wrongly, that ${each}`;
  return true;
});
