import { setImmediate as breathe } from 'node:timers/promises';
import { moduleUrl } from '../module-url.ts';
import type { Scenario } from '../scenario/scenario.ts';
import { failure, type Job, type Outcome, outcomeOf } from './job.ts';
import type { Site } from './order.ts';
import type { IsolatedPool } from './isolated-pool.ts';

/** Runs jobs, keyed by their number in the sweep, and reports each as it ends. It stops when `signal` says. */
export type Runner = (
  jobs: ReadonlyMap<number, Job>,
  finish: (run: number, outcome: Outcome) => void,
  signal?: AbortSignal,
) => Promise<void>;

export function inThisThread(scenario: Scenario): Runner {
  return async (jobs, finish, signal) => {
    for (const [run, job] of jobs) {
      await breathe();
      signal?.throwIfAborted();
      finish(run, await outcomeOf({ scenario }, job).catch(failure));
    }
  };
}

export function runOnPool(pool: IsolatedPool, job: unknown, site: Site): Promise<Outcome> {
  const task = { module: moduleUrl('./job.ts', import.meta.url), name: 'performJob', input: { job, site } };
  return pool.run<Outcome>(task);
}

/** A thread that dies, as for lack of memory, fails only its own job. The signal must close the pool. */
export function onThreads(pool: IsolatedPool, site: Site): Runner {
  return async (jobs, finish, signal) => {
    const waiting = jobs.entries();
    let stopped = false;
    const lane = async (): Promise<void> => {
      for (const [run, job] of waiting) {
        const outcome = await runOnPool(pool, job, site).catch(failure);
        signal?.throwIfAborted();
        if (stopped) return;
        finish(run, outcome);
      }
    };
    signal?.throwIfAborted();
    await Promise.all(Array.from({ length: pool.size }, lane)).finally(() => (stopped = true));
  };
}
