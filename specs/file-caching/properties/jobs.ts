/** Holds what a process sends, and the blocks that it gets, to its job. */
import type { Message } from '../../../src/index.ts';
import { addressOf } from '../addresses.ts';
import { claims } from './claims.ts';
import type { Court, Process, Seen } from './facts.ts';
import type { Traffic } from './places.ts';
import { rememberJob } from './strategy.ts';
import { endWrite, trackWrite } from './writes.ts';

const isOfWrite = ({ event: { type } }: Message<Traffic>): boolean =>
  type === 'lock' || type === 'write' || type === 'unlock';

/** Whether the job calls for the message now. */
function isDue({ to, event }: Message<Traffic>, process: Process, { places }: Court): boolean {
  const { machine, job, stage, done, trail } = process;
  const next = job.accesses[done];
  const isNext = (kind: string, block: number): boolean =>
    stage === 'running' && trail.length === 0 && next?.kind === kind && next.block === block;
  switch (event.type) {
    case 'open':
      return stage === 'started' && to === addressOf.directory(job.file);
    case 'read':
      return isNext('read', event.block) && to === addressOf.copy(machine, job.file);
    case 'lock':
    case 'write':
    case 'unlock': {
      const place = places.get(to);
      return isNext('write', event.block) && place?.role === 'copy' && place.file === job.file;
    }
    case 'close':
      return stage === 'running' && !next && to === addressOf.directory(job.file);
    default:
      return true;
  }
}

function describe({ job, stage, done }: Process): string {
  const next = job.accesses[done];
  if (stage !== 'running') return `f${job.file} is not yet open`;
  return next ? `it should ${next.kind} block ${next.block} of f${job.file}` : `it should close f${job.file}`;
}

export function judgeProcess(seen: Seen, court: Court): void {
  const { self, event, sent } = seen;
  const { facts, refute } = court;
  const process = facts.processes.get(self);
  if (!process) return;
  const admit = (message: Message<Traffic>): void => {
    if (isDue(message, process, court)) return;
    const claim = process.stage === 'changing' ? claims.changes : claims.jobs;
    refute(claim, `${self} sends ${message.event.type} to ${message.to} while ${describe(process)}`);
  };

  if (event.type === 'block') {
    const next = process.job.accesses[process.done];
    if (next?.kind !== 'read' || next.block !== event.block)
      refute(claims.jobs, `${self} gets block ${event.block} while ${describe(process)}`);
    process.done++;
  }

  // One handling may end a write and begin the next access.
  sent.filter(isOfWrite).forEach(admit);
  if (trackWrite(seen, process, court)) {
    endWrite(self, process, court);
    process.done++;
  }

  for (const message of sent) {
    if (isOfWrite(message)) continue;
    admit(message);
    const { type } = message.event;
    if (type === 'open') process.stage = 'opening';
    else if (type === 'read') process.trail = [self];
    else if (type === 'close') {
      rememberJob(process, court);
      facts.processes.delete(self);
    }
  }
  if (facts.processes.has(self) && sent.some((message) => message.event.type === 'exited'))
    refute(claims.jobs, `${self} exits while ${describe(process)}`);
}
