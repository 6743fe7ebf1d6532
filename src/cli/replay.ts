import type { Command } from 'commander';
import { replay as replayRun } from '../check/replay.ts';
import { failureLines } from '../check/summary.ts';
import { transcript } from '../check/transcript.ts';
import { print, printJson } from './output.ts';
import { openSavedRun } from './saved-run.ts';
import { Exit, type ExitStatus, type Session } from './session.ts';

export async function replay(session: Session, command: Command): Promise<ExitStatus> {
  const options = command.opts<{ json?: boolean; scenario?: string }>();
  const { run, scenario } = await openSavedRun(session, command.args[0] ?? '', options.scenario);
  const { simulation, steps, violation: failure } = replayRun(scenario, run);
  const shown = { failure, transcript: transcript(simulation.system, run, steps) };
  const { length } = run.moves;
  if (options.json) printJson(session, { ok: !failure, name: run.scenario, steps: length, ...shown });
  else {
    const headline = `${run.scenario}: ${failure ? 'FAILED' : 'no violation'} (${length} steps replayed)`;
    print(session, [headline, ...failureLines({ ...shown, counterexample: run })].join('\n'));
  }
  return failure ? Exit.failed : Exit.success;
}
