/** Runs inside a temporary build: `swapmeet check SYSTEM --workers 1` without the shrinking. Its last line is the verdict. */
import { writeSync } from 'node:fs';
import { catalog } from '../../specs/catalog.ts';
import { check } from '../../src/check/check.ts';
import type { CheckOutcome } from '../../src/check/outcome.ts';
import { countingPromises } from '../../src/scenario/promises.ts';
import { inputErrorIn, messageOf } from '../../src/errors.ts';
import { RuleError } from '../../src/kernel/rules/breaches.ts';
import type { Verdict } from './results.ts';

const say = (line: string) => writeSync(1, `\n${line}`);

function verdictOn({ ok, failure, runs, sometimes, remarks }: CheckOutcome): Verdict {
  if (ok) return { verdict: 'survived' };
  if (failure) {
    const verdict = failure.kind === 'invariant' || failure.kind === 'liveness' ? 'property' : 'error';
    return { verdict, by: failure.property, run: runs, reason: failure.reason };
  }
  const missed = sometimes.filter(({ reached }) => !reached).map(({ name }) => name);
  return { verdict: 'coverage', by: (missed.length > 0 ? missed : remarks).join('; ') };
}

async function judge(system: string, runs: number | undefined): Promise<Verdict> {
  let loaded = false;
  try {
    const scenario = await catalog.specs[system]!();
    loaded = true;
    const options = { runs, unshrunk: true, onProgress: () => say('alive') };
    return verdictOn(
      await countingPromises(async (promisesMade) => check(scenario, { ...options, promisesMade })),
    );
  } catch (error) {
    const [refusal, reason] = [inputErrorIn(error), messageOf(error)];
    if (refusal instanceof RuleError) return { verdict: 'error', by: 'the rules', reason };
    return loaded && !refusal
      ? { verdict: 'error', by: 'nothing throws', reason }
      : { verdict: 'invalid', reason };
  }
}

const [system, runs] = process.argv.slice(2);
say(JSON.stringify(await judge(system!, runs ? Number(runs) : undefined)));
