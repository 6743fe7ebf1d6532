/** Where each process is and how far it has come, from the workload and from what the processors are asked to run. */
import type { Image } from '../../../actors/placement/process.ts';
import type { Arrival } from '../../../actors/placement/users.ts';
import { formatMicros } from '../../../src/index.ts';
import { safety } from './claims.ts';
import { filesAfter, filesOpenOn } from './files.ts';
import { holdingsOf } from './holdings.ts';
import { hostOf, roleOf, type Sight, type Step } from './sight.ts';

interface Life {
  readonly demandMicros: number;
  readonly tie: Arrival['tie'];
  /** The machine that answers for it, or to which it is being sent. */
  host: string;
  status: 'sent' | 'waiting' | 'crashed' | 'running';
  firstHost: string | undefined;
  /** As of when it last started or stopped. */
  doneMicros: number;
  /** How far a crash may set it back: to its last acknowledged dump or else its beginning, or to a later dump. */
  fallbacksMicros: number[];
  /** The number under which its dump is being written. */
  writing: number | undefined;
}

export interface Ledger {
  /** Read from the workload, and yet to arrive. */
  readonly upcoming: Arrival[];
  arrived: number;
  /** Those that have arrived and not exited. */
  readonly lives: Map<number, Life>;
  /** In a search the clock stays at 0, so an arrival at 0 is known to be early only once the clock has moved. */
  early: string | undefined;
}

export const emptyLedger = (): Ledger => ({ upcoming: [], arrived: 0, lives: new Map(), early: undefined });

function arrive(ledger: Ledger, step: Step): void {
  const arrival = ledger.upcoming.shift();
  if (!arrival) return step.refute(safety.notEarly, 'a process is let in that is not in the workload');
  const { atMicros, host, demandMicros, tie } = arrival;
  const pid = ++ledger.arrived;
  if (step.world.now < atMicros) ledger.early ??= `process ${pid} is let in before ${formatMicros(atMicros)}`;
  ledger.lives.set(pid, {
    demandMicros,
    tie,
    host,
    status: 'sent',
    firstHost: undefined,
    doneMicros: 0,
    fallbacksMicros: [0],
    writing: undefined,
  });
}

function adopt(life: Life, pid: number, host: string, step: Step): void {
  if (life.status !== 'sent')
    return step.refute(safety.onePlace, `${host} takes over process ${pid}, which ${life.host} has`);
  if (life.host !== host)
    step.refute(safety.destination, `process ${pid} was sent to ${life.host}, and ${host} takes it over`);
  life.host = host;
  life.status = 'waiting';
}

function run(life: Life, pid: number, host: string, remainingMicros: number, step: Step): void {
  const doneMicros = life.demandMicros - remainingMicros;
  if (life.status === 'running')
    step.refute(safety.onePlace, `process ${pid} runs on ${life.host} and on ${host}`);
  else if (life.status === 'sent' || life.host !== host)
    step.refute(safety.onePlace, `process ${pid} starts on ${host}, which does not answer for it`);
  const crashed = life.status === 'crashed';
  if (crashed && doneMicros < Math.min(...life.fallbacksMicros))
    step.refute(safety.dumpsKept, `process ${pid} starts again from before its dump`);
  else if (crashed ? !life.fallbacksMicros.includes(doneMicros) : doneMicros !== life.doneMicros)
    step.refute(
      safety.work,
      `process ${pid} has had ${formatMicros(life.doneMicros)}, and starts as if it had had ${formatMicros(doneMicros)}`,
    );
  life.status = 'running';
  life.firstHost ??= host;
  life.doneMicros = doneMicros;
}

function freeze(life: Life, pid: number, remainingMicros: number, step: Step): void {
  if (life.tie) step.refute(safety.tied, `process ${pid} is dumped in spite of its ${life.tie}`);
  life.status = 'waiting';
  life.doneMicros = life.demandMicros - remainingMicros;
  if (!life.fallbacksMicros.includes(life.doneMicros)) life.fallbacksMicros.push(life.doneMicros);
}

function compareFiles(life: Life, pid: number, host: string, image: Image, step: Step): void {
  const doneMicros = life.status === 'crashed' ? life.demandMicros - image.remainingMicros : life.doneMicros;
  const [due, open] = [filesAfter(doneMicros, life.firstHost ?? host), filesOpenOn(host, image.openFiles)];
  if (open !== due) step.refute(safety.files, `process ${pid} should have ${due}, and has ${open}`);
}

function crash({ lives }: Ledger, host: string): void {
  for (const life of lives.values()) {
    if (life.host !== host || life.status === 'sent') continue;
    life.status = 'crashed';
    life.writing = undefined;
    // It is of no more use, and would multiply the states of a search.
    life.doneMicros = Math.max(...life.fallbacksMicros);
  }
}

function lookForLost({ lives }: Ledger, step: Step): void {
  for (const [pid, { fallbacksMicros }] of lives)
    if (!fallbacksMicros.includes(0) && holdingsOf(step.world).every((held) => held.pid !== pid))
      step.refute(safety.dumpsKept, `process ${pid} was dumped, and no machine will restart it`);
}

function lifeToStart({ lives, arrived }: Ledger, pid: number, host: string, step: Step): Life | undefined {
  if (lives.has(pid)) return lives.get(pid);
  if (pid >= 1 && pid <= arrived)
    step.refute(safety.onePlace, `process ${pid} has exited, and ${host} has it again`);
  else step.refute(safety.notEarly, `${host} has process ${pid}, which has not arrived`);
  return undefined;
}

export function keepLedger(ledger: Ledger, { purpose, to, event, sent, read }: Sight, step: Step): void {
  const { lives } = ledger;
  if (purpose === 'stop' && roleOf(to) === 'kernel') crash(ledger, hostOf(to));
  if (purpose === 'start' && roleOf(to) === 'kernel') lookForLost(ledger, step);
  for (const arrival of read) if (arrival) ledger.upcoming.push(arrival as Arrival);

  if (event.type === 'adopt') {
    const life = lifeToStart(ledger, event.process.pid, hostOf(to), step);
    if (life) adopt(life, event.process.pid, hostOf(to), step);
  } else if (event.type === 'run') {
    const life = lifeToStart(ledger, event.task, hostOf(to), step);
    if (life) run(life, event.task, hostOf(to), event.micros, step);
  } else if (event.type === 'stopped') {
    const life = lives.get(event.task);
    if (life) freeze(life, event.task, event.remainingMicros, step);
  } else if (event.type === 'ran') lives.delete(event.task);
  else if (event.type === 'killed' || event.type === 'restProc') {
    const pid = event.type === 'killed' ? event.process.pid : event.pid;
    const life = lives.get(pid);
    if (life) compareFiles(life, pid, hostOf(to), event.image, step);
  } else if (event.type === 'handOver') {
    const life = lives.get(event.pid);
    if (life?.status === 'running')
      step.refute(
        safety.onePlace,
        `process ${event.pid} is sent to ${event.to} while it runs on ${life.host}`,
      );
    if (life) Object.assign(life, { host: event.to, status: 'sent' });
  } else if (event.type === 'dumpWritten') {
    const life = lives.get(event.pid);
    if (life?.writing === event.number)
      Object.assign(life, { fallbacksMicros: [life.doneMicros], writing: undefined });
  }

  for (const { event: deed } of sent) {
    if (deed.type === 'post' && to === 'users') arrive(ledger, step);
    const life = deed.type === 'writeDump' && lives.get(deed.pid);
    if (life) life.writing = deed.number;
  }
  if (ledger.early !== undefined && step.world.now > 0) step.refute(safety.notEarly, ledger.early);
}
