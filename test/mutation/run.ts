/** `npm run mutate`: measures how many slips in `actors/` a plain check catches. */
import { appendFileSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { InputError, messageOf } from '../../src/errors.ts';
import { build } from './build.ts';
import { hash, type Mutant } from './mutant.ts';
import { parseOptions } from './options.ts';
import { describeMutant, describeResult, report } from './report.ts';
import { readResults, type Result } from './results.ts';
import { select } from './select.ts';
import { digestOf, readSources } from './sources.ts';
import { checkBuild, checkMutant } from './trial.ts';

const root = fileURLToPath(new URL('../..', import.meta.url));
const options = parseOptions();
const { out, runs, jobs, timeout, baseline } = options;
const sources = readSources(root);
const digest = digestOf(sources);
const stampOf = ({ system, file, start, end, replacement }: Mutant) =>
  hash(digest, runs, system, file, start, end, replacement);

/** Gives each item to the next folder that is free. */
async function share<T>(folders: string[], items: T[], work: (folder: string, item: T) => Promise<void>) {
  const queue = items.values();
  await Promise.all(
    folders.map(async (folder) => {
      for (const item of queue) await work(folder, item);
    }),
  );
}

async function checkAll(mutants: Mutant[], record: (result: Result) => void): Promise<void> {
  const scratch = mkdtempSync(join(tmpdir(), 'swapmeet-mutate-'));
  const ending = new AbortController();
  process.on('exit', () => {
    ending.abort();
    rmSync(scratch, { recursive: true, force: true });
  });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => process.exit(130));
  const terms = { runs, patienceSeconds: timeout, signal: ending.signal };
  const folders = mutants.slice(0, jobs).map((_, index) => join(scratch, String(index)));
  for (const folder of folders) await build(root, sources, folder);

  const systems = baseline ? [...new Set(mutants.map(({ system }) => system))] : [];
  await share(folders, systems, async (folder, system) => {
    const { verdict, by, reason } = await checkBuild(folder, system, terms);
    if (verdict !== 'survived')
      throw new InputError(`${system} fails unmutated: ${[by, reason].filter(Boolean).join(': ')}`);
    console.error(`${system} passes unmutated`);
  });
  await share(folders, mutants, async (folder, mutant) => {
    const startMillis = performance.now();
    const verdict = await checkMutant(folder, sources.get(mutant.file)!.toString(), mutant, terms);
    const seconds = Math.round((performance.now() - startMillis) / 100) / 10;
    record({ ...mutant, ...verdict, seconds, stamp: stampOf(mutant) });
  });
}

async function main(): Promise<string> {
  const mutants = await select(root, sources, options);
  if (options.list) return mutants.map(describeMutant).join('\n');
  if (out) appendFileSync(out, '');
  const earlier = out ? readResults(out) : new Map<string, Result>();
  const isKnown = (mutant: Mutant) => earlier.get(mutant.id)?.stamp === stampOf(mutant);
  const results = mutants.filter(isKnown).map(({ id }) => earlier.get(id)!);
  if (results.length > 0) console.error(`${results.length} are already in ${out}`);
  await checkAll(
    mutants.filter((mutant) => !isKnown(mutant)),
    (result) => {
      results.push(result);
      if (out) appendFileSync(out, `${JSON.stringify(result)}\n`);
      console.error(`${results.length}/${mutants.length}  ${describeResult(result)}`);
    },
  );
  return report(results);
}

try {
  console.log(await main());
} catch (error) {
  console.error(messageOf(error));
  process.exit(2);
}
