/**
 * The statistical part of "epochs approximate LRU": an epoch's first M putpages push out nearly as many of the M
 * oldest pages.
 *
 * A node gives up a younger page only once it has been sent more than it holds of the oldest. Two things cause that:
 * - Chance. Of M draws, a given set of nodes gets t more than its weights with a chance of at most exp(−2t² / M)
 *   (Hoeffding), and n nodes with weight make 2ⁿ sets. Fewer draws leave no larger an excess.
 * - The summaries, which misplace at most a sixteenth of the M pages.
 *
 * An epoch is put on trial only if that leaves a bound of at least a half. It must also fit the argument: the weights
 * belong to nodes without a job or spare frames, and no global page overtakes the oldest by its boost.
 */
import type { Epoch } from '../../../../actors/gms/epoch.ts';
import { node } from '../../../../actors/gms/node/machine.ts';
import type { PageId } from '../../../../actors/gms/pages.ts';
import type { Address } from '../../../../src/index.ts';
import { summaryError } from '../claims.ts';
import { sum } from '../sum.ts';
import type { Tally } from './ledger.ts';
import type { Sight, Visit } from './sight.ts';

/** The chance that a correct epoch fails. */
const risk = 1e-9;

/** How many of an epoch's first M discards may be younger than the M oldest. */
export function allowanceOf(pages: number, servers: number): number {
  return Math.sqrt((pages * (servers * Math.LN2 - Math.log(risk))) / 2) + pages * summaryError;
}

/** The share of these epochs' discards that were old, and the least that it may be. */
export function shareOf(tallies: readonly Tally[]): { share: number; bound: number } {
  const total = (count: (tally: Tally) => number): number => sum(tallies.map(count));
  const arrived = total((tally) => tally.arrived);
  return {
    share: total((tally) => Math.min(tally.gone, tally.arrived)) / arrived,
    bound: 1 - total(({ allowance }) => allowance) / arrived,
  };
}

export function abandonTrial({ ledger }: Sight): void {
  ledger.trial = undefined;
}

export function openTrial(sight: Sight, epoch: Epoch, reporters: readonly Address[]): void {
  const { ledger, peers, world } = sight;
  if (ledger.trial) ledger.tallies.push(ledger.trial.tally);
  abandonTrial(sight);
  const servers = peers.filter((_, peer) => epoch.weights[peer]);
  const allowance = allowanceOf(epoch.pages, servers.length);
  if (!sight.reliable || allowance >= epoch.pages / 2 || epoch.minAge === Infinity) return;
  if (servers.some((host) => world.actor(host, node).context.profile.hasJob)) return;
  const oldest = reporters
    .flatMap((host) => (ledger.nodes.get(host)?.reported ?? []).map(([page, age]) => ({ host, page, age })))
    .sort((a, b) => b.age - a.age)
    .slice(0, epoch.pages);
  const left = oldest.filter(({ host, page }) => {
    const record = ledger.nodes.get(host);
    return record?.local.has(page) || record?.global.has(page);
  });
  const tally = { arrived: 0, gone: oldest.length - left.length, allowance };
  ledger.trial = { epoch, oldest: new Set(left.map(({ page }) => page)), tickets: new Set(), tally };
}

export function notePutpage({ sight: { ledger }, record: { epoch } }: Visit, ticket: number): void {
  const { trial } = ledger;
  if (!trial || epoch?.view !== trial.epoch.view || epoch.number !== trial.epoch.number) return;
  if (trial.tickets.size < epoch.pages) trial.tickets.add(ticket);
}

export function noteArrival({ ledger: { trial } }: Sight, ticket: number): void {
  if (trial?.tickets.has(ticket)) trial.tally.arrived++;
}

/** For a page that has left its node, or is old no longer. */
export function noteGone({ ledger: { trial } }: Sight, page: PageId): void {
  if (trial?.oldest.delete(page)) trial.tally.gone++;
}

export function noteEviction(sight: Sight, { page, hops }: { page: PageId; hops: number }): void {
  if (hops > 0 && !sight.ledger.trial?.oldest.has(page)) abandonTrial(sight);
  noteGone(sight, page);
}

export function judgeShare({ ledger: { trial }, refute }: Sight): void {
  if (!trial) return;
  const { arrived, gone, allowance } = trial.tally;
  if (arrived - gone <= allowance) return;
  refute(
    'share',
    `${arrived} pages have been placed in epoch ${trial.epoch.number}, and only ${gone} of the ${trial.epoch.pages} ` +
      `oldest have gone; chance and the summaries explain a gap of ${Math.floor(allowance)}`,
  );
}
