import type { Command } from 'commander';
import { InputError, present } from '../errors.ts';
import { type ExperimentOptions, type Outcome, runExperiment } from '../experiments/experiment.ts';
import { judgeOutcomes } from '../experiments/reproduction.ts';
import { moduleUrl } from '../module-url.ts';
import { openCatalog, reproducible, takeFrom } from '../scenario/catalog.ts';
import { shown, suggest } from '../scenario/suggest.ts';
import { PipeCopies } from '../sweep/files.ts';
import { Pool } from '../sweep/pool.ts';
import { version } from '../version.ts';
import { deliver, type OutputOptions, prepareOutput } from './deliver.ts';
import { refuseOverwrite } from './overwrite.ts';
import { ProgressLine } from './progress.ts';
import { Exit, type ExitStatus, type Session } from './session.ts';

interface Options extends OutputOptions, Partial<ExperimentOptions> {
  readonly only?: readonly string[];
  readonly workers?: number;
}

interface Choice {
  readonly paper: string;
  readonly id: string;
}

/** The task that a pool's thread performs. */
export async function performExperiment(
  input: Choice & { catalogUrl: string; options: ExperimentOptions },
): Promise<Outcome> {
  const experiments = await takeFrom(reproducible(await openCatalog(input.catalogUrl)), input.paper, 'paper');
  const experiment = experiments.find(({ id }) => id === input.id);
  return runExperiment(present(experiment, `experiment ${input.id}`), input.options);
}

async function choose(
  catalogUrl: string,
  named: readonly string[],
  only: Options['only'],
): Promise<Choice[]> {
  const catalog = await openCatalog(catalogUrl);
  const all: Choice[] = [];
  for (const paper of new Set(named.length > 0 ? named : Object.keys(catalog.papers))) {
    all.push(...(await takeFrom(reproducible(catalog), paper, 'paper')).map(({ id }) => ({ paper, id })));
  }
  const ids = all.map(({ id }) => id);
  const unknown = only?.find((id) => !ids.includes(id));
  if (unknown !== undefined)
    throw new InputError(`No experiment is named ${shown(unknown)}. ${suggest(unknown, ids)}`);
  if (all.length === 0) throw new InputError('There is no experiment to run');
  return all.filter(({ id }) => only?.includes(id) ?? true);
}

export async function reproduce(session: Session, command: Command): Promise<ExitStatus> {
  const given = command.opts<Options>();
  const { catalogUrl } = session;
  const { quick = false, seed = 1, trace } = given;
  const choices = await choose(catalogUrl, command.args, given.only);
  refuseOverwrite(command, [trace]);
  prepareOutput(given);

  const pool = new Pool(given.workers);
  const copies = new PipeCopies();
  const progress = new ProgressLine(session, 'experiments');
  let outcomes: Outcome[];
  try {
    const options = { quick, seed, trace: trace === undefined ? undefined : await copies.fileFor(trace) };
    const module = moduleUrl('./reproduce.ts', import.meta.url);
    let done = 0;
    progress.update(done, choices.length);
    outcomes = await Promise.all(
      choices.map(async (choice) => {
        const input = { ...choice, catalogUrl, options };
        const outcome = await pool.run<Outcome>({ module, name: 'performExperiment', input });
        progress.update(++done, choices.length);
        return outcome;
      }),
    );
  } finally {
    progress.clear();
    await Promise.all([pool.close(), copies.remove()]);
  }
  const { ok, claims, report } = judgeOutcomes(outcomes, { quick, seed, trace });
  await deliver(
    session,
    given,
    { version, seed, parameters: report.provenance.parameters, ok, claims },
    report,
  );
  return ok ? Exit.success : Exit.failed;
}
