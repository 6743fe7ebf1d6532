/**
 * The statistical part of "epochs approximate LRU": nearly all that an epoch discards is among the M pages
 * that were oldest at its start. It assumes that nobody uses those pages meanwhile.
 *
 * A node discards a younger page only once it has received more than its weight w. Three things cause that:
 * - Chance. Of M putpages it receives a binomial number with mean w, whose mean excess is at most √w / 2.
 *   Over n nodes that is at most √(nM) / 2, with a standard deviation of at most √M / 2.
 * - The end of the epoch, when the heaviest node (w ≥ M / n) has its share. The number of putpages by then has
 *   mean M and a standard deviation of at most √(nM), so its mean excess is at most √(nM) / 2.
 * - The summaries, which misplace at most `runGrowth` of the M pages.
 */
import { runGrowth } from '../../../actors/gms/epoch.ts';
import { node } from '../../../actors/gms/node/machine.ts';
import type { GmsNote } from '../../../actors/gms/notes.ts';
import type { PageId } from '../../../actors/gms/pages.ts';
import { monitor, type Note, type World } from '../../../src/index.ts';
import { agesOn } from './epochs.ts';

/** A correct cluster exceeds this many standard deviations less than once in 30,000 trials. */
const deviations = 4;

interface Tally {
  discards: number;
  /** Discards of pages that were not among the M oldest. */
  young: number;
  /** The bounds on the mean and the variance of `young`. */
  mean: number;
  variance: number;
}

export interface ShareLedger {
  oldest: Set<PageId>;
  /** The last is the epoch under way. */
  epochs: Tally[];
}

function enterNote(ledger: ShareLedger, { note }: Note<GmsNote>, world: World): void {
  const current = ledger.epochs.at(-1);
  if (note.type === 'discarded' && current) {
    current.discards++;
    if (!ledger.oldest.has(note.page)) current.young++;
  }
  if (note.type !== 'epochPlanned') return;
  const { pages, weights } = note.epoch;
  const ages = world.all(node).flatMap(({ context }) => agesOn(context, world.now));
  ledger.oldest = new Set(
    ages
      .sort(([, a], [, b]) => b - a)
      .slice(0, pages)
      .map(([page]) => page),
  );
  const spread = Math.sqrt(weights.filter((weight) => weight > 0).length * pages);
  // With MinAge at 0 all is discarded, and no order is promised.
  const mean = pages === 0 ? Infinity : spread + pages * runGrowth;
  ledger.epochs.push({ discards: 0, young: 0, mean, variance: (spread + Math.sqrt(pages) / 2) ** 2 });
}

/** The share of these epochs' discards that were old, and the least that it may be. */
export function shareOf(epochs: readonly Tally[]): { share: number; bound: number } {
  const total = (field: keyof Tally): number => epochs.reduce((sum, epoch) => sum + epoch[field], 0);
  const discards = Math.max(1, total('discards'));
  const allowed = total('mean') + deviations * Math.sqrt(total('variance'));
  return { share: 1 - total('young') / discards, bound: Math.max(0, 1 - allowed / discards) };
}

export const discardsAreOld = monitor<GmsNote, ShareLedger>(
  'epochs approximate LRU: discards are among the M oldest',
  (note, world, ledger) => {
    enterNote(ledger, note, world);
    if (note.note.type !== 'epochPlanned') return true;
    const ended = ledger.epochs.slice(0, -1);
    const percent = (value: number): string => `${(100 * value).toFixed(1)}%`;
    for (const [which, epochs] of [
      ['the last epoch', ended.slice(-1)],
      ['all epochs', ended],
    ] as const) {
      const { share, bound } = shareOf(epochs);
      if (share < bound)
        return `${percent(share)} of the discards of ${which} were old, and the bound is ${percent(bound)}`;
    }
    return true;
  },
  { oldest: new Set(), epochs: [] },
);
