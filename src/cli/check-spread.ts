/** Takes a campaign through batches that run elsewhere: on threads, or on other machines. */
import { setTimeout as sleep } from 'node:timers/promises';
import { runBatch, type Batch, type Tally } from '../check/generated/batch.ts';
import type { Campaign } from '../check/generated/campaign.ts';
import { Cases } from '../check/generated/cases.ts';
import type { CheckOptions } from '../check/options.ts';
import type { ScenarioSource } from '../scenario/load.ts';
import type { Scenario } from '../scenario/scenario.ts';
import { countingPromises } from '../scenario/promises.ts';

/** How long batches are awaited after the time is up, and how long if no run at all has come back. */
const GRACE_SECONDS = 0.5;
const FIRST_GRACE_SECONDS = 5;
/** Node's timers overflow after some weeks. */
const LONGEST_SLEEP_SECONDS = 3600;

export interface Assignment {
  readonly source: ScenarioSource;
  readonly catalogUrl: string;
  readonly options: CheckOptions;
}

export interface Crew {
  /** How many batches to keep under way. */
  readonly width: number;
  /** The campaign has that many `seconds` left, after which the batch should stop. */
  run(batch: Batch, seconds: number): Promise<Tally>;
}

/** What a member of a crew does. */
export function tallyOf(
  scenario: Scenario,
  options: CheckOptions,
  batch: Batch,
  outOfTime: () => boolean,
): Promise<Tally> {
  return countingPromises((promisesMade) =>
    runBatch(new Cases(scenario, { ...options, promisesMade }), batch, outOfTime),
  );
}

/** Undefined if the tally has not come soon after the campaign's time is up. */
async function inTime(tally: Promise<Tally>, { budget, runsMade }: Campaign): Promise<Tally | undefined> {
  const left = (): number => budget.secondsLeft + (runsMade > 0 ? GRACE_SECONDS : FIRST_GRACE_SECONDS);
  const waiting = new AbortController();
  const timeUp = async (): Promise<undefined> => {
    // What runs the batch keeps the process alive, and once that is interrupted nothing should.
    const options = { signal: waiting.signal, ref: false };
    while (left() > 0) await sleep(1000 * Math.min(left(), LONGEST_SLEEP_SECONDS), undefined, options);
  };
  try {
    return await Promise.race([tally, timeUp()]);
  } finally {
    waiting.abort();
  }
}

export async function spread(campaign: Campaign, crew: Crew): Promise<void> {
  const running: { batch: Batch; tally: Promise<Tally> }[] = [];
  while (!campaign.failed) {
    for (let batch; running.length < crew.width && (batch = campaign.nextBatch());) {
      const tally = crew.run(batch, campaign.budget.secondsLeft);
      // A batch after the first failure is never awaited.
      tally.catch(() => {});
      running.push({ batch, tally });
    }
    const oldest = running.shift();
    if (!oldest) break;
    const tally = await inTime(oldest.tally, campaign);
    // After a batch that time cut short only a failure counts, so that the number of runs repeats a pass.
    if (tally && (oldest.batch.from === campaign.runsMade || tally.failed)) campaign.absorb(tally);
  }
}
