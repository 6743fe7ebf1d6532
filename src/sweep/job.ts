import { z } from 'zod';
import { memoryFailureIn, smaller } from '../out-of-memory.ts';
import { countingPromises } from '../scenario/promises.ts';
import { inputErrorIn, messageOf } from '../errors.ts';
import { Simulation } from '../kernel/simulation.ts';
import { flatten, notesOf } from '../scenario/results.ts';
import { resultOf, systemOf } from '../scenario/run.ts';
import { admit, type Admitted, carryOut, orderSchema, type Site } from './order.ts';
import { readsSchema } from './reads.ts';

/** One run of one cell. */
export const jobSchema = orderSchema.extend({ executor: z.enum(['fast', 'reference']).optional() });

export const failureSchema = z.object({ error: z.string(), badInput: z.boolean() });

export const outcomeSchema = z.union([
  z.object({
    numbers: z.record(z.string(), z.number()),
    digest: z.string(),
    notes: z.array(z.string()),
    warnings: z.array(z.string()).optional(),
    reads: readsSchema.optional(),
  }),
  failureSchema,
]);

export type Job = z.output<typeof jobSchema>;
export type Outcome = z.output<typeof outcomeSchema>;

export function failure(error: unknown): z.output<typeof failureSchema> {
  const lackOfMemory = memoryFailureIn(error, smaller.sweep);
  if (lackOfMemory !== undefined) return { error: lackOfMemory, badInput: true };
  const inputError = inputErrorIn(error);
  return { error: messageOf(inputError ?? error), badInput: inputError !== undefined };
}

export function outcomeOf(admitted: Admitted, job: Job, folders: readonly string[] = []): Promise<Outcome> {
  const { seed, executor } = job;
  return carryOut(admitted, job, folders, (settings, rename) =>
    countingPromises((promisesMade) => {
      const setup = systemOf(admitted.scenario, settings, seed);
      const simulation = new Simulation(setup, { seed, executor });
      simulation.audit.promisesMade = promisesMade;
      const result = resultOf(setup, simulation.run());
      const numbers = [...flatten(result)]
        .map(([key, value]) => [key, typeof value === 'boolean' ? Number(value) : value] as const)
        .filter((entry): entry is [string, number] => Number.isFinite(entry[1]))
        // JSON has no negative zero, and a saved outcome must equal a fresh one.
        .map(([key, value]) => [key, value + 0] as const);
      const { warnings } = simulation;
      return {
        numbers: Object.fromEntries(numbers),
        digest: result.digest,
        notes: notesOf([result]).map(rename),
        ...(warnings.length > 0 && { warnings: [...warnings] }),
      };
    }),
  );
}

/** The task that a pool's thread performs. */
export async function performJob({ job: data, site }: { job: unknown; site: Site }): Promise<Outcome> {
  const { job, ...admitted } = await admit(data, jobSchema, 'sweep', site);
  return outcomeOf(admitted, job, site.folders);
}
