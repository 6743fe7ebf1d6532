/** Whom a write reaches, as its process sees it. */
import type { Address } from '../../../src/index.ts';
import { addressOf } from '../addresses.ts';
import { onDisk } from './agreement.ts';
import { claims } from './claims.ts';
import { hasCopy, listed, sameMembers, sends, siteOf } from './facts.ts';
import type { Court, Facts, Process, Seen, Write } from './facts.ts';

/** The write under way, which begins now if there is none. */
export function writeOf(process: Process, facts: Facts): Write {
  return (process.write ??= {
    listing: siteOf(facts, process.machine, process.job.file).listing,
    copies: { lock: [], granted: [], write: [], written: [], unlock: [] },
    storing: [],
    version: 0,
  });
}

/** A copy of the file that is in use, and is not among these. */
function copyMissingFrom(
  copies: readonly Address[],
  file: number,
  { facts, settings }: Court,
): string | undefined {
  for (let machine = 0; machine < settings.graph.machines; machine++) {
    const address = addressOf.copy(machine, file);
    if (hasCopy(siteOf(facts, machine, file)) && !copies.includes(address)) return address;
  }
  return undefined;
}

/** Says whether the handling ends a write. */
export function trackWrite(seen: Seen, process: Process, court: Court): boolean {
  const { self, from, event: heard, sent } = seen;
  const { facts, refute } = court;
  if (heard.type === 'granted' || heard.type === 'written')
    writeOf(process, facts).copies[heard.type].push(from);
  for (const { to, event } of sent) {
    if (event.type !== 'lock' && event.type !== 'write' && event.type !== 'unlock') continue;
    writeOf(process, facts).copies[event.type].push(to);
    if (event.type === 'write') writeOf(process, facts).version = event.version;
  }
  if (sends(seen, 'write')) {
    const unlocked = copyMissingFrom(writeOf(process, facts).copies.granted, process.job.file, court);
    if (unlocked) refute(claims.writes, `${self} writes without a lock at ${unlocked}`);
  }
  return sends(seen, 'unlock');
}

export function endWrite(writer: Address, process: Process, court: Court): void {
  const { facts, settings, world, refute } = court;
  const { listing, copies, storing, version } = writeOf(process, facts);
  const { file, accesses } = process.job;
  const block = accesses[process.done]?.block ?? 0;
  process.write = undefined;

  const missed = copyMissingFrom(copies.written, file, court);
  if (missed) refute(claims.writes, `${writer} unlocks before ${missed} has its write`);
  for (const machine of storing)
    if (onDisk(world, settings, machine, file, block) < version)
      refute(claims.writes, `${writer} unlocks before its write is on the disk of m${machine}`);

  const onList = [addressOf.copy(0, file), ...listing.caches];
  for (const [type, reached] of Object.entries(copies))
    if (!sameMembers(reached, onList))
      refute(claims.writeCost, `${writer} exchanged ${type} with ${listed(reached)}, not ${listed(onList)}`);
}
