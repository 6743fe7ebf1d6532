import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Redis } from 'ioredis';
import { InputError, messageOf } from '../errors.ts';
import { failure, type Outcome, outcomeSchema, type Site } from './job.ts';
import { Pool } from './pool.ts';
import { type Runner, runOnPool } from './runners.ts';

const QUEUE = 'swapmeet';
const POLL_MILLIS = 100;
const OFFER_MILLIS = 5000;
const MAX_QUEUED = 2000;
/** A worker that has not renewed its lock for this long is taken for dead, and its job goes to another. */
const LOCK_MILLIS = 5000;
/** What a sweep never comes back for is dropped after a week. */
const RETENTION = { age: 7 * 86_400 };

type Log = (line: string) => void;

async function libraries(): Promise<[typeof import('bullmq'), { Redis: typeof Redis }]> {
  try {
    return await Promise.all([import('bullmq'), import('ioredis')]);
  } catch (error) {
    if (!String((error as NodeJS.ErrnoException).code).endsWith('MODULE_NOT_FOUND')) throw error;
    throw new InputError('--redis needs two optional packages. Install them: npm install bullmq ioredis');
  }
}

/** Fails at once if the server cannot be reached, but rides out an outage later. No message shows a password. */
async function connect(
  url: string,
  log: Log,
): Promise<{ bullmq: typeof import('bullmq'); connection: Redis }> {
  const address = URL.canParse(url) ? new URL(url) : undefined;
  if (!address?.hostname || !/^rediss?:$/.test(address.protocol)) {
    throw new InputError('--redis takes a URL such as redis://HOST:PORT, or rediss://HOST:PORT for TLS');
  }
  const [bullmq, { Redis }] = await libraries();
  const connection = new Redis(url, { lazyConnect: true, maxRetriesPerRequest: null });
  let cause: unknown;
  connection.on('error', (error) => (cause ??= error));
  try {
    const silence = sleep(10_000, undefined, { ref: false }).then(() =>
      Promise.reject(new Error('no answer')),
    );
    await Promise.race([connection.connect(), silence]);
  } catch (error) {
    connection.disconnect();
    throw new InputError(`Cannot reach Redis at ${address.host}: ${messageOf(cause ?? error)}`);
  }
  const onLoss = (): void => {
    log(`Lost Redis at ${address.host}; trying again until it is back.`);
    connection.once('ready', () => connection.once('reconnecting', onLoss));
  };
  connection.once('reconnecting', onLoss);
  return { bullmq, connection };
}

/** Commands wait for a lost server without end, so an interruption must not wait for them. */
async function unlessAborted(work: Promise<void>, signal: AbortSignal | undefined): Promise<void> {
  await Promise.race([work, ...(signal ? [signal.aborted ? undefined : once(signal, 'abort')] : [])]);
  signal?.throwIfAborted();
}

/** Jobs are named after the sweep and their number, so a resumed sweep finds what was done in its absence. */
export function onRedis(url: string, sweepId: string, log: Log): Runner {
  return async (jobs, finish, signal) => {
    const { bullmq, connection } = await connect(url, log);
    const queue = new bullmq.Queue(QUEUE, { connection }).on('error', () => {});
    const open = new Map([...jobs].map(([run, data]) => [`${sweepId}-${run}`, { run, data }]));
    // Adding a job that exists does nothing, so offering again restores what a restarted server has lost.
    const offer = (): Promise<unknown> =>
      queue.addBulk(
        [...open].slice(0, MAX_QUEUED).map(([jobId, { data }]) => ({
          name: 'run',
          data,
          opts: { jobId, removeOnComplete: RETENTION, removeOnFail: RETENTION },
        })),
      );
    const harvest = async (keep: (outcome: Outcome) => boolean): Promise<void> => {
      for (const id of await queue.getRanges(['completed', 'failed'], 0, -1)) {
        const entry = open.get(id);
        const job = entry && (await queue.getJob(id));
        if (!entry || !job?.finishedOn) continue;
        const outcome =
          outcomeSchema.safeParse(job.returnvalue).data ?? failure(job.failedReason ?? 'no result');
        if (keep(outcome) && open.delete(id)) finish(entry.run, outcome);
        await queue.remove(id);
      }
    };
    const work = async (): Promise<void> => {
      await harvest((outcome) => !('error' in outcome));
      if (open.size > 0 && (await queue.getWorkersCount().catch(() => 1)) === 0) {
        log('No worker is connected yet. Start some with: swapmeet worker --redis URL');
      }
      for (let waited = 0; open.size > 0; waited += POLL_MILLIS) {
        if (waited % OFFER_MILLIS === 0) await offer();
        await sleep(POLL_MILLIS, undefined, { signal });
        await harvest(() => true);
      }
    };
    try {
      await unlessAborted(work(), signal);
    } finally {
      connection.disconnect();
    }
  };
}

/** Takes jobs until `signal` says to stop. Those under way then go to another worker, as after a crash. */
export async function serve(
  url: string,
  { site, workers, log, signal }: { site: Site; workers?: number | undefined; log: Log; signal: AbortSignal },
): Promise<void> {
  const { bullmq, connection } = await connect(url, log);
  const pool = new Pool(workers);
  const worker = new bullmq.Worker(
    QUEUE,
    async ({ id, data }) => {
      log(`Started ${id}`);
      const outcome = await runOnPool(pool, data, site);
      // A run that the shutdown cut short has not failed, so it must not be reported.
      if (signal.aborted) return new Promise<never>(() => {});
      log('error' in outcome ? `Failed ${id}: ${outcome.error}` : `Finished ${id}`);
      return outcome;
    },
    {
      connection,
      concurrency: pool.size,
      lockDuration: LOCK_MILLIS,
      stalledInterval: LOCK_MILLIS / 2,
      maxStalledCount: 5,
    },
  );
  worker.on('error', (error) => connection.status === 'ready' && !signal.aborted && log(messageOf(error)));
  log(`Waiting for jobs, with ${pool.size} ${pool.size === 1 ? 'thread' : 'threads'}.`);
  if (!signal.aborted) await once(signal, 'abort');
  await Promise.all([worker.close(true), pool.close()]);
  connection.disconnect();
}
