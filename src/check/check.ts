import { runCampaign } from './generated/campaign.ts';
import { validateOptions, type CheckOptions } from './options.ts';
import type { CheckOutcome } from './outcome.ts';
import type { Subject } from './playback.ts';
import { formatRun } from './saved-run.ts';
import { search } from './search/search.ts';
import { survey } from './search/survey.ts';
import { describeOutcome } from './summary.ts';

/** Checks a scenario's or a system's properties, by generated runs or by an exhaustive search. */
export function check(subject: Subject, options: CheckOptions = {}): CheckOutcome {
  validateOptions(options);
  if (!options.exhaustive) return runCampaign(subject, options);
  return options.runs === undefined ? search(subject, options) : survey(subject, options, options.runs);
}

export interface AssertOptions extends CheckOptions {
  /** Gets the text of the file that `swapmeet replay` takes, if there is a counterexample. */
  readonly save?: ((text: string) => void) | undefined;
}

/** Checks, and unless all is well throws an error that shows the counterexample. Its `cause` is the outcome. */
export function assertHolds(subject: Subject, options: AssertOptions = {}): CheckOutcome {
  const outcome = check(subject, options);
  // A test shows nothing of an outcome that passes.
  for (const warning of outcome.warnings ?? []) console.warn(`Warning: ${warning}`);
  if (outcome.ok) return outcome;
  if (outcome.counterexample) options.save?.(formatRun(outcome.counterexample));
  throw new Error(describeOutcome(outcome), { cause: outcome });
}
