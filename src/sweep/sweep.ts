import { InputError } from '../errors.ts';
import type { ExecutorName } from '../kernel/executors/compile.ts';
import { openScenario, type OpenedScenario } from '../scenario/load.ts';
import type { Scenario, Settings } from '../scenario/scenario.ts';
import { hashOn } from './code.ts';
import { PipeCopies, sha256 } from './files.ts';
import { describePoint, gridOf } from './grid.ts';
import type { Job, Outcome } from './job.ts';
import { Journal } from './journal.ts';
import { type Design, planSweep, type Question } from './plan.ts';
import { IsolatedPool } from './isolated-pool.ts';
import { ReadsJudge } from './reads.ts';
import { onRedis } from './redis.ts';
import { collect, type SweepResult } from './rows.ts';
import { inThisThread, onThreads, type Runner } from './runners.ts';

export interface Progress {
  readonly done: number;
  readonly total: number;
  /** How many of those done were found saved. */
  readonly resumed: number;
}

/** How and where a sweep runs. None of it changes a row. */
export interface Arrangement {
  /** Threads; one for each core by default. */
  readonly workers?: number | undefined;
  /** Hands the runs to `swapmeet worker` processes through the server at this URL. */
  readonly redis?: string | undefined;
  /** Runs only every `count`-th cell, starting with number `index`, from 1. */
  readonly shard?: { readonly index: number; readonly count: number } | undefined;
  /** The file to save runs in and resume from, or a function that names it from the sweep's id. */
  readonly save?: string | ((id: string) => string | undefined) | undefined;
  /** Discards what that file holds, and what Redis has kept of this sweep. */
  readonly fresh?: boolean | undefined;
  /** The module that lists scenarios by name: `import.meta.resolve('swapmeet/catalog')`. */
  readonly catalogUrl?: string | undefined;
  readonly signal?: AbortSignal | undefined;
  readonly onProgress?: (progress: Progress) => void;
  /** Hears of failed cells and of trouble with Redis, as they happen. */
  readonly onWarning?: (line: string) => void;
}

export interface SweepOptions extends Arrangement {
  readonly settings?: Settings;
  /** The values of each varied parameter, by dotted key. The first changes slowest. */
  readonly vary?: Readonly<Record<string, readonly unknown[]>>;
  /** 1 by default. */
  readonly replications?: number;
  /** That of the first replication; each later one has the next. */
  readonly seed?: number;
  readonly executor?: ExecutorName;
}

const fileOf = ({ source }: Question): string | undefined =>
  source && 'file' in source ? source.file : undefined;

function runnerFor(
  question: Question,
  design: Design,
  { redis, workers, catalogUrl, fresh = false, onWarning: log = () => {} }: Arrangement,
  pool: IsolatedPool,
  judge: ReadsJudge,
): Runner {
  const { source, scenario, executor } = question;
  if (!source) {
    if (redis === undefined && workers === undefined) return inThisThread(scenario);
    throw new InputError("Other threads and machines cannot reach a scenario object: give its file's path");
  }
  if (redis === undefined) return onThreads(pool, { catalogUrl, file: fileOf(question), folders: [] });
  // Neither changes a number, but both show in notes and warnings.
  const manner = sha256(JSON.stringify([executor ?? 'fast', Object.keys(design.files)])).slice(0, 8);
  return onRedis(redis, { work: `${design.id}-${manner}`, fresh, judge, log });
}

export async function runSweep(question: Question, arrangement: Arrangement): Promise<SweepResult> {
  const { shard: { index, count } = { index: 1, count: 1 }, save, fresh = false, signal } = arrangement;
  if (!(Number.isInteger(index) && Number.isInteger(count) && index >= 1 && index <= count)) {
    throw new InputError(
      `There is no shard ${index}/${count}: shards are numbered from 1/${count} to ${count}/${count}`,
    );
  }
  const copies = new PipeCopies();
  const pool = new IsolatedPool(arrangement.workers);
  const code = fileOf(question);
  const judge = new ReadsJudge(code);
  const hashCode = async (): Promise<string> =>
    code === undefined ? sha256(String(question.scenario.system)) : hashOn(pool, code);
  const stop = (): void => void pool.close();
  signal?.addEventListener('abort', stop);
  let journal: Journal | undefined;
  try {
    const plan = await planSweep(question, hashCode, copies, signal);
    const { design } = plan;
    const runner = runnerFor(question, design, arrangement, pool, judge);
    const points = gridOf(design.vary);
    const cellOf = (run: number): number => Math.floor(run / design.replications);
    const own = [...plan.runs.entries()].filter(([run]) => cellOf(run) % count === index - 1);

    const file = typeof save === 'function' ? save(design.id) : save;
    journal = file === undefined ? undefined : new Journal(file, design, fresh, arrangement.onWarning);
    const outcomes = new Map<number, Outcome>(
      [...(journal?.earlier ?? [])].filter(
        ([run, saved]) =>
          run < plan.runs.length &&
          cellOf(run) % count === index - 1 &&
          !('error' in saved) &&
          judge.isCurrent(saved.reads),
      ),
    );
    const resumed = outcomes.size;
    const report = (): void => arrangement.onProgress?.({ done: outcomes.size, total: own.length, resumed });
    const failedCells = new Set<number>();
    const finish = (run: number, given: Outcome): void => {
      const objection = 'error' in given ? undefined : judge.objection(given.reads);
      const raw = objection === undefined ? given : { error: objection, badInput: true };
      const outcome =
        'error' in raw
          ? { ...raw, error: copies.rename(raw.error) }
          : { ...raw, notes: raw.notes.map((note) => copies.rename(note)) };
      journal?.append(run, outcome);
      outcomes.set(run, outcome);
      if ('error' in outcome && !failedCells.has(cellOf(run))) {
        failedCells.add(cellOf(run));
        arrangement.onWarning?.(`Failed at ${describePoint(points[cellOf(run)] ?? {})}: ${outcome.error}`);
      }
      report();
    };

    report();
    const jobs = new Map<number, Job>();
    for (const [run, task] of own.filter(([run]) => !outcomes.has(run))) {
      if ('seed' in task) jobs.set(run, task);
      else finish(run, task);
    }
    if (jobs.size > 0) await runner(jobs, finish, signal);
    return collect(design, outcomes);
  } catch (error) {
    signal?.throwIfAborted();
    throw error;
  } finally {
    signal?.removeEventListener('abort', stop);
    journal?.close();
    await Promise.all([pool.close(), copies.remove()]);
  }
}

/** Runs a grid. A scenario named by its file, or in a catalog, runs on worker threads; an object, in this one. */
export async function sweep(scenario: Scenario | string, options: SweepOptions = {}): Promise<SweepResult> {
  const opened: Partial<OpenedScenario> & { scenario: Scenario } =
    typeof scenario === 'string' ? await openScenario(scenario, options.catalogUrl) : { scenario };
  const question = {
    ...opened,
    settings: { ...opened.settings, ...options.settings },
    vary: Object.entries(options.vary ?? {}).map(([key, values]) => ({ key, values })),
    replications: options.replications ?? 1,
    seed: options.seed ?? opened.seed ?? 1,
    executor: options.executor,
  };
  return runSweep(question, options);
}
