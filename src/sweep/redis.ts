import { failure, outcomeSchema } from './job.ts';
import { type Log, unlessAborted } from './redis-link.ts';
import { JobQueue } from './redis-queue.ts';
import type { Runner } from './runners.ts';

/** Jobs are named after the sweep and their number, so a resumed sweep finds what was done in its absence. */
export function onRedis(url: string, sweepId: string, log: Log): Runner {
  return async (jobs, finish, signal) => {
    const queue = await JobQueue.connect(url, 'run', sweepId, log);
    let retriesFailures = true;
    for (const [run, job] of jobs) {
      queue.post(run, job, (answer) => {
        const outcome = outcomeSchema.safeParse(answer).data ?? failure('no result');
        if (retriesFailures && 'error' in outcome) return false;
        finish(run, outcome);
        return true;
      });
    }
    const work = async (): Promise<void> => {
      await queue.harvest();
      retriesFailures = false;
      if (queue.unanswered > 0) await queue.warnIfNoWorker();
      while (queue.unanswered > 0) await queue.exchange(signal);
    };
    try {
      await unlessAborted(work(), signal);
    } finally {
      queue.close();
    }
  };
}
