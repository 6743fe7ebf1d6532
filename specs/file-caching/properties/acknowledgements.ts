/** Which list of caches a machine knows, and when it may promise that its writes use it. */
import type { Listing } from '../../../actors/file-caching/messages.ts';
import type { Address } from '../../../src/index.ts';
import { claims } from './claims.ts';
import { siteOf, type Court, type Facts, type Seen, type SeenOfFile, type Site } from './facts.ts';
import { writeOf } from './writes.ts';

function learn(site: Site, listing: Listing): void {
  if (listing.edition > site.listing.edition) site.listing = listing;
}

function olderWriter(
  { processes }: Facts,
  { machine, file, edition }: Facts['owed'][0],
): Address | undefined {
  for (const [address, { write, job, machine: home }] of processes)
    if (write && home === machine && job.file === file && write.listing.edition < edition) return address;
  return undefined;
}

export function learnFromOpen({ self, machine, event }: Seen, { facts }: Court): void {
  const process = facts.processes.get(self);
  if (process && event.type === 'opened') learn(siteOf(facts, machine, process.job.file), event.listing);
}

export function judgeRoster({ self, machine, file, from, event, sent }: SeenOfFile, court: Court): void {
  const { facts, refute } = court;
  const writer = facts.processes.get(from);
  if (writer && event.type === 'beginWrite') writeOf(writer, facts);
  if (event.type === 'announce') {
    learn(siteOf(facts, machine, file), event.listing);
    facts.owed.push({ machine, file, to: event.replyTo, edition: event.listing.edition });
  }
  for (const { to, event: reply } of sent) {
    if (reply.type !== 'acknowledged') continue;
    const debt = facts.owed.find((each) => each.machine === machine && each.file === file && each.to === to);
    const older = debt && olderWriter(facts, debt);
    if (!debt) refute(claims.acknowledgements, `${self} acknowledges what ${to} did not await`);
    if (older)
      refute(claims.acknowledgements, `${self} acknowledges a list while ${older} uses an older one`);
    facts.owed = facts.owed.filter((each) => each !== debt);
  }
}

/** For the end of a step. A machine may answer in order, so one announcement that must wait excuses the others. */
export function judgeSilence({ facts, refute }: Court): void {
  for (const { machine, file } of facts.owed)
    if (
      !facts.owed.some((each) => each.machine === machine && each.file === file && olderWriter(facts, each))
    )
      refute(claims.acknowledgements, `m${machine} withholds an acknowledgement for f${file} without cause`);
}
