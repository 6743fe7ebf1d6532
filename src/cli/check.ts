import { getHeapStatistics } from 'node:v8';
import type { Command } from 'commander';
import { check as checkHere } from '../check/check.ts';
import { plannedRuns } from '../check/generated/campaign.ts';
import { validateOptions, type CheckOptions, type Progress } from '../check/options.ts';
import { describeOutcome, isInconclusive } from '../check/summary.ts';
import { InputError } from '../errors.ts';
import { prepareToWrite } from '../files.ts';
import { micros } from '../kernel/time.ts';
import { checkOnThreads } from './check-threads.ts';
import { print, printJson, tell, warn } from './output.ts';
import { ProgressLine, roughly } from './progress.ts';
import { countingPromises } from '../scenario/promises.ts';
import { saveRun } from './saved-run.ts';
import { selectScenario } from './select.ts';
import { Exit, type ExitStatus, type Session } from './session.ts';

interface Options extends Pick<
  CheckOptions,
  'exhaustive' | 'symmetry' | 'runs' | 'maxSteps' | 'settleSteps'
> {
  readonly maxStates?: number;
  readonly maxTime?: string;
  readonly maxMemory?: number;
  readonly workers?: number;
  readonly redis?: string;
  readonly out?: string;
  readonly json?: boolean;
}

/** A heap that is nearly full is out of memory whatever the budget, and Node would abort without a report. */
function memoryBytes(): number {
  const { used_heap_size: used, heap_size_limit: limit } = getHeapStatistics();
  return used > 0.85 * limit ? Infinity : process.memoryUsage.rss();
}

function showProgress(line: ProgressLine, options: CheckOptions, planned: number, progress: Progress): void {
  const { runs = 0, states, queued, seconds } = progress;
  const secondsLeft = Math.max(0, (options.budgets?.seconds ?? Infinity) - seconds);
  if (states === undefined) {
    if (planned < Infinity) line.update(runs, planned);
    else line.show(`${runs} runs, ${roughly(secondsLeft)} left`);
  } else if (options.runs === undefined)
    line.show(`${states} states, ${queued} queued, ${Math.round(states / seconds)} a second`);
  else line.show(`${runs} of ${planned} settings searched, ${states} states`);
}

export async function check(session: Session, command: Command): Promise<ExitStatus> {
  const {
    exhaustive,
    symmetry,
    runs,
    maxSteps,
    settleSteps,
    maxStates,
    maxTime,
    maxMemory,
    workers,
    redis,
    out,
    json,
  } = command.opts<Options>();
  const { source, scenario, settings, seed } = await selectScenario(session, command, {
    shelf: 'specs',
    fallback: 'gms',
  });
  const line = new ProgressLine(session, 'runs');
  const onProgress = (progress: Progress): void => showProgress(line, options, planned, progress);
  const seconds = maxTime === undefined ? undefined : micros(maxTime) / 1e6;
  const budgets = { states: maxStates, seconds, megabytes: maxMemory };
  const options = { settings, seed, exhaustive, symmetry, runs, maxSteps, settleSteps, budgets, onProgress };
  const planned: number = plannedRuns(scenario, options);
  validateOptions(options);
  for (const [flag, value] of Object.entries({ workers, redis }))
    if (exhaustive && value !== undefined) throw new InputError(`--${flag} applies only to generated runs`);
  if (out !== undefined) prepareToWrite(out);

  const found = await countingPromises(async (promisesMade) => {
    if (exhaustive) return checkHere(scenario, { ...options, memoryBytes, promisesMade });
    const assignment = { source, catalogUrl: session.catalogUrl, options: { ...options, promisesMade } };
    if (redis === undefined) return checkOnThreads(scenario, assignment, workers);
    const { checkOnRedis } = await import('./check-redis.ts');
    return checkOnRedis(scenario, assignment, redis, (text) => line.say(text));
  }).finally(() => line.clear());
  if (!found) {
    tell(session, 'Interrupted.');
    return Exit.interrupted;
  }
  warn(session, found.warnings);
  const origin = 'file' in source ? source : { scenario: source.name, shelf: source.shelf };
  const counterexample = found.counterexample && { ...found.counterexample, ...origin };
  const outcome = { ...found, counterexample };
  if (json) printJson(session, outcome);
  else print(session, describeOutcome(outcome));
  if (!exhaustive && planned === Infinity && outcome.complete && !json)
    tell(session, `The time is up. In place of --max-time, --runs ${outcome.runs} repeats this campaign.`);
  if (counterexample && out !== undefined) {
    saveRun(out, counterexample);
    tell(session, `Wrote ${out}, for "swapmeet replay", "step" and "view"`);
  } else if (counterexample && !json)
    tell(session, 'Add --out FILE to save this run, and then replay, step or view it.');
  return outcome.ok ? Exit.success : isInconclusive(outcome) ? Exit.outOfBudget : Exit.failed;
}
