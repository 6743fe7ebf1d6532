import { InputError } from '../errors.ts';
import type { Plot, Table } from '../reports/report.ts';
import type { Claim } from './claim.ts';

export interface ExperimentOptions {
  /** Asks for a much smaller run, whose verdicts are shown but not enforced. */
  readonly quick: boolean;
  readonly seed: number;
  /** The path of a trace to replay in place of the experiment's own workload. */
  readonly trace?: string;
}

export interface Findings {
  readonly claims: readonly Claim[];
  readonly tables?: readonly Table[];
  readonly plots?: readonly Plot[];
  /** Remarks on the results, in plain text. */
  readonly text?: string;
  /** Replaces the experiment's note on its workload. Set it when `options.trace` was replayed. */
  readonly workload?: string;
}

interface Description {
  /** The name that `swapmeet reproduce` takes, such as `server-load`. */
  readonly paper: string;
  /** Unique within the paper, such as `figure-2`. */
  readonly id: string;
  readonly title: string;
  /** What was run, and how that differs from the paper's workload. It is shown beside the results. */
  readonly workload: string;
}

export interface Experiment extends Description {
  run(options: ExperimentOptions): Findings;
}

/** Plain data, so that a worker thread can return it. */
export type Outcome = Description & Findings;

export function defineExperiment(experiment: Experiment): Experiment {
  return experiment;
}

export function runExperiment(experiment: Experiment, options: ExperimentOptions): Outcome {
  const { paper, id, title } = experiment;
  const findings = experiment.run(options);
  const ids = findings.claims.map((claim) => claim.id);
  const repeated = ids.find((claimId, index) => ids.indexOf(claimId) !== index);
  if (repeated !== undefined) {
    throw new InputError(`Experiment ${id} of ${paper} has two claims with the id "${repeated}".`);
  }
  return { paper, id, title, ...findings, workload: findings.workload ?? experiment.workload };
}
