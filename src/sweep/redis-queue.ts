import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Queue } from 'bullmq';
import { sha256 } from './files.ts';
import type { Need } from './order.ts';
import { Board, type Kind, RENEWAL_MILLIS } from './redis-board.ts';
import type { Link, Log } from './redis-link.ts';

const POLL_MILLIS = 50;
const EXCHANGES_PER_LOOK = 10;
const MAX_QUEUED = 2000;
const LEAVE_MILLIS = 3000;

interface Posted {
  readonly line: Line;
  readonly data: unknown;
  /** Gets what a worker answered, unvalidated. If it gives false, the job is offered again. */
  readonly accept: (answer: unknown) => boolean;
  /** Adding a job whose id is in the queue does nothing, so all who share a board give it the same. */
  id: string;
  offered: boolean;
}

/** The jobs that have one need. */
interface Line {
  readonly need: string;
  readonly queue: Queue;
  readonly open: Set<Posted>;
  announced: boolean;
}

/** One sender's jobs on a board. */
export class JobQueue {
  private readonly link: Link;
  private readonly kind: Kind;
  private readonly log: Log;
  private readonly board: Board;
  private readonly sender: string;
  private readonly lines = new Map<string, Line>();
  private readonly open = new Map<number, Posted>();
  private readonly said = new Set<string>();
  private mark = '0';
  private renewedMillis = -Infinity;
  private readonly openedMillis = performance.now();
  private exchanges = 0;
  private closed = false;

  private constructor(link: Link, kind: Kind, log: Log, board: Board, sender: string) {
    this.link = link;
    this.kind = kind;
    this.log = log;
    this.board = board;
    this.sender = sender;
  }

  /** A sweep names its work, and says whether to forget what earlier sittings left. A campaign has neither. */
  static async open(link: Link, log: Log, sweep?: { work: string; fresh: boolean }): Promise<JobQueue> {
    const sender = randomUUID();
    const how = sweep ? (sweep.fresh ? 'fresh' : 'resume') : 'once';
    const board = await Board.join(link.connection, sweep?.work ?? 'check', sender, how);
    await Board.survey(link.connection);
    return new JobQueue(link, sweep ? 'run' : 'batch', log, board, sender);
  }

  get unanswered(): number {
    return this.open.size;
  }

  /** The next `exchange` sends it. */
  post(number: number, data: Need, accept: Posted['accept']): void {
    const posted = { line: this.lineOf(data), data, accept, id: `${number}-0`, offered: false };
    posted.line.open.add(posted);
    this.open.set(number, posted);
  }

  /** How many of the jobs are being worked on. */
  async activeJobs(): Promise<number> {
    const counts = await Promise.all([...this.lines.values()].map(({ queue }) => queue.getActiveCount()));
    return counts.reduce((sum, count) => sum + count, 0);
  }

  /** Offers the jobs, waits a moment, and takes the answers that have come. */
  async exchange(signal?: AbortSignal): Promise<void> {
    const renews = performance.now() - this.renewedMillis >= RENEWAL_MILLIS;
    if (renews && !this.closed) {
      this.renewedMillis = performance.now();
      await this.board.renew(this.sender);
    }
    if (++this.exchanges % EXCHANGES_PER_LOOK === 0) await this.explain();
    await Promise.all([...this.lines.values()].map((line) => this.offer(line, renews)));
    await sleep(POLL_MILLIS, undefined, { signal });
    await this.harvest();
  }

  async harvest(): Promise<void> {
    const answers = await this.board.answersAfter(this.mark);
    for (const { mark, job, answer } of answers) {
      this.mark = mark;
      const number = parseInt(job);
      const posted = this.open.get(number);
      if (!posted || this.closed) continue;
      if (posted.accept(answer)) {
        this.open.delete(number);
        posted.line.open.delete(posted);
      } else Object.assign(posted, { id: `${number}-${mark}`, offered: false });
    }
    // A campaign shares its board with nobody, and may go on for days.
    if (this.kind === 'batch') await this.board.eraseAnswers(answers.map(({ mark }) => mark));
  }

  /** Jobs that are kept stay queued for a later sitting. Otherwise the board goes with its last sender. */
  async leave(keep: boolean): Promise<void> {
    this.closed = true;
    // If the server is lost, the lease runs out by itself.
    await Promise.race([
      this.board.leave(this.sender, keep).catch(() => {}),
      sleep(LEAVE_MILLIS, undefined, { ref: false }),
    ]);
  }

  private lineOf({ version, build, scenario, files }: Need): Line {
    const need = JSON.stringify({ version, build, scenario, files });
    const known = this.lines.get(need);
    if (known) return known;
    const { bullmq, connection } = this.link;
    const options = { connection, prefix: this.board.prefix, skipMetasUpdate: true };
    const queue = new bullmq.Queue(sha256(need).slice(0, 16), options).on('error', () => {});
    const line = { need, queue, open: new Set<Posted>(), announced: false };
    this.lines.set(need, line);
    return line;
  }

  private async offer(line: Line, renews: boolean): Promise<void> {
    const { need, queue, open } = line;
    if (this.closed) return;
    if (open.size === 0) {
      if (!(renews && line.announced)) return;
      line.announced = false;
      return this.board.retract(queue.name);
    }
    const wasLost = (renews || !line.announced) && (await this.board.announce(queue.name, need));
    line.announced = true;
    const jobs = [];
    let place = 0;
    for (const posted of open) {
      if (++place > MAX_QUEUED) break;
      if (posted.offered && !wasLost) continue;
      posted.offered = true;
      const opts = { jobId: posted.id, removeOnComplete: this.kind === 'batch' };
      jobs.push({ name: this.kind, data: posted.data, opts });
    }
    if (jobs.length > 0 && !this.closed) await queue.addBulk(jobs);
  }

  /** Says, once each, why jobs have no worker. */
  private async explain(): Promise<void> {
    const replies = await this.board.replies();
    const reasons = [...this.lines.values()].flatMap(({ queue, open, announced }) => {
      const own = replies.filter(({ need }) => need === queue.name);
      if (!announced || open.size === 0 || own.some(({ refusal }) => refusal === undefined)) return [];
      if (replies.length === 0 && performance.now() - this.openedMillis > RENEWAL_MILLIS)
        return ['No worker is connected yet. Start some with: swapmeet worker --redis URL'];
      return own.map(
        ({ host, refusal }) => `Waiting for a worker that can do these runs. On ${host}: ${refusal}`,
      );
    });
    for (const reason of reasons) {
      if (!this.said.has(reason)) this.log(reason);
      this.said.add(reason);
    }
  }
}
