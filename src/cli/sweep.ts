import { accessSync, constants, mkdirSync, rmSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import type { Command } from 'commander';
import { InputError } from '../errors.ts';
import { causeOf } from '../files.ts';
import type { ExecutorName } from '../kernel/executors/compile.ts';
import { areValid } from '../scenario/parameters.ts';
import type { Settings } from '../scenario/scenario.ts';
import { isRegularFile } from '../sweep/files.ts';
import { type Axis, filesAlong, gridOf, parseAxis, settingsAt } from '../sweep/grid.ts';
import { type ReportChoices, scaleAlong, sweepReport } from '../sweep/report.ts';
import { mergeShards, type SweepResult } from '../sweep/rows.ts';
import { type Arrangement, runSweep } from '../sweep/sweep.ts';
import { deliver, type OutputOptions, prepareOutput } from './deliver.ts';
import { refuseOtherKind } from './file-kind.ts';
import { interruptible } from './interruption.ts';
import { tell, warn } from './output.ts';
import { refuseOverwrite } from './overwrite.ts';
import { ProgressLine } from './progress.ts';
import { type Selection, selectScenario } from './select.ts';
import { Exit, type ExitStatus, type Session } from './session.ts';

interface Options
  extends OutputOptions, ReportChoices, Pick<Arrangement, 'workers' | 'redis' | 'shard' | 'fresh'> {
  readonly vary?: readonly string[];
  readonly replications: number;
  readonly executor?: ExecutorName;
  readonly save?: string;
}

/** Where a sweep that names no file is saved until it has ended well. */
const cacheFileOf = (id: string): string =>
  join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'swapmeet', `${id}.jsonl`);

function temporaryFile(session: Session, id: string): string | undefined {
  const file = cacheFileOf(id);
  try {
    mkdirSync(dirname(file), { recursive: true });
    accessSync(dirname(file), constants.W_OK);
    return file;
  } catch (error) {
    tell(
      session,
      `Warning: without --save FILE this sweep cannot be resumed. ${dirname(file)}: ${causeOf(error)}`,
    );
    return undefined;
  }
}

async function conclude(
  session: Session,
  options: OutputOptions & ReportChoices,
  result: SweepResult,
): Promise<ExitStatus> {
  warn(session, result.warnings);
  await deliver(session, options, result, sweepReport(result, options));
  const failed = result.rows.filter(({ error }) => error !== undefined);
  if (failed.length === 0) return Exit.success;
  tell(session, `${failed.length} of ${result.rows.length} cells failed.`);
  return failed.every(({ badInput }) => badInput) ? Exit.badInput : Exit.failed;
}

export async function sweep(session: Session, command: Command): Promise<ExitStatus> {
  const options = command.opts<Options>();
  const { shard, replications, executor } = options;
  const axesOf = ({ scenario }: Selection): Axis[] =>
    (options.vary ?? []).map((text) => parseAxis(scenario, text));
  // A mistake that every cell shares stops the sweep here, where its line in a file is known.
  const soundCell = (selection: Selection): Settings => {
    const { scenario, settings } = selection;
    const points = gridOf(axesOf(selection));
    const sound = points.find((point) => areValid(scenario, settingsAt(scenario, settings, point)));
    return settingsAt(scenario, settings, sound ?? points[0] ?? {});
  };
  const selection = await selectScenario(session, command, {
    shelf: 'scenarios',
    fallback: 'gms',
    complete: soundCell,
  });
  const vary = axesOf(selection);
  scaleAlong(vary, options.along);
  refuseOverwrite(command, filesAlong(selection.scenario, selection.settings, vary));
  if (options.out?.some((path) => options.save !== undefined && resolve(path) === resolve(options.save))) {
    throw new InputError('--out and --save must name different files');
  }
  prepareOutput(options);

  let file = options.save;
  const save = (id: string): string | undefined => {
    // Otherwise a later sweep without --save would resume from there.
    if (options.fresh && isRegularFile(cacheFileOf(id))) rmSync(cacheFileOf(id), { force: true });
    return (file ??= shard
      ? `sweep-${id}-${shard.index}-of-${shard.count}.jsonl`
      : temporaryFile(session, id));
  };
  const progress = new ProgressLine(session, 'runs');
  const result = await interruptible((signal) =>
    runSweep(
      { ...selection, vary, replications, executor },
      {
        ...options,
        catalogUrl: session.catalogUrl,
        save,
        signal,
        onWarning: (line) => progress.say(line),
        onProgress({ done, total, resumed }) {
          if (resumed > 0 && done === resumed) progress.say(`Resuming with ${resumed} runs from ${file}`);
          progress.update(done, total);
        },
      },
    ).catch((error: unknown) => {
      if (!signal.aborted) throw error;
    }),
  ).finally(() => progress.clear());
  if (!result) {
    tell(
      session,
      `Interrupted.${file ? ` The same command${options.fresh ? ' without --fresh' : ''} resumes from ${file}` : ''}`,
    );
    return Exit.interrupted;
  }
  const status = await conclude(session, options, result).catch((error: unknown) => {
    if (!(error instanceof InputError) || file === undefined) throw error;
    throw new InputError(
      `${error.message}\nThe runs are kept in ${file}, so the corrected command repeats none.`,
    );
  });
  if (shard) tell(session, `Saved this shard in ${file}. Join the shards with "swapmeet merge FILE...".`);
  else if (file && options.save === undefined && status === Exit.success) rmSync(file, { force: true });
  return status;
}

export async function merge(session: Session, command: Command): Promise<ExitStatus> {
  const options = command.opts<OutputOptions & ReportChoices>();
  for (const path of command.args) refuseOtherKind(path, 'saved sweep');
  refuseOverwrite(command, command.args);
  prepareOutput(options);
  return conclude(session, options, mergeShards(command.args));
}
