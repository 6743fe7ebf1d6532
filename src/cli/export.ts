import { createWriteStream } from 'node:fs';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { Command } from 'commander';
import type { AnyStateMachine } from 'xstate';
import { InputError, messageOf, present } from '../errors.ts';
import { chromeTrace } from '../exports/chrome-trace.ts';
import { sequenceToMermaid, statechartToMermaid } from '../exports/mermaid.ts';
import { cannotWrite, causeOf, prepareToWrite } from '../files.ts';
import { everyone } from '../kernel/lineage.ts';
import { mayBeChild } from '../stepper/addresses.ts';
import { sequenceOf } from '../stepper/sequence.ts';
import type { Walk } from '../stepper/walk.ts';
import { openWalk } from './open-walk.ts';
import { tell, warn } from './output.ts';
import { Exit, type ExitStatus, type Session } from './session.ts';

interface Options {
  readonly as: string;
  readonly actor?: string;
  readonly from?: number;
  readonly to?: number;
  readonly showHardware?: boolean;
  readonly byActor?: boolean;
  readonly out?: string;
}

const DIAGRAM_STEPS = 100;
const MOST_DIAGRAM_STEPS = 100_000;
const TRACE_STEPS = 100_000;

function sequence(walk: Walk, { from = 0, to, showHardware, byActor }: Options): string[] {
  const { stepper, lastStep } = walk;
  const wanted = to ?? lastStep ?? from + DIAGRAM_STEPS;
  if (wanted - from > MOST_DIAGRAM_STEPS)
    throw new InputError(`A diagram holds at most ${MOST_DIAGRAM_STEPS} steps.`);
  const last = stepper.jump(walk.checkLeap(wanted)).index;
  if (from > last) throw new InputError(`--from ${from} lies after the last step, ${last}.`);
  const lanes = byActor ? 'actors' : 'hosts';
  return [sequenceToMermaid(sequenceOf(stepper, { count: last - from + 1, hardware: showHardware, lanes }))];
}

/** A child is looked for along the run, and its machine may be named instead. */
function machineNamed({ stepper, lastStep = TRACE_STEPS }: Walk, name: string): AnyStateMachine {
  const { world } = stepper;
  const running = (): AnyStateMachine | undefined => everyone(world).get(name)?.machine;
  if (running() || !mayBeChild(stepper, name))
    return running() ?? world.machines.find(({ id }) => id === name) ?? world.actor(name).machine;
  stepper.runUntil(({ deliveries }) => deliveries.some(({ to }) => to === name) && !!running(), lastStep);
  const machine = running();
  if (machine) return machine;
  throw new InputError(
    `There is no actor ${JSON.stringify(name)} up to step ${stepper.position}. ` +
      `--actor also takes the id of a machine: ${[...new Set(world.machines.map(({ id }) => id))].join(', ')}.`,
  );
}

function statechart(walk: Walk, { actor }: Options): string[] {
  return [
    statechartToMermaid(
      machineNamed(walk, actor ?? present(walk.stepper.world.actors[0], 'an actor').address),
    ),
  ];
}

function trace({ stepper, lastStep }: Walk, { to }: Options): Iterable<string> {
  if (stepper.options.logical)
    throw new InputError('This run has no time, so it makes no trace. Export its sequence.');
  return chromeTrace(stepper, to ?? lastStep ?? TRACE_STEPS);
}

const KINDS = new Map<string, { write(walk: Walk, options: Options): Iterable<string>; takes: string[] }>([
  ['sequence', { write: sequence, takes: ['from', 'to', 'showHardware', 'byActor'] }],
  ['statechart', { write: statechart, takes: ['actor'] }],
  ['trace', { write: trace, takes: ['to'] }],
]);

export async function exportRun(session: Session, command: Command): Promise<ExitStatus> {
  const options = command.opts<Options>();
  const { as, to, out } = options;
  const kind = KINDS.get(as);
  if (!kind) throw new InputError(`--as takes ${[...KINDS.keys()].join(', ')}, not ${JSON.stringify(as)}.`);
  for (const option of command.options) {
    const key = option.attributeName();
    if (
      key in options &&
      !kind.takes.includes(key) &&
      [...KINDS.values()].some(({ takes }) => takes.includes(key))
    )
      throw new InputError(`${option.long} does not apply to --as ${as}.`);
  }
  const walk = await openWalk(session, command);
  if (out !== undefined) prepareToWrite(out);
  const pieces = kind.write(walk, options);
  if (out === undefined) for (const piece of pieces) session.stdout.write(piece);
  else {
    await pipeline(Readable.from(pieces), createWriteStream(out)).catch((error: unknown) => {
      throw error instanceof Error && 'syscall' in error ? cannotWrite(out, causeOf(error)) : error;
    });
    tell(session, `Wrote ${out}`);
  }
  warn(session, walk.stepper.simulation.warnings);
  const { position, ended, failure } = walk.stepper;
  if (failure) tell(session, `Step ${position} threw: ${messageOf(failure.error)}`);
  else if (as !== 'statechart' && !ended && (to ?? walk.lastStep) === undefined)
    tell(session, `The run goes on after step ${position}; --to sets the last step.`);
  return Exit.success;
}
