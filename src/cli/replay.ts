import type { Command } from 'commander';
import { replay as replayRun } from '../check/replay.ts';
import { failureLines } from '../check/summary.ts';
import { transcript } from '../check/transcript.ts';
import { print, printJson, warn } from './output.ts';
import { openSavedRun } from './saved-run.ts';
import { Exit, type ExitStatus, type Session } from './session.ts';

const OLD_ORDER =
  'this run was saved when swapmeet tried the eventless transitions of parallel regions in the order of the ' +
  'document, and is replayed so; a new run takes them as XState does, and may go otherwise';

export async function replay(session: Session, command: Command): Promise<ExitStatus> {
  const options = command.opts<{ json?: boolean; scenario?: string; follow?: boolean }>();
  const { run: saved, scenario, follow } = await openSavedRun(session, command.args[0] ?? '', options);
  const { simulation, steps, violation: failure, run, parting } = replayRun(scenario, saved, { follow });
  warn(session, [...simulation.warnings, ...(run.regionOrder === 'document' ? [OLD_ORDER] : [])]);
  const shown = { failure, transcript: transcript(simulation.system, run, steps) };
  const { length } = run.moves;
  if (options.json)
    printJson(session, { ok: !failure, name: run.scenario, steps: length, ...shown, parting });
  else {
    const work = parting ? `changed since it was saved, ${length} steps taken` : `${length} steps replayed`;
    const headline = `${run.scenario}: ${failure ? 'FAILED' : 'no violation'} (${work})`;
    const changes = parting ? ['', parting.text] : [];
    print(session, [headline, ...changes, ...failureLines({ ...shown, counterexample: run })].join('\n'));
  }
  return failure ? Exit.failed : Exit.success;
}
