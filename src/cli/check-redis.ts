import { resolve } from 'node:path';
import type { Batch, Tally } from '../check/generated/batch.ts';
import { Campaign } from '../check/generated/campaign.ts';
import type { CheckOutcome } from '../check/outcome.ts';
import { InputError } from '../errors.ts';
import { toJson } from '../kernel/json.ts';
import { versionOf } from '../scenario/file-version.ts';
import type { Scenario } from '../scenario/scenario.ts';
import { filesIn } from '../scenario/shapes.ts';
import { ownBuild } from '../sweep/build.ts';
import { hashOn } from '../sweep/code.ts';
import { isRegularFile } from '../sweep/files.ts';
import { IsolatedPool } from '../sweep/isolated-pool.ts';
import { ReadsJudge } from '../sweep/reads.ts';
import { connect, type Log, unlessAborted } from '../sweep/redis-link.ts';
import { JobQueue } from '../sweep/redis-queue.ts';
import { version } from '../version.ts';
import { type BatchJob, tallyIn } from './check-job.ts';
import { type Assignment, type Crew, spread } from './check-spread.ts';
import { interruptible } from './interruption.ts';

/** Nobody says how many threads the workers have, so the batches under way follow the most that were busy at once. */
const LEAST_WIDTH = 16;
const BATCHES_PER_THREAD = 4;

type Common = Omit<BatchJob, 'batch' | 'seconds'>;

function hashCode(file: string): Promise<string> {
  const pool = new IsolatedPool(1);
  return hashOn(pool, file).finally(() => pool.close());
}

async function commonPart(scenario: Scenario, { source, options }: Assignment): Promise<Common> {
  const { settings = {}, seed = 1, maxSteps, settleSteps } = options;
  const files = filesIn(scenario.schema, settings).map((name) => {
    if (!isRegularFile(name)) throw new InputError(`${name}: with --redis, this must be a regular file`);
    return [name, { path: resolve(name), sha256: versionOf(name).hash }] as const;
  });
  return {
    version,
    build: ownBuild(),
    scenario: 'file' in source ? { codeHash: await hashCode(source.file), name: scenario.name } : source,
    settings: toJson(settings),
    files: Object.fromEntries(files),
    ...{ seed, maxSteps, settleSteps },
  };
}

/** A batch for which a worker gave no tally. */
class Setback extends Error {
  readonly batch: Batch;

  constructor(batch: Batch, cause: unknown) {
    super('a batch failed on a worker', { cause });
    this.batch = batch;
  }
}

class Workers implements Crew {
  width = LEAST_WIDTH;
  private readonly queue: JobQueue;
  private readonly common: Common;
  private readonly judge: ReadsJudge;
  private posted = 0;

  constructor(queue: JobQueue, common: Common, judge: ReadsJudge) {
    this.queue = queue;
    this.common = common;
    this.judge = judge;
  }

  async run(batch: Batch, seconds: number): Promise<Tally> {
    const job: BatchJob = { ...this.common, batch: toJson(batch), ...(seconds < Infinity && { seconds }) };
    const { answer } = await new Promise<{ answer: unknown }>((receive) =>
      this.queue.post(this.posted++, job, (given) => {
        receive({ answer: given });
        return true;
      }),
    );
    try {
      return tallyIn(answer, batch, this.judge);
    } catch (error) {
      throw new Setback(batch, error);
    }
  }

  /** Carries jobs and answers until the signal says to stop. */
  async attend(signal: AbortSignal): Promise<void> {
    while (!signal.aborted) {
      await this.queue.exchange(signal);
      this.width = Math.max(this.width, BATCHES_PER_THREAD * (await this.queue.activeJobs()));
    }
  }
}

/** Gives what `check` gives, by way of `swapmeet worker` processes. Undefined if it was interrupted. */
export async function checkOnRedis(
  scenario: Scenario,
  assignment: Assignment,
  url: string,
  log: Log,
): Promise<CheckOutcome | undefined> {
  const common = await commonPart(scenario, assignment);
  const campaign = new Campaign(scenario, assignment.options);
  const { source } = assignment;
  const link = await connect(url, log);
  const queue = await JobQueue.open(link, log);
  const workers = new Workers(queue, common, new ReadsJudge('file' in source ? source.file : undefined));
  const over = new AbortController();
  const work = async (signal: AbortSignal): Promise<boolean> => {
    try {
      await unlessAborted(Promise.race([spread(campaign, workers), workers.attend(over.signal)]), signal);
    } catch (error) {
      if (!signal.aborted) throw error;
    } finally {
      over.abort();
      await queue.leave(false);
      link.connection.disconnect();
    }
    return !signal.aborted;
  };
  const finished = await interruptible(work).catch((error: unknown) => {
    if (!(error instanceof Setback)) throw error;
    // If the scenario is to blame, it throws here too, with this machine's paths and stack.
    campaign.run(error.batch);
    throw error.cause;
  });
  return finished ? campaign.outcome() : undefined;
}
