import { availableParallelism } from 'node:os';
import { Command, InvalidArgumentError, Option } from 'commander';

export const PAPERS_SYSTEMS = ['gms', 'placement', 'file-caching', 'numa'];
export const SYSTEMS = [...PAPERS_SYSTEMS, 'raft', 'two-phase-commit', 'ping-pong'];
export const DEFAULT_SAMPLE = 200;

export interface Options {
  readonly seed: number;
  readonly sample?: number;
  readonly system?: readonly string[];
  readonly only?: RegExp;
  readonly from?: string;
  readonly survivors?: string;
  readonly list?: boolean;
  readonly runs?: number;
  readonly jobs: number;
  readonly timeout: number;
  readonly out?: string;
  readonly baseline: boolean;
}

const atLeast = (least: number) => (text: string) => {
  if (/^\d+$/.test(text) && Number(text) >= least) return Number(text);
  throw new InvalidArgumentError(`Expected a whole number of at least ${least}.`);
};

function pattern(text: string): RegExp {
  try {
    return new RegExp(text);
  } catch {
    throw new InvalidArgumentError('Expected a regular expression.');
  }
}

export const parseOptions = (): Options =>
  new Command('npm run mutate --')
    .description('Checks a seeded sample of mutants of actors/, and lists those that pass.')
    .option('--seed <n>', 'of the sample; each check keeps its default seed', atLeast(0), 1)
    .option('--sample <n>', `how many (${DEFAULT_SAMPLE}, or all of --from or --survivors)`, atLeast(1))
    .addOption(new Option('--system <names...>', `by default ${PAPERS_SYSTEMS.join(', ')}`).choices(SYSTEMS))
    .option('--only <regex>', 'only files whose path matches', pattern)
    .option('--from <file>', 'take the mutants from a JSON list of {name, system, file, find, replace}')
    .option('--survivors <file>', 'only those that survived, or fell to coverage alone, in an earlier --out')
    .option('--list', 'print the sample, and check nothing')
    .option('--runs <n>', "of each check (the check's own default)", atLeast(1))
    .option('--jobs <n>', 'checks at once', atLeast(1), availableParallelism())
    .option(
      '--timeout <seconds>',
      'stop a check that finishes no batch of runs for this long',
      atLeast(1),
      90,
    )
    .option('--out <file>', 'add each result as a line of JSON, and reuse those of the same source')
    .option('--no-baseline', 'do not first check that the intact systems pass')
    .parse()
    .opts<Options>();
