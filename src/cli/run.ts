import type { Command } from 'commander';
import type { ExecutorName } from '../kernel/executors/compile.ts';
import { Simulation } from '../kernel/simulation.ts';
import { parametersOf } from '../scenario/parameters.ts';
import { notesOf, tabulate } from '../scenario/results.ts';
import { resultOf, systemOf } from '../scenario/run.ts';
import type { Settings } from '../scenario/scenario.ts';
import { filesIn, withDefaults } from '../scenario/shapes.ts';
import { gridOf, labelOf, parseAxis, settingsAt } from '../sweep/grid.ts';
import { version } from '../version.ts';
import { deliver, type OutputOptions, prepareOutput } from './deliver.ts';
import { warnerFor } from './output.ts';
import { refuseOverwrite } from './overwrite.ts';
import { ProgressLine } from './progress.ts';
import { countingPromises } from '../scenario/promises.ts';
import { type Selection, selectScenario } from './select.ts';
import { Exit, type ExitStatus, type Session } from './session.ts';

interface Options extends OutputOptions {
  readonly compare?: string;
  readonly executor?: ExecutorName;
}

function variantsOf(
  { scenario, settings }: Selection,
  compare?: string,
): { label: string; settings: Settings }[] {
  if (compare === undefined) return [{ label: scenario.name, settings }];
  const axis = parseAxis(scenario, compare);
  return gridOf([axis]).map((point) => ({
    label: labelOf(point[axis.key]),
    settings: settingsAt(scenario, settings, point),
  }));
}

export async function run(session: Session, command: Command): Promise<ExitStatus> {
  const options = command.opts<Options>();
  const { compare, executor } = options;
  const selection = await selectScenario(session, command, {
    shelf: 'scenarios',
    fallback: 'gms',
    complete: (chosen) => variantsOf(chosen, compare)[0]?.settings ?? {},
  });
  const { scenario, seed } = selection;
  const variants = variantsOf(selection, compare);
  for (const { settings } of variants) parametersOf(scenario, settings);
  refuseOverwrite(
    command,
    variants.flatMap(({ settings }) => filesIn(scenario.schema, settings)),
  );
  prepareOutput(options);

  const warnOnce = warnerFor(session);
  const progress = new ProgressLine(session, 'runs');
  const runs = await countingPromises((promisesMade) =>
    variants.map(({ label, settings }, index) => {
      const place = variants.length > 1 ? `Run ${index + 1} of ${variants.length}` : label;
      const setup = systemOf(scenario, settings, seed);
      const simulation = new Simulation(setup, { seed, executor });
      simulation.audit.promisesMade = promisesMade;
      try {
        const result = resultOf(setup, progress.follow(simulation, place));
        return { label, parameters: withDefaults(scenario.schema, settings), result };
      } finally {
        warnOnce(simulation.warnings);
      }
    }),
  );

  const origin = { version, scenario: scenario.name, seed };
  const records = runs.map(({ label, parameters, result }) => ({
    ...(compare && { label }),
    ...origin,
    parameters,
    ...result,
  }));
  const axis = compare === undefined ? undefined : parseAxis(scenario, compare);
  const shared = withDefaults(scenario.schema, selection.settings);
  const parameters = { ...shared, ...(axis && { [axis.key]: axis.values }) };
  await deliver(
    session,
    options,
    axis ? { ...origin, parameters, compare: axis.key, runs: records } : { ...records[0] },
    {
      title: axis ? `${scenario.name}, by ${axis.key}` : scenario.name,
      provenance: { version, seed, parameters },
      sections: [
        {
          text: notesOf(runs.map(({ result }) => result)).join('\n\n'),
          tables: [scenario.tabulate?.(runs) ?? tabulate(runs)],
        },
      ],
    },
  );
  return Exit.success;
}
