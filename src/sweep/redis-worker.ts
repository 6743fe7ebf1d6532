import { randomUUID } from 'node:crypto';
import { hostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Job } from 'bullmq';
import { messageOf } from '../errors.ts';
import { failure } from './job.ts';
import { Board, RENEWAL_MILLIS } from './redis-board.ts';
import { connect, type Link, type Log, unlessAborted } from './redis-link.ts';
import { LOCK_MILLIS, Stand } from './redis-stand.ts';
import { isUnfit } from './unfit.ts';
import type { Bench, Workshop } from './workshop.ts';

const SURVEY_MILLIS = 250;
const POLL_MILLIS = 50;
const MOST_DEATHS = 5;

interface Service {
  readonly workshop: Workshop;
  readonly perform: (bench: Bench, kind: string, job: unknown) => Promise<object>;
  readonly log: Log;
  readonly signal: AbortSignal;
}

class RedisWorker {
  private readonly link: Link;
  private readonly service: Service;
  private readonly id = randomUUID();
  /** By board and need. */
  private readonly stands = new Map<string, Stand>();
  /** When each board last got a thread, so that they take turns. */
  private readonly turns = new WeakMap<Stand, number>();
  private readonly running = new Set<Promise<void>>();
  private readonly told = new WeakMap<Stand, string>();
  private repliedMillis = -Infinity;
  private wake = (): void => {};

  constructor(link: Link, service: Service) {
    this.link = link;
    this.service = service;
  }

  async work(): Promise<void> {
    let surveyedMillis = -Infinity;
    while (!this.service.signal.aborted) {
      const woken = new Promise<void>((wake) => (this.wake = wake));
      try {
        if (performance.now() - surveyedMillis >= SURVEY_MILLIS) {
          surveyedMillis = performance.now();
          await this.survey();
        }
        while (this.running.size < this.service.workshop.threads && (await this.startJob()));
      } catch (error) {
        this.complain(error);
      }
      await Promise.race([woken, sleep(POLL_MILLIS)]);
    }
  }

  async close(): Promise<void> {
    await Promise.all([...this.stands.values()].map((stand) => stand.close()));
  }

  private complain(error: unknown): void {
    if (this.link.connection.status === 'ready' && !this.service.signal.aborted)
      this.service.log(messageOf(error));
  }

  /** Learns what is needed, and tells those who wait what this worker can do. */
  private async survey(): Promise<void> {
    const current = new Set<Stand>();
    const repeats = performance.now() - this.repliedMillis >= RENEWAL_MILLIS;
    if (repeats) this.repliedMillis = performance.now();
    for (const { board, isAwaited } of await Board.survey(this.link.connection)) {
      const replies = [];
      for (const [need, text] of Object.entries(await board.needs())) {
        const key = `${board.name} ${need}`;
        const stand = this.stands.get(key) ?? new Stand(this.link, board, need, text);
        this.stands.set(key, stand);
        current.add(stand);
        stand.isAwaited = isAwaited;
        void stand.vet(this.service.workshop);
        const { refusal } = stand;
        const isNews = this.told.get(stand) !== (refusal ?? '');
        this.told.set(stand, refusal ?? '');
        if (isNews && refusal) this.service.log(`Leaving jobs of ${board.name} to others: ${refusal}`);
        if (isAwaited && (isNews || repeats)) replies.push({ need, host: hostname(), refusal });
      }
      if (replies.length > 0) await board.reply(this.id, replies);
    }
    for (const [key, stand] of this.stands) {
      if (current.has(stand) || stand.held > 0) continue;
      this.stands.delete(key);
      await stand.close();
      // What this worker last wrote may have come after the board was dropped.
      await stand.board.tidy();
    }
  }

  /** Serves those who wait before those who have left, and of them the one that was served longest ago. */
  private async startJob(): Promise<boolean> {
    const turnOf = (stand: Stand): number => this.turns.get(stand) ?? 0;
    const stands = [...this.stands.values()];
    stands.sort((a, b) => Number(b.isAwaited) - Number(a.isAwaited) || turnOf(a) - turnOf(b));
    for (const stand of stands) {
      const { bench } = stand;
      const taken = bench && !this.service.signal.aborted && (await stand.take());
      if (!taken) continue;
      const now = performance.now();
      for (const other of stands) if (other.board.name === stand.board.name) this.turns.set(other, now);
      const renewal = setInterval(
        () => void taken.job.extendLock(taken.token, LOCK_MILLIS).catch(() => {}),
        LOCK_MILLIS / 4,
      ).unref();
      stand.held++;
      const done = this.attend(stand, bench, taken)
        .catch(async (error: unknown) => {
          if ((await stand.board.tidy()) !== 'dropped') this.complain(error);
        })
        .catch(() => {})
        .finally(() => {
          clearInterval(renewal);
          stand.held--;
          this.running.delete(done);
          this.wake();
        });
      this.running.add(done);
      return true;
    }
    return false;
  }

  private async attend(
    stand: Stand,
    bench: Bench,
    { job, token }: { job: Job; token: string },
  ): Promise<void> {
    const { perform, workshop, log, signal } = this.service;
    const name = `${stand.board.name}-${parseInt(job.id ?? '')}`;
    log(`Started ${name}`);
    let answer: object;
    try {
      if (job.stalledCounter > MOST_DEATHS)
        throw new Error(`${job.stalledCounter} workers have died on this run`);
      answer = await perform(bench, job.name, job.data);
    } catch (error) {
      // A run that the shutdown cut short has not failed, so it must not be reported.
      if (signal.aborted) return;
      if (isUnfit(error)) {
        workshop.distrust(bench, error);
        stand.refuse(error);
        await job.moveToWait(token);
        return;
      }
      answer = failure(error);
    }
    log('error' in answer ? `Failed ${name}: ${String(answer.error)}` : `Finished ${name}`);
    await stand.board.answer(job.id ?? '', answer);
    await job.moveToCompleted(null, token, false);
  }
}

/** Takes jobs until `signal` says to stop. Those under way then go to another worker, as after a crash. */
export async function serve(url: string, service: Service): Promise<void> {
  const { workshop, log, signal } = service;
  const link = await connect(url, log);
  const worker = new RedisWorker(link, service);
  log(`Waiting for jobs, with ${workshop.threads} ${workshop.threads === 1 ? 'thread' : 'threads'}.`);
  try {
    await unlessAborted(worker.work(), signal);
  } catch (error) {
    if (!signal.aborted) throw error;
  } finally {
    await Promise.all([worker.close(), workshop.close()]);
    link.connection.disconnect();
  }
}
