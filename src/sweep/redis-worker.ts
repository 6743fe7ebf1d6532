import { once } from 'node:events';
import type { Job } from 'bullmq';
import { messageOf } from '../errors.ts';
import { Pool } from './pool.ts';
import { connect, type Log } from './redis-link.ts';
import { isWanted, QUEUE, UNWANTED } from './redis-queue.ts';

/** A worker that has not renewed its lock for this long is taken for dead, and its job goes to another. */
const LOCK_MILLIS = 5000;

interface Service {
  /** Never rejects: an answer with an `error` is a failure. */
  readonly perform: (pool: Pool, kind: string, job: unknown) => Promise<object>;
  readonly workers?: number | undefined;
  readonly log: Log;
  readonly signal: AbortSignal;
}

/** Takes jobs until `signal` says to stop. Those under way then go to another worker, as after a crash. */
export async function serve(url: string, { perform, workers, log, signal }: Service): Promise<void> {
  const { bullmq, connection } = await connect(url, log);
  const pool = new Pool(workers);
  const worker = new bullmq.Worker(
    QUEUE,
    async ({ id, name, data }) => {
      if (!(await isWanted(connection, name, id))) return UNWANTED;
      log(`Started ${id}`);
      const answer = await perform(pool, name, data);
      // A run that the shutdown cut short has not failed, so it must not be reported.
      if (signal.aborted) return new Promise<never>(() => {});
      log('error' in answer ? `Failed ${id}: ${String(answer.error)}` : `Finished ${id}`);
      return answer;
    },
    {
      connection,
      concurrency: pool.size,
      lockDuration: LOCK_MILLIS,
      stalledInterval: LOCK_MILLIS / 2,
      maxStalledCount: 5,
    },
  );
  const complain = (error: unknown): void => {
    if (connection.status === 'ready' && !signal.aborted) log(messageOf(error));
  };
  const dropUnwanted = async (job: Job | undefined): Promise<void> => {
    if (job && !(await isWanted(connection, job.name, job.id))) await job.remove();
  };
  worker.on('error', complain);
  worker.on('completed', (job) => void dropUnwanted(job).catch(complain));
  worker.on('failed', (job) => void dropUnwanted(job).catch(complain));
  log(`Waiting for jobs, with ${pool.size} ${pool.size === 1 ? 'thread' : 'threads'}.`);
  if (!signal.aborted) await once(signal, 'abort');
  await Promise.all([worker.close(true), pool.close()]);
  connection.disconnect();
}
