import { availableParallelism } from 'node:os';
import { isMainThread } from 'node:worker_threads';
import type { Batch, Tally } from '../check/generated/batch.ts';
import { Campaign } from '../check/generated/campaign.ts';
import { timer } from '../check/options.ts';
import type { CheckOutcome } from '../check/outcome.ts';
import { moduleUrl } from '../module-url.ts';
import { type FileVersions } from '../scenario/file-version.ts';
import { loadedFiles } from '../scenario/import-file.ts';
import { loadScenario } from '../scenario/load.ts';
import type { Scenario } from '../scenario/scenario.ts';
import { loadOnce, requireSame } from '../sweep/code.ts';
import { spread, tallyOf, type Assignment } from './check-spread.ts';
import { spareConsole } from './console.ts';

/** Threads take about a second to load and warm up, so less work than this stays in this one. */
const WORTH_THREADS_MILLIS = 3000;
/** The first batches are slow, and say little about the rest. */
const TRIAL_MILLIS = 500;

/** What a thread runs. Threads share a clock, so a batch that had to wait still stops in time. */
export async function checkBatch({
  source,
  catalogUrl,
  options,
  batch,
  endMillis,
  loaded,
}: Assignment & { batch: Batch; endMillis: number; loaded: FileVersions }): Promise<Tally> {
  if (!isMainThread) spareConsole();
  const code = 'file' in source ? await loadOnce(source.file) : undefined;
  if (code) requireSame(loaded, code.files);
  const scenario = code?.scenario ?? (await loadScenario(source, catalogUrl));
  return tallyOf(scenario, options, batch, timer((endMillis - monotonicMillis()) / 1000));
}

/** Unlike `performance.now`, the same in every thread. */
const monotonicMillis = (): number => Number(process.hrtime.bigint()) / 1e6;

async function spreadOnThreads(campaign: Campaign, assignment: Assignment, workers: number): Promise<void> {
  const { onProgress, promisesMade, ...options } = assignment.options;
  const pool = new (await import('../sweep/pool.ts')).Pool(workers);
  const module = moduleUrl('./check-threads.ts', import.meta.url);
  const loaded = loadedFiles();
  const run = (batch: Batch, seconds: number): Promise<Tally> => {
    const input = { ...assignment, options, batch, loaded, endMillis: monotonicMillis() + seconds * 1000 };
    return pool.run<Tally>({ module, name: 'checkBatch', input });
  };
  try {
    await spread(campaign, { width: 3 * workers, run });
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
    campaign.absorb(campaign.run(batch));
    const millis = performance.now() - startMillis;
    const millisLeft = Math.min((millis / batch.to) * campaign.runsLeft, campaign.budget.secondsLeft * 1000);
    worthThreads = threads > 1 && millis > TRIAL_MILLIS && millisLeft > WORTH_THREADS_MILLIS;
  }
  if (worthThreads) await spreadOnThreads(campaign, assignment, threads);
  return campaign.outcome();
}
