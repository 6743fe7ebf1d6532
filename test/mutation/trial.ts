/** Checks a build in a process of its own. */
import { spawn } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { messageOf } from '../../src/errors.ts';
import { builtPath, DRIVER, transpile } from './build.ts';
import { mutate, type Mutant } from './mutant.ts';
import type { Verdict } from './results.ts';

const HEAP_MEGABYTES = 1536;

export interface Terms {
  readonly runs?: number | undefined;
  /** How long a check may go without finishing a batch of runs. */
  readonly patienceSeconds: number;
  readonly signal?: AbortSignal;
}

export function checkBuild(folder: string, system: string, terms: Terms): Promise<Verdict> {
  const { runs = '', patienceSeconds, signal } = terms;
  const words = [`--max-old-space-size=${HEAP_MEGABYTES}`, builtPath(folder, DRIVER), system, String(runs)];
  const child = spawn(process.execPath, words, {
    signal,
    killSignal: 'SIGKILL',
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const watchdog = setTimeout(() => child.kill('SIGKILL'), patienceSeconds * 1000);
  let [output, errors] = ['', ''];
  child.stdout.setEncoding('utf8').on('data', (text) => {
    output += text;
    watchdog.refresh();
  });
  child.stderr.setEncoding('utf8').on('data', (text) => (errors += text));
  return new Promise<Verdict>((resolve, reject) => {
    child.on('error', reject).on('close', (status, killedBy) => {
      const last = output.slice(output.lastIndexOf('\n') + 1);
      if (last.startsWith('{')) resolve(JSON.parse(last));
      else if (child.killed) resolve({ verdict: 'timeout', reason: `no progress in ${patienceSeconds} s` });
      else if (/out of memory|invalid (array length|size|table size)/i.test(errors))
        resolve({ verdict: 'timeout', reason: 'out of memory' });
      // Ended from outside, which says nothing about the mutant.
      else reject(new Error(`The check of ${system} ended with ${killedBy ?? status}\n${errors}`));
    });
  }).finally(() => clearTimeout(watchdog));
}

export async function checkMutant(
  folder: string,
  source: string,
  mutant: Mutant,
  terms: Terms,
): Promise<Verdict> {
  const path = builtPath(folder, mutant.file);
  const intact = readFileSync(path);
  try {
    writeFileSync(path, await transpile(mutant.file, mutate(source, mutant)));
  } catch (error) {
    return { verdict: 'invalid', reason: messageOf(error) };
  }
  const verdict = await checkBuild(folder, mutant.system, terms);
  writeFileSync(path, intact);
  return verdict;
}
