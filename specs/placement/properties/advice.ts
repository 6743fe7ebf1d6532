/** Advice holds the asker's true load, and the lowest that the table has been told of a machine that answers. */
import type { Heard } from '../../../actors/placement/messages.ts';
import type { Address } from '../../../src/index.ts';
import type { Audit } from './audit.ts';
import { conduct } from './claims.ts';
import { readingsOf } from './processors.ts';
import { entryOf, hostOf, roleOf, type Sight } from './sight.ts';
import { judgeTie, type Ties } from './ties.ts';

/** By machine. */
type Table = Map<string, { load: number; silentAtMicros: number | undefined }>;

export interface Advising {
  readonly tables: Map<Address, Table>;
  readonly ties: Ties;
}

const passedOverMicros = 300e6;

function judgeQuestion({ from, to, sent }: Sight, tag: number, audit: Audit): void {
  const { hosts, tables, balanceAboveLoad } = audit.rules;
  const host = hostOf(to);
  const readings = readingsOf(audit, host);
  const [claim, above] =
    roleOf(from) === 'bal' ? [conduct.balancing, balanceAboveLoad] : [conduct.advice, -1];
  const question = sent.find(({ event }) => event.type === 'leastLoaded');
  if (question?.event.type !== 'leastLoaded') {
    if (readings.every((load) => load > above))
      audit.refute(claim, `${from} gets no advice at a load of ${readings[0]}`);
    return;
  }
  const { load, machine, client } = question.event;
  const table = tables.length > 1 ? `${host}.loads` : tables[0];
  if (!readings.includes(load))
    audit.refute(conduct.advice, `${host} has a load of ${readings[0]}, and gives it as ${load}`);
  if (load <= above) audit.refute(claim, `${from} is advised at a load of only ${load}`);
  if (question.to !== table || hosts[machine] !== host || client !== from || question.event.tag !== tag)
    audit.refute(conduct.advice, `the question of ${from} does not reach ${table} as it was put`);
}

function judgeAnswer(
  table: Table,
  ties: Ties,
  question: Heard<'leastLoaded'>,
  { to, sent }: Sight,
  audit: Audit,
): void {
  const { client, tag, load } = question;
  const advice = sent.find((message) => message.to === client)?.event;
  if (advice?.type !== 'advice' || advice.tag !== tag || advice.load !== load)
    return audit.refute(conduct.advice, `${to} does not answer the question of ${client}`);
  const loadOf = (host: string): number => table.get(host)?.load ?? 0;
  const candidates = audit.rules.hosts.filter(
    (host) =>
      host !== hostOf(client) &&
      audit.world.now - (table.get(host)?.silentAtMicros ?? -Infinity) >= passedOverMicros,
  );
  const lowest = Math.min(...candidates.map(loadOf));
  const best = candidates.filter((host) => loadOf(host) === lowest);
  const { target, targetLoad } = advice;
  if (target === undefined ? best.length > 0 : !best.includes(target))
    audit.refute(
      conduct.advice,
      `${to} names ${target ?? 'no machine'}, and not ${best.join(' or ') || 'none'}`,
    );
  else if (target !== undefined && targetLoad !== lowest)
    audit.refute(
      conduct.advice,
      `${to} was told that ${target} has a load of ${lowest}, and says ${targetLoad}`,
    );
  else if (target !== undefined && best.length > 1) judgeTie(ties, best.indexOf(target), best.length, audit);
}

export function judgeAdvice({ tables, ties }: Advising, sight: Sight, audit: Audit): void {
  const { from, to, event } = sight;
  if (event.type === 'consult') return judgeQuestion(sight, event.tag, audit);
  if (roleOf(to) !== 'loads') return;
  const table = entryOf(tables, to, (): Table => new Map());
  if (event.type === 'load') table.set(hostOf(from), { load: event.load, silentAtMicros: undefined });
  if (event.type === 'silent')
    table.set(event.host, { load: table.get(event.host)?.load ?? 0, silentAtMicros: audit.world.now });
  if (event.type === 'leastLoaded') judgeAnswer(table, ties, event, sight, audit);
}
