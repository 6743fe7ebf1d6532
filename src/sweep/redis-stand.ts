import { randomUUID } from 'node:crypto';
import type { Job, Worker } from 'bullmq';
import { messageOf } from '../errors.ts';
import { type Board, RENEWAL_MILLIS } from './redis-board.ts';
import type { Link } from './redis-link.ts';
import type { Bench, Workshop } from './workshop.ts';

/** A worker that has not renewed its lock for this long is taken for dead, and its job goes to another. */
export const LOCK_MILLIS = 5000;

/** Where a worker stands on one need of one board: whether it can meet it, and its way to that queue. */
export class Stand {
  readonly board: Board;
  readonly id: string;
  /** Whether a sender is there now. */
  isAwaited = true;
  bench: Bench | undefined;
  refusal: string | undefined;
  /** How many of its jobs are under way here. */
  held = 0;
  private readonly link: Link;
  private readonly need: string;
  private readonly askedMillis = performance.now();
  private nextVettingMillis = 0;
  private queue: Worker | undefined;

  constructor(link: Link, board: Board, id: string, need: string) {
    this.link = link;
    this.board = board;
    this.id = id;
    this.need = need;
  }

  /** Looks whether the need can be met, and again now and then while someone waits: a file may yet arrive. */
  async vet(workshop: Workshop): Promise<void> {
    if (this.bench || performance.now() < this.nextVettingMillis) return;
    if (this.refusal !== undefined && !this.isAwaited) return;
    this.nextVettingMillis = Infinity;
    try {
      this.bench = await workshop.benchFor(this.need, this.askedMillis);
      this.refusal = undefined;
    } catch (error) {
      this.refuse(error);
    }
  }

  refuse(error: unknown): void {
    this.bench = undefined;
    this.refusal = messageOf(error);
    this.nextVettingMillis = performance.now() + RENEWAL_MILLIS;
  }

  async take(): Promise<{ job: Job; token: string } | undefined> {
    const queue = await this.open();
    const token = randomUUID();
    const job = (await queue.getNextJob(token, { block: false })) as Job | undefined;
    if (job) return { job, token };
    if (!this.isAwaited && this.held === 0 && (await this.link.connection.llen(queue.toKey('active'))) === 0)
      await this.board.retract(this.id);
    return undefined;
  }

  async close(): Promise<void> {
    await this.queue?.close(true);
  }

  private async open(): Promise<Worker> {
    if (this.queue) return this.queue;
    const { bullmq, connection } = this.link;
    this.queue = new bullmq.Worker(this.id, null, {
      connection,
      prefix: this.board.prefix,
      lockDuration: LOCK_MILLIS,
      stalledInterval: LOCK_MILLIS / 2,
      // The worker that takes the job judges that, since only it can answer.
      maxStalledCount: Number.MAX_SAFE_INTEGER,
    }).on('error', () => {});
    await this.queue.startStalledCheckTimer();
    return this.queue;
  }
}
