import { setTimeout as sleep } from 'node:timers/promises';
import type { Queue } from 'bullmq';
import type { Redis } from 'ioredis';
import { failure } from './job.ts';
import { connect, type Link, type Log } from './redis-link.ts';

export const QUEUE = 'swapmeet';
/** What a worker answers to a job that nobody waited for when its turn came. */
export const UNWANTED = 'unwanted';

const POLL_MILLIS = 50;
const OFFER_MILLIS = 5000;
const MAX_QUEUED = 2000;
/** What a sweep never comes back for is dropped after a week. */
const RETENTION = { age: 7 * 86_400 };
const LEASE_MILLIS = 6 * OFFER_MILLIS;
const WITHDRAW_MILLIS = 3000;

/** A sweep's `run` outlasts its sender, which may resume. A campaign's `batch` is wanted only while a lease lasts. */
type Kind = 'run' | 'batch';

const leaseOf = (sender: string): string => `${QUEUE}:lease:${sender}`;

export async function isWanted(connection: Redis, kind: string, id = ''): Promise<boolean> {
  return kind !== 'batch' || (await connection.exists(leaseOf(id.replace(/-\d+$/, '')))) > 0;
}

interface Posted {
  readonly data: unknown;
  /** Gets what a worker answered, unvalidated. If it gives false, the job is offered again. */
  readonly accept: (answer: unknown) => boolean;
  offered: boolean;
}

/** One sender's jobs in the queue that all workers share. */
export class JobQueue {
  private readonly connection: Redis;
  private readonly queue: Queue;
  private readonly kind: Kind;
  private readonly sender: string;
  private readonly log: Log;
  private readonly open = new Map<string, Posted>();
  private offeredMillis = -Infinity;
  private closed = false;

  private constructor({ bullmq, connection }: Link, kind: Kind, sender: string, log: Log) {
    this.connection = connection;
    this.queue = new bullmq.Queue(QUEUE, { connection }).on('error', () => {});
    this.kind = kind;
    this.sender = sender;
    this.log = log;
  }

  static async connect(url: string, kind: Kind, sender: string, log: Log): Promise<JobQueue> {
    return new JobQueue(await connect(url, log), kind, sender, log);
  }

  get unanswered(): number {
    return this.open.size;
  }

  /** The next `exchange` sends it. */
  post(number: number, data: unknown, accept: Posted['accept']): void {
    this.open.set(`${this.sender}-${number}`, { data, accept, offered: false });
  }

  /** How many jobs, of any sender, are being worked on. */
  activeJobs(): Promise<number> {
    return this.queue.getActiveCount();
  }

  async warnIfNoWorker(): Promise<void> {
    if ((await this.queue.getWorkersCount().catch(() => 1)) === 0)
      this.log('No worker is connected yet. Start some with: swapmeet worker --redis URL');
  }

  /** Offers the jobs, waits a moment, and takes the answers that have come. */
  async exchange(signal?: AbortSignal): Promise<void> {
    await this.offer();
    await sleep(POLL_MILLIS, undefined, { signal });
    await this.harvest();
  }

  async harvest(): Promise<void> {
    const { queue, open } = this;
    const ids = await queue.getRanges(['completed', 'failed'], 0, -1);
    const own = await Promise.all(ids.filter((id) => open.has(id)).map((id) => queue.getJob(id)));
    const take = async (id: string, answer: unknown): Promise<void> => {
      const posted = open.get(id);
      if (!posted || this.closed) return;
      if (answer !== UNWANTED && posted.accept(answer)) open.delete(id);
      else posted.offered = false;
      await queue.remove(id);
    };
    await Promise.all(
      own.map(
        (job) =>
          job?.finishedOn && take(job.id ?? '', job.returnvalue ?? failure(job.failedReason ?? 'no result')),
      ),
    );
  }

  /** Takes the open jobs back. A worker removes one that it holds, once it sees that the lease is gone. */
  async withdraw(): Promise<void> {
    this.closed = true;
    const remove = async (): Promise<void> => {
      await this.connection.del(leaseOf(this.sender));
      await Promise.all([...this.open.keys()].map((id) => this.queue.remove(id)));
    };
    // If the server is lost, the lease runs out by itself.
    await Promise.race([remove().catch(() => {}), sleep(WITHDRAW_MILLIS, undefined, { ref: false })]);
  }

  close(): void {
    this.closed = true;
    this.connection.disconnect();
  }

  /** Adding a job that exists does nothing, so offering all again restores what a restarted server has lost. */
  private async offer(): Promise<void> {
    const again = performance.now() - this.offeredMillis >= OFFER_MILLIS;
    if (again) this.offeredMillis = performance.now();
    if (again && this.kind === 'batch' && !this.closed)
      await this.connection.set(leaseOf(this.sender), '', 'PX', LEASE_MILLIS);
    const jobs = [];
    let place = 0;
    for (const [jobId, posted] of this.open) {
      if (++place > MAX_QUEUED) break;
      if (posted.offered && !again) continue;
      posted.offered = true;
      const opts = { jobId, removeOnComplete: RETENTION, removeOnFail: RETENTION };
      jobs.push({ name: this.kind, data: posted.data, opts });
    }
    if (jobs.length > 0 && !this.closed) await this.queue.addBulk(jobs);
  }
}
