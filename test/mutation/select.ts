/** The mutants that the options ask for, in the order in which to check them. */
import { readFileSync } from 'node:fs';
import { InputError } from '../../src/errors.ts';
import { listedMutants } from './listed.ts';
import { shuffle, type Mutant } from './mutant.ts';
import { DEFAULT_SAMPLE, PAPERS_SYSTEMS, SYSTEMS, type Options } from './options.ts';
import { readResults } from './results.ts';
import type { Sources } from './sources.ts';

export async function select(root: string, sources: Sources, options: Options): Promise<Mutant[]> {
  const { from, survivors, only, seed } = options;
  const { system: systems = from || survivors ? SYSTEMS : PAPERS_SYSTEMS } = options;
  const { sample = from || survivors ? Infinity : DEFAULT_SAMPLE } = options;
  const isWanted = ({ system, file }: Pick<Mutant, 'system' | 'file'>) =>
    systems.includes(system) && (only?.test(file) ?? true);
  const earlier = survivors
    ? [...readResults(survivors).values()].filter(
        (result) => ['survived', 'coverage'].includes(result.verdict) && isWanted(result),
      )
    : undefined;

  let mutants: Mutant[];
  if (from) {
    mutants = listedMutants(readFileSync(from, 'utf8'), sources);
    const stray = mutants.find(({ system }) => !SYSTEMS.includes(system));
    if (stray) throw new InputError(`${stray.id}: the system is none of ${SYSTEMS.join(', ')}`);
    mutants = mutants.filter(isWanted);
  } else {
    const files = [...sources.keys()].filter(
      (file) =>
        /^actors\/.*\.ts$/.test(file) &&
        isWanted({ system: file.split('/')[1]!, file }) &&
        (earlier?.some((result) => result.file === file) ?? true),
    );
    const { mutantsOf } = await import('./population.ts');
    mutants = shuffle(await mutantsOf(root, files), seed);
  }
  if (earlier) {
    mutants = mutants.filter(({ id }) => earlier.some((result) => result.id === id));
    for (const { id, file, line } of earlier)
      if (!mutants.some((mutant) => mutant.id === id)) console.error(`${id}, of ${file}:${line}, is gone.`);
  }
  if (mutants.length === 0) throw new InputError('No mutant fits these options');
  console.error(`${Math.min(sample, mutants.length)} of ${mutants.length} mutants`);
  return mutants.slice(0, sample);
}
