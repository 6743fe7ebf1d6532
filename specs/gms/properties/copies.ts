/** What holds of the pages in memory. */
import { directoryOf } from '../../../actors/gms/addresses.ts';
import { directory } from '../../../actors/gms/directory.ts';
import { node } from '../../../actors/gms/node/machine.ts';
import type { PageId } from '../../../actors/gms/pages.ts';
import type { View } from '../../../actors/gms/view.ts';
import { always, type Address, type World } from '../../../src/index.ts';
import { contextOf, globalCopies, nameOf, placeOf, viewsAgree, type Copy } from './cluster-view.ts';
import { homeOf, isFile, numberOf } from './pages.ts';

export const singleGlobalCopy = always('a page has at most one global copy', (world) => {
  const seen = new Map<PageId, Copy>();
  for (const copy of globalCopies(world)) {
    const other = seen.get(copy.page);
    if (other) return `${nameOf(world, copy.page)} is ${placeOf(other)} and ${placeOf(copy)}`;
    seen.set(copy.page, copy);
  }
  return true;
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

/** The holders of a page's global copy and of its shared local ones, as the directory on `keeper` has them. */
function recorded(
  world: World,
  keeper: Address,
  page: PageId,
): { global: Address | undefined; locals: readonly Address[] } {
  const { settings, lent } = contextOf(world, keeper);
  if (!isFile(settings.peers, page)) return { global: lent.get(page)?.holder, locals: [] };
  const entry = world.actor(directoryOf(keeper), directory).context.entries.get(page);
  return { global: entry?.global?.holder, locals: entry?.locals ?? [] };
}

function keeperOf(peers: readonly Address[], { ownership }: View, page: PageId): Address {
  return (isFile(peers, page) && ownership[numberOf(peers, page) % peers.length]) || homeOf(peers, page);
}

function unrecordedPage(world: World, holder: Address): string | undefined {
  const { view, local, global, settings } = contextOf(world, holder);
  const { peers } = settings;
  if (!view || settings.policy.baseline === 'isolated') return undefined;
  for (const page of global.frames.keys()) {
    if (recorded(world, keeperOf(peers, view, page), page).global === holder) continue;
    return `no entry says that ${holder} holds the global copy of ${nameOf(world, page)}`;
  }
  for (const page of local.frames.keys()) {
    if (!isFile(peers, page) || recorded(world, keeperOf(peers, view, page), page).locals.includes(holder))
      continue;
    return `no entry says that ${holder} holds a local copy of ${nameOf(world, page)}`;
  }
  return undefined;
}

function wrongEntry(world: World, keeper: Address): string | undefined {
  const { lent, settings } = contextOf(world, keeper);
  const shared = settings.hasFiles ? world.actor(directoryOf(keeper), directory).context.entries.keys() : [];
  for (const page of [...lent.keys(), ...shared]) {
    const { global, locals } = recorded(world, keeper, page);
    const lacking =
      global !== undefined && !contextOf(world, global).global.frames.has(page)
        ? global
        : locals.find((holder) => !contextOf(world, holder).local.frames.has(page));
    if (lacking) return `an entry on ${keeper} says, wrongly, that ${lacking} holds ${nameOf(world, page)}`;
  }
  return undefined;
}

export const directoriesAgree = always('directories agree with memory at rest', (world) => {
  const nodes = world.all(node);
  if (world.inFlight.length > 0 || nodes.some(({ context }) => context.fault || context.leaving.size > 0))
    return true;
  if (!viewsAgree(world)) return true;
  for (const { address } of nodes) {
    const wrong = unrecordedPage(world, address) ?? wrongEntry(world, address);
    if (wrong) return wrong;
  }
  return true;
});
