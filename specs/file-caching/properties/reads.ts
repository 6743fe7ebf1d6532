/** Who answers a read, and the way that it takes. */
import type { Read } from '../../../actors/file-caching/messages.ts';
import type { Address } from '../../../src/index.ts';
import { claims } from './claims.ts';
import { hasCopy, isLocked, sends, siteOf, type Court, type SeenOfFile } from './facts.ts';

function judgeAnswer(seen: SeenOfFile, { block }: Read, { facts, refute }: Court): void {
  const { self, machine, file } = seen;
  const site = siteOf(facts, machine, file);
  const has = site.copy === 'master' || site.blocks.has(block);
  const locked = isLocked(site, block);
  if (sends(seen, 'diskRead') || sends(seen, 'block')) {
    if (!has) refute(claims.hits, `${self} answers a read of block ${block}, which it does not have`);
    if (locked && hasCopy(site)) refute(claims.locks, `${self} answers a read of the locked block ${block}`);
  } else if (locked) return;
  else if (!sends(seen, 'read')) refute(claims.waits, `${self} holds a read of the unlocked block ${block}`);
  else if (has) refute(claims.hits, `${self} has block ${block}, and passes a read of it on`);
}

function isNextHop({ machine, file }: SeenOfFile, to: Address, { places, settings }: Court): boolean {
  const next = places.get(to);
  if (next?.role !== 'copy' || next.file !== file) return false;
  const distance = (from: number, until: number): number => settings.graph.path(from, until).length;
  return distance(machine, next.machine) === 1 && distance(next.machine, 0) < distance(machine, 0);
}

export function judgeReads(seen: SeenOfFile, court: Court): void {
  const { self, machine, file, event: heard, sent } = seen;
  const { facts, refute } = court;
  if (heard.type === 'read') judgeAnswer(seen, heard, court);
  for (const { to, event } of sent) {
    // A read that waited comes round again.
    if ((event.type !== 'read' && event.type !== 'block') || to === self) continue;
    const [reader = to] = event.path;
    const trail = facts.processes.get(reader)?.trail ?? [];
    if (event.type === 'block') {
      if (trail.pop() !== to) refute(claims.routes, `${self} sends a block to ${to}, off its way back`);
      continue;
    }
    if (!isNextHop(seen, to, court)) refute(claims.routes, `${self} passes a read to ${to}, off its way`);
    trail.push(self);
    const site = siteOf(facts, machine, file);
    if (site.copy === 'cache' && !isLocked(site, event.block)) site.expected.set(reader, event.block);
  }
}
