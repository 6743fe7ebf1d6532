import { z } from 'zod';
import { InputError } from '../errors.ts';
import { Random } from '../kernel/random.ts';
import type { Reference } from './reference.ts';
import { workloadSchema, type Pattern, type WorkloadDescription } from './schema.ts';
import { zipfDraws } from './zipf.ts';

/** A synthetic workload. The same description and seed give the same references. */
export function generateWorkload(description: WorkloadDescription, seed: number): Iterable<Reference> {
  const parsed = workloadSchema.safeParse(description);
  if (!parsed.success) throw new InputError(`Bad workload:\n${z.prettifyError(parsed.error)}`);
  const workload = parsed.data;
  const { phases, repeat } = workload.kind === 'phases' ? workload : { phases: [workload], repeat: 1 };
  return { [Symbol.iterator]: () => play(phases, repeat, seed) };
}

function* play(phases: Pattern[], repeat: number, seed: number): Generator<Reference> {
  // Separate streams, so that another write ratio leaves the pages as they were.
  const pageChance = new Random(seed, 'workload pages');
  const writeChance = new Random(seed, 'workload writes');
  for (let round = 0; round < repeat; round++) {
    for (const phase of phases) {
      const pageAt = pagesOf(phase, pageChance);
      const length = phase.kind === 'sequential' ? phase.pages : phase.references;
      const shared = phase.kind === 'shared-files';
      for (let step = 0; step < length; step++) {
        const write = phase.writeRatio > 0 && writeChance.fraction() < phase.writeRatio;
        yield { page: phase.firstPage + pageAt(step), write, shared, host: 0, atSeconds: undefined };
      }
    }
  }
}

function pagesOf(pattern: Pattern, random: Random): (step: number) => number {
  switch (pattern.kind) {
    case 'sequential':
    case 'loop':
      return (step) => step % pattern.pages;
    case 'uniform':
      return () => random.below(pattern.pages);
    case 'zipf':
      return zipfDraws(pattern.pages, pattern.exponent, random);
    case 'shared-files': {
      const drawFile = zipfDraws(pattern.files, pattern.exponent, random);
      let file = 0;
      return (step) => {
        const offset = step % pattern.pagesPerFile;
        if (offset === 0) file = drawFile();
        return file * pattern.pagesPerFile + offset;
      };
    }
  }
}
