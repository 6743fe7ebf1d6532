/** The counts and times that results are made of, held to what happened. A variant's own metrics are not judged. */
import type { Address } from '../../../src/index.ts';
import type { Audit } from './audit.ts';
import { conduct } from './claims.ts';
import { processorOf } from './processors.ts';
import { hostOf, roleOf, type Sight } from './sight.ts';

interface Stay {
  readonly sinceMicros: number;
  readonly demandMicros: number;
}

export interface Results {
  /** The processes that have arrived and not exited. */
  readonly stays: Map<number, Stay>;
  /** Each processor's level, as it last recorded it. */
  readonly busy: Map<Address, number>;
}

type Due = Record<string, number>;

const counts = [
  'processes',
  'demandMicros',
  'broadcasts',
  'revivals',
  'migrations',
  'remoteStarts',
  'checkpoints',
  'earlyBacklogMicros',
  'lateBacklogMicros',
];
const samples = [
  'responseMicros',
  ...['small', 'medium', 'large'].flatMap((size) => [`${size}.responseMicros`, `${size}.slowdown`]),
];
const metrics = [...counts, ...samples];

const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

function dueAtExit({ sinceMicros, demandMicros }: Stay, { world: { now }, rules }: Audit): Due {
  const response = now - sinceMicros;
  const scale = rules.meanDemand / 1.5;
  const size = demandMicros > 16 * scale ? 'large' : demandMicros > scale ? 'medium' : 'small';
  const endMicros = rules.processes?.at(-1)?.atMicros ?? rules.duration;
  const stayBefore = (micros: number): number => Math.min(now, micros) - Math.min(sinceMicros, micros);
  return {
    responseMicros: response,
    [`${size}.responseMicros`]: response,
    [`${size}.slowdown`]: response / demandMicros,
    earlyBacklogMicros: stayBefore(endMicros / 2),
    lateBacklogMicros: stayBefore(endMicros) - stayBefore(endMicros / 2),
  };
}

function dueOf({ stays }: Results, { purpose, from, to, event, sent }: Sight, audit: Audit): Due {
  const { lives, arrived } = audit.ledger;
  const role = roleOf(to);
  const countSent = (type: string): number => sent.filter((message) => message.event.type === type).length;
  if (to === 'users') {
    const processes = countSent('post');
    const fresh = [...lives].filter(([pid]) => pid > arrived - processes);
    for (const [pid, { demandMicros }] of fresh)
      stays.set(pid, { sinceMicros: audit.world.now, demandMicros });
    return { processes, demandMicros: sum(fresh.map(([, life]) => life.demandMicros)) };
  }
  if (role === 'rld') return { broadcasts: Math.min(1, countSent('load')) };
  if (role === 'migrate' || role === 'checkpoint') return { checkpoints: countSent('restart') };
  if (role !== 'kernel') return {};
  if (purpose === 'start') {
    const held = [...lives.values()].filter(
      ({ host, status }) => host === hostOf(to) && status === 'crashed',
    );
    return { revivals: held.length };
  }
  if (event.type === 'handOver') return roleOf(from) === 'lsh' ? { remoteStarts: 1 } : { migrations: 1 };
  if (event.type !== 'ran') return {};
  const stay = stays.get(event.task);
  stays.delete(event.task);
  return stay ? dueAtExit(stay, audit) : {};
}

function judgeLevel({ busy }: Results, { purpose, to, measured }: Sight, audit: Audit): void {
  if (purpose === 'stop') return void busy.delete(to);
  for (const { metric, value } of measured) if (metric === 'busy') busy.set(to, value);
  const [level, { size }] = [busy.get(to) ?? 0, processorOf(audit, hostOf(to)).tasks];
  if (level !== Math.min(1, size))
    audit.refute(conduct.results, `${to} has ${size} processes, and its level of busy is ${level}`);
}

export function judgeResults(results: Results, sight: Sight, audit: Audit): void {
  const { to, measured } = sight;
  if (roleOf(to) === 'cpu') judgeLevel(results, sight, audit);
  const due = dueOf(results, sight, audit);
  for (const metric of measured.length > 0 ? metrics : Object.keys(due)) {
    const values = measured.filter((each) => each.metric === metric).map(({ value }) => value);
    const wanted = due[metric] ?? 0;
    // Even a sample of 0 moves a mean.
    const miscounted = samples.includes(metric) && values.length !== Number(metric in due);
    if (miscounted || !(Math.abs(sum(values) - wanted) <= 1e-9 * wanted))
      audit.refute(conduct.results, `${to} recorded [${values}] for ${metric}, not [${due[metric] ?? ''}]`);
  }
}

/** For a whole step, since a shell declines `dehog` only once its kernel has answered. */
export function judgeDeclinesCounted(sights: readonly Sight[], { declines, refute }: Audit): void {
  const counted = new Map(declines.map(({ by }) => [by, 0]));
  for (const { to, measured } of sights)
    for (const { metric, value } of measured)
      if (metric.startsWith('declined: ')) counted.set(to, (counted.get(to) ?? 0) + value);
  for (const [actor, total] of counted) {
    const due = declines.filter(({ by }) => by === actor).length;
    if (total !== due) refute(conduct.results, `${actor} counted ${total} declined requests, not ${due}`);
  }
}
