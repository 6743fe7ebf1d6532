/** A batch of a campaign as a job for `swapmeet worker`, and the answer to it. Both cross the network. */
import { z } from 'zod';
import { emptyTally, type Batch, type Tally } from '../check/generated/batch.ts';
import { timer } from '../check/options.ts';
import { InputError } from '../errors.ts';
import { fromJson, toJson } from '../kernel/json.ts';
import { moduleUrl } from '../module-url.ts';
import { childOf, isRecord } from '../scenario/shapes.ts';
import { failureSchema } from '../sweep/job.ts';
import { admit, carryOut, orderSchema, type Site } from '../sweep/order.ts';
import type { IsolatedPool } from '../sweep/isolated-pool.ts';
import { ReadsJudge, readsSchema } from '../sweep/reads.ts';
import { tallyOf } from './check-spread.ts';

/** Far more than a campaign asks for at once. */
const MOST_RUNS = 10_000;

/** Plain data as text, which keeps its Maps and Sets. */
const encoded = z.string().transform((text, context) => {
  try {
    return fromJson(text);
  } catch {
    context.addIssue('not JSON');
    return z.NEVER;
  }
});

/** Whether a value has every part that the model has, each of the same kind. */
function isShapedLike(value: unknown, model: unknown): boolean {
  if (model === undefined) return true;
  const kind = [Map, Set, Array].find((collection) => model instanceof collection);
  if (kind) return value instanceof kind;
  if (!isRecord(model)) return typeof value === typeof model;
  return (
    isRecord(value) && Object.entries(model).every(([key, part]) => isShapedLike(childOf(value, key), part))
  );
}

const stretch = z
  .object({
    from: z.int().min(0),
    to: z.int(),
    reached: z.set(z.string()),
    ways: z.map(z.int(), z.array(z.tuple([z.int().min(0), z.int().min(1)]))).optional(),
  })
  .refine(({ from, to }) => to > from && to - from <= MOST_RUNS);

const batchJobSchema = orderSchema.extend({
  settings: encoded.pipe(orderSchema.shape.settings),
  maxSteps: z.int().min(1).optional(),
  settleSteps: z.int().min(1).optional(),
  /** Counted from when the worker takes the job, since its clock may differ. */
  seconds: z.number().optional(),
  batch: encoded.pipe(z.custom<Batch>((batch) => stretch.safeParse(batch).success)),
});

const answerSchema = z.union([
  z.object({
    tally: encoded.pipe(z.custom<Tally>((tally) => isShapedLike(tally, emptyTally()))),
    reads: readsSchema.optional(),
  }),
  failureSchema,
]);

export type BatchJob = z.input<typeof batchJobSchema>;
type Answer = z.input<typeof answerSchema>;

/** The task that a worker's thread performs. */
export async function performBatch({ job: data, site }: { job: unknown; site: Site }): Promise<Answer> {
  const startMillis = performance.now();
  const { job, ...admitted } = await admit(data, batchJobSchema, 'campaign', site);
  const { seed, maxSteps, settleSteps, batch, seconds = Infinity } = job;
  return carryOut(admitted, job, site.folders, async (settings) => {
    const options = { settings, seed, maxSteps, settleSteps };
    const outOfTime = timer(seconds - (performance.now() - startMillis) / 1000);
    return { tally: toJson(await tallyOf(admitted.scenario, options, batch, outOfTime)) };
  });
}

export function batchOnPool(pool: IsolatedPool, job: unknown, site: Site): Promise<Answer> {
  const module = moduleUrl('./check-job.ts', import.meta.url);
  return pool.run<Answer>({ module, name: 'performBatch', input: { job, site } });
}

/** The tally in a worker's answer. It throws what the worker reports instead. */
export function tallyIn(answer: unknown, { from, to }: Batch, judge = new ReadsJudge()): Tally {
  const { data } = answerSchema.safeParse(answer);
  if (data && 'error' in data) throw new (data.badInput ? InputError : Error)(data.error);
  const objection = judge.objection(data?.reads);
  if (objection !== undefined) throw new InputError(objection);
  if (data && data.tally.counts.runs > 0 && data.tally.counts.runs <= to - from) return data.tally;
  throw new InputError(`A worker's answer is not the tally of runs ${from + 1} to ${to}`);
}
