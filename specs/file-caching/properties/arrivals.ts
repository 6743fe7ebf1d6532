/** Which processes start, and when. */
import type { Job } from '../../../actors/file-caching/messages.ts';
import { addressOf } from '../addresses.ts';
import type { ScriptedProcess } from '../script.ts';
import { claims } from './claims.ts';
import type { Court, Seen } from './facts.ts';

function follows(job: Job, { file, accesses }: ScriptedProcess): boolean {
  return (
    job.file === file &&
    job.accesses.length === accesses.length &&
    job.accesses.every(
      ({ kind, block }, index) => block === accesses[index]?.block && kind === (accesses[index].kind ?? kind),
    )
  );
}

function scriptOf({ settings }: Court, machine: number): ScriptedProcess[] | undefined {
  return settings.script?.filter((process) => process.machine === machine);
}

function judgeTime(
  process: string,
  dueMicros: number,
  arrivedAt: number,
  { world, facts, refute }: Court,
): void {
  const arrives = `${process} arrives at ${dueMicros} µs`;
  if (arrivedAt !== dueMicros)
    refute(claims.arrivals, `${arrives}, but its wait counts from ${arrivedAt} µs`);
  // The checker may hold a timer back, and may stop the clock. Only a start that moves the clock shows its own time.
  if (world.now > 0 && (world.now < dueMicros || world.now > Math.max(dueMicros, facts.lastStepMicros)))
    refute(claims.arrivals, `${arrives}, but starts at ${world.now} µs`);
}

export function judgeStarts({ machine, sent }: Seen, court: Court): void {
  const { facts, settings, refute } = court;
  for (const { to, event } of sent) {
    if (event.type !== 'start') continue;
    const index = facts.started.get(machine) ?? 0;
    const [script, name] = [scriptOf(court, machine), `process ${index + 1} of m${machine}`];
    if (script && !(script[index] && follows(event.job, script[index])))
      refute(claims.arrivals, `${name} is not the one in the script`);
    if (facts.processes.has(to)) refute(claims.arrivals, `${name} is given to ${to}, which is busy`);
    if (settings.gapMicros !== undefined)
      judgeTime(name, (index + 1) * settings.gapMicros, event.arrivedAt, court);
    facts.started.set(machine, index + 1);
    facts.processes.set(to, {
      machine,
      job: event.job,
      arrivedAt: event.arrivedAt,
      stage: 'started',
      users: 0,
      done: 0,
      trail: [],
      write: undefined,
    });
  }
}

/** For the end of a step. To stop awaiting arrivals sends no message, so this looks at the actor's state. */
export function judgeRoom(machine: number, court: Court): void {
  const { facts, settings, world, refute } = court;
  const source = world.actor(addressOf.arrivals(machine));
  if (source.state === 'exhausted') {
    const started = facts.started.get(machine) ?? 0;
    if (started < (scriptOf(court, machine)?.length ?? Infinity))
      refute(claims.arrivals, `m${machine} stops after ${started} of its processes`);
  } else if (source.state === 'full') {
    const running = [...facts.processes.values()].filter((process) => process.machine === machine).length;
    if (running < settings.concurrency)
      refute(claims.arrivals, `m${machine} is full with ${running} of ${settings.concurrency} processes`);
  }
}
