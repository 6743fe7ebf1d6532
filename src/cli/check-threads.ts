import { availableParallelism } from 'node:os';
import { runBatch, type Batch, type Tally } from '../check/generated/batch.ts';
import { Campaign } from '../check/generated/campaign.ts';
import { Cases } from '../check/generated/cases.ts';
import type { CheckOptions } from '../check/options.ts';
import type { CheckOutcome } from '../check/outcome.ts';
import { moduleUrl } from '../module-url.ts';
import { loadScenario, type ScenarioSource } from '../scenario/load.ts';
import type { Scenario } from '../scenario/scenario.ts';
import { countingPromises } from './promises.ts';

/** Threads take about a second to load and warm up, so less work than this stays in this one. */
const WORTH_THREADS_MILLIS = 3000;
/** The first batches are slow, and say little about the rest. */
const TRIAL_MILLIS = 500;

interface Assignment {
  readonly source: ScenarioSource;
  readonly catalogUrl: string;
  readonly options: CheckOptions;
}

/** What a thread runs. */
export async function checkBatch({
  source,
  catalogUrl,
  options,
  batch,
}: Assignment & { batch: Batch }): Promise<Tally> {
  const scenario = await loadScenario(source, catalogUrl);
  return countingPromises((promisesMade) =>
    runBatch(new Cases(scenario, { ...options, promisesMade }), batch),
  );
}

async function spread(campaign: Campaign, assignment: Assignment, workers: number): Promise<void> {
  const { onProgress, promisesMade, ...options } = assignment.options;
  const pool = new (await import('../sweep/pool.ts')).Pool(workers);
  const module = moduleUrl('./check-threads.ts', import.meta.url);
  const running: Promise<Tally>[] = [];
  try {
    while (!campaign.failed) {
      for (let batch; running.length < 3 * workers && (batch = campaign.nextBatch());) {
        const tally = pool.run<Tally>({
          module,
          name: 'checkBatch',
          input: { ...assignment, options, batch },
        });
        // A batch after the first failure is never awaited.
        tally.catch(() => {});
        running.push(tally);
      }
      const oldest = running.shift();
      if (!oldest) break;
      campaign.absorb(await oldest);
    }
  } finally {
    await pool.close();
  }
}

/** Gives what `check` gives, on any number of threads. Without a number, it uses them where they pay. */
export async function checkOnThreads(
  scenario: Scenario,
  assignment: Assignment,
  workers?: number,
): Promise<CheckOutcome> {
  const campaign = new Campaign(scenario, assignment.options);
  const threads = workers ?? availableParallelism();
  const startMillis = performance.now();
  let worthThreads = workers !== undefined && threads > 1;
  for (let batch; !worthThreads && (batch = campaign.nextBatch());) {
    campaign.absorb(runBatch(campaign.cases, batch));
    const millis = performance.now() - startMillis;
    worthThreads =
      threads > 1 && millis > TRIAL_MILLIS && (millis / batch.to) * campaign.runsLeft > WORTH_THREADS_MILLIS;
  }
  if (worthThreads) await spread(campaign, assignment, threads);
  return campaign.outcome();
}
