/** What came of each mutant, and the file of JSON Lines that keeps it. */
import { readFileSync } from 'node:fs';
import { InputError } from '../../src/errors.ts';
import type { Mutant } from './mutant.ts';

/** An `error` is a throw, a deadlock or a broken rule. */
export const VERDICTS = ['property', 'error', 'coverage', 'timeout', 'invalid', 'survived'] as const;

export interface Verdict {
  readonly verdict: (typeof VERDICTS)[number];
  readonly by?: string;
  readonly run?: number | undefined;
  readonly reason?: string;
}

export interface Result extends Mutant, Verdict {
  /** A hash of the source, the change and the number of runs. The result holds for as long as that does. */
  readonly stamp: string;
  readonly seconds: number;
}

/** Each mutant's latest result. */
export function readResults(file: string): Map<string, Result> {
  const lines = readFileSync(file, 'utf8').split('\n');
  const results = new Map<string, Result>();
  for (const [index, line] of lines.entries()) {
    if (line === '') continue;
    const result = parse(line);
    if (!result) throw new InputError(`${file}:${index + 1} is not the result of a mutant`);
    results.set(result.id, result);
  }
  return results;
}

function parse(line: string): Result | undefined {
  try {
    const result = JSON.parse(line);
    return VERDICTS.includes(result.verdict) ? result : undefined;
  } catch {
    return undefined;
  }
}
