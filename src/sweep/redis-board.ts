// Each sweep or campaign has a board: the keys under one prefix, which say what it needs, hold a queue for each
// need, and collect the answers. Workers take jobs only from the queues whose need they can meet.
import { randomUUID } from 'node:crypto';
import type { Redis } from 'ioredis';

/** A sweep's `run` outlasts its sender, which may resume. A campaign's `batch` does not. */
export type Kind = 'run' | 'batch';

/** How often senders and workers say that they are still there. */
export const RENEWAL_MILLIS = 2000;
const LEASE_MILLIS = 30_000;
const REPLY_MILLIS = 3 * RENEWAL_MILLIS;
/** What a sweep never comes back for is dropped after a week. */
const KEPT_MILLIS = 7 * 86_400_000;

const BOARDS = 'swapmeet:boards';
/** A board is named `SWEEP-MANNER-RANDOM`. This key and field name the one to resume on, which keeps it. */
function pointerOf(name: string): [key: string, field: string] {
  const [sweep, manner = ''] = name.split('-');
  return [`swapmeet:resume:${sweep}`, manner];
}

const JOIN = `
  local field, name, how, sender = unpack(ARGV)
  if how == 'fresh' then redis.call('DEL', KEYS[1]) end
  if how ~= 'once' then
    redis.call('HSETNX', KEYS[1], field, name)
    redis.call('PEXPIRE', KEYS[1], ${KEPT_MILLIS})
    name = redis.call('HGET', KEYS[1], field)
  end
  redis.call('SADD', 'swapmeet:' .. name .. ':senders', sender)
  redis.call('PEXPIRE', 'swapmeet:' .. name .. ':senders', ${LEASE_MILLIS})
  redis.call('SADD', '${BOARDS}', name)
  return name`;
/** A sender whose lease had run out may have come back while the keys were listed. */
const DROP = `
  if redis.call('EXISTS', KEYS[1]) == 1 then return 0 end
  for index = 2, #ARGV do redis.call('UNLINK', ARGV[index]) end
  redis.call('SREM', '${BOARDS}', ARGV[1])
  return 1`;
const RELEASE = `if redis.call('HGET', KEYS[1], ARGV[1]) == ARGV[2] then redis.call('HDEL', KEYS[1], ARGV[1]) end`;

/** What a worker says of a need. Without a `refusal` it can meet it, or is still looking. */
export interface Reply {
  readonly need: string;
  readonly host: string;
  readonly refusal?: string | undefined;
}

export class Board {
  readonly name: string;
  readonly prefix: string;
  private readonly redis: Redis;

  constructor(redis: Redis, name: string) {
    this.redis = redis;
    this.name = name;
    this.prefix = `swapmeet:${name}`;
  }

  /**
   * `resume` joins the board of the same work, if there is one. `fresh` takes its place: those who are on it
   * go on undisturbed, and it is dropped when they have left. Nobody ever joins a board made `once`.
   */
  static async join(
    redis: Redis,
    work: string,
    sender: string,
    how: 'resume' | 'fresh' | 'once',
  ): Promise<Board> {
    const name = `${work}-${randomUUID().slice(0, 8)}`;
    return new Board(redis, String(await redis.eval(JOIN, 1, ...pointerOf(name), name, how, sender)));
  }

  /** Those that someone waits for, and then those that are kept. It drops all others. */
  static async survey(redis: Redis): Promise<{ board: Board; isAwaited: boolean }[]> {
    const boards = (await redis.smembers(BOARDS)).map((name) => new Board(redis, name));
    const found = await Promise.all(boards.map(async (board) => ({ board, state: await board.tidy() })));
    return found
      .filter(({ state }) => state !== 'dropped')
      .map(({ board, state }) => ({ board, isAwaited: state === 'awaited' }));
  }

  /** Drops the board unless someone waits for it or it is kept. */
  async tidy(): Promise<'awaited' | 'kept' | 'dropped'> {
    const { redis, prefix, name } = this;
    // In this order, since a sender joins by the pointer, and may have released it by the second look.
    const [kept, senders] = await Promise.all([
      redis.hget(...pointerOf(name)),
      redis.exists(`${prefix}:senders`),
    ]);
    if (senders > 0) return 'awaited';
    if (kept === name) return 'kept';
    const keys: string[] = [];
    for await (const some of redis.scanStream({ match: `${prefix}:*`, count: 1000 }))
      for (const key of some as string[]) keys.push(key);
    return (await redis.call('EVAL', [DROP, 1, `${prefix}:senders`, name, ...keys])) ? 'dropped' : 'awaited';
  }

  async renew(sender: string): Promise<void> {
    const senders = `${this.prefix}:senders`;
    await this.redis
      .multi()
      .sadd(senders, sender)
      .pexpire(senders, LEASE_MILLIS)
      .sadd(BOARDS, this.name)
      .exec();
  }

  async leave(sender: string, keep: boolean): Promise<void> {
    if (!keep) await this.redis.eval(RELEASE, 1, ...pointerOf(this.name), this.name);
    await this.redis.srem(`${this.prefix}:senders`, sender);
    await this.tidy();
  }

  /** Whether the board did not know the need, as when the server has lost its data. */
  async announce(id: string, need: string): Promise<boolean> {
    return (await this.redis.hset(`${this.prefix}:needs`, id, need)) > 0;
  }

  async retract(id: string): Promise<void> {
    await this.redis.hdel(`${this.prefix}:needs`, id);
  }

  /** As JSON, by the name of their queue. */
  needs(): Promise<Record<string, string>> {
    return this.redis.hgetall(`${this.prefix}:needs`);
  }

  async reply(worker: string, replies: readonly Reply[]): Promise<void> {
    const now = await this.serverMillis();
    const entries = replies.flatMap((reply) => [
      `${worker} ${reply.need}`,
      JSON.stringify({ ...reply, now }),
    ]);
    if (entries.length > 0) await this.redis.hset(`${this.prefix}:replies`, entries);
  }

  /** Those of workers that are still there. */
  async replies(): Promise<Reply[]> {
    const [now, texts] = await Promise.all([this.serverMillis(), this.redis.hvals(`${this.prefix}:replies`)]);
    return texts
      .map((text) => JSON.parse(text) as Reply & { now: number })
      .filter((reply) => now - reply.now < REPLY_MILLIS);
  }

  async answer(job: string, answer: object): Promise<void> {
    await this.redis.xadd(`${this.prefix}:answers`, '*', job, JSON.stringify(answer));
  }

  /** The answers that came after the one with this mark. They stay, for all who share the board. */
  async answersAfter(mark: string): Promise<{ mark: string; job: string; answer: unknown }[]> {
    const streams = await this.redis.xread('STREAMS', `${this.prefix}:answers`, mark);
    return (streams?.[0]?.[1] ?? []).map(([own, [job = '', text = '']]) => ({
      mark: own,
      job,
      answer: JSON.parse(text) as unknown,
    }));
  }

  async eraseAnswers(marks: readonly string[]): Promise<void> {
    if (marks.length > 0) await this.redis.xdel(`${this.prefix}:answers`, ...marks);
  }

  /** Machines do not agree on the time. */
  private async serverMillis(): Promise<number> {
    const [seconds, micros] = await this.redis.time();
    return Number(seconds) * 1000 + Number(micros) / 1000;
  }
}
