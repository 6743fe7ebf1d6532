/** What goes into a cache. */
import { copy } from '../../../actors/file-caching/copy.ts';
import type { Block } from '../../../actors/file-caching/messages.ts';
import { claims } from './claims.ts';
import { hasCopy, sends, siteOf, type Court, type SeenOfFile, type Site } from './facts.ts';

export function forget({ expected }: Site, block: number): void {
  for (const [reader, each] of expected) if (each === block) expected.delete(reader);
}

function keep(
  { self }: SeenOfFile,
  site: Site,
  block: number,
  version: number,
  { world, refute }: Court,
): void {
  site.blocks.set(block, version);
  forget(site, block);
  const held = world.all(copy).find(({ address }) => address === self)?.context.blocks;
  if (!held) return;
  if (!held.has(block))
    refute(claims.fills, `${self} stores block ${block}, and does not count it as cached`);
  // A variant may bound its cache. It then makes room at this moment, and sends no message about it.
  for (const each of site.blocks.keys()) if (!held.has(each)) site.blocks.delete(each);
}

function judgePassing(seen: SeenOfFile, site: Site, { block, version, path }: Block, court: Court): void {
  const expected = site.expected.get(path[0] ?? '') === block;
  if (!sends(seen, 'diskWrite')) {
    if (expected) court.refute(claims.fills, `${seen.self} lets block ${block} pass, though it expects it`);
  } else if (expected) keep(seen, site, block, version, court);
  else if (site.blocks.get(block) !== version)
    court.refute(claims.fills, `${seen.self} keeps block ${block}, which a write may have overtaken`);
}

export function judgeFills(seen: SeenOfFile, court: Court): void {
  const { self, machine, file, event } = seen;
  const site = siteOf(court.facts, machine, file);
  if (event.type === 'block') judgePassing(seen, site, event, court);
  if (event.type !== 'write') return;
  const stores = sends(seen, 'diskWrite');
  if (site.copy === 'none' && stores) court.refute(claims.fills, `${self} has no cache, and stores a write`);
  if (!hasCopy(site)) return;
  court.facts.processes.get(event.writer)?.write?.storing.push(machine);
  if (site.copy === 'cache' && stores) keep(seen, site, event.block, event.version, court);
}
