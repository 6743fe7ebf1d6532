import { failure, outcomeSchema } from './job.ts';
import type { ReadsJudge } from './reads.ts';
import { connect, type Log, unlessAborted } from './redis-link.ts';
import { JobQueue } from './redis-queue.ts';
import type { Runner } from './runners.ts';

interface Sitting {
  /** The same for sweeps that may take each other's results. */
  readonly work: string;
  readonly fresh: boolean;
  readonly judge: ReadsJudge;
  readonly log: Log;
}

/** A resumed sweep finds what was done in its absence, and the same sweep given twice at once is done once. */
export function onRedis(url: string, { work, fresh, judge, log }: Sitting): Runner {
  return async (jobs, finish, signal) => {
    const link = await connect(url, log);
    let queue: JobQueue | undefined;
    const attend = async (): Promise<void> => {
      queue = await JobQueue.open(link, log, { work, fresh });
      let isEarlier = true;
      for (const [run, job] of jobs) {
        queue.post(run, job, (answer) => {
          const outcome = outcomeSchema.safeParse(answer).data ?? failure('no result');
          if (isEarlier && ('error' in outcome || !judge.isCurrent(outcome.reads))) return false;
          finish(run, outcome);
          return true;
        });
      }
      await queue.harvest();
      isEarlier = false;
      while (queue.unanswered > 0) await queue.exchange(signal);
    };
    try {
      await unlessAborted(attend(), signal);
    } finally {
      await queue?.leave(queue.unanswered > 0);
      link.connection.disconnect();
    }
  };
}
