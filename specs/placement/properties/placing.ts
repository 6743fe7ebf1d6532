/** A new process starts on the advised machine if that is lighter by one and answers, and otherwise where it arrived. */
import { toProbe, toShun, type Audit } from './audit.ts';
import { conduct } from './claims.ts';
import { after } from './duties.ts';
import { answerMicros, destinationOn } from './rules.ts';
import { hostOf, roleOf, type Sight } from './sight.ts';

export interface Placing {
  /** The processes that have come to their first machine and wait for `lsh`, with that machine. */
  readonly unplaced: Map<number, string>;
  /** By machine: the process that is being decided, and whom `lsh` has asked to take it. */
  readonly deciding: Map<string, { readonly pid: number; target: string | undefined }>;
}

const claim = conduct.placing;
const toStart = (pid: number, host: string): string => `start process ${pid} on ${host}`;

function hear({ deciding }: Placing, { from, to: lsh, event, sent }: Sight, audit: Audit): void {
  const { duties, rules } = audit;
  const host = hostOf(lsh);
  const decision = deciding.get(host);
  if (!decision) return;
  const { pid, target } = decision;
  const settleOn = (chosen: string): void => {
    const costMicros = chosen === host ? rules.lshLocalCost : rules.lshRemoteCost;
    deciding.delete(host);
    duties.lift(lsh, 'wait');
    duties.impose(lsh, `${pid}`, toStart(pid, chosen), conduct.times, after(costMicros));
  };
  if (event.type === 'advice' && event.tag === pid && target === undefined) {
    const chose = sent.some((message) => message.event.type === 'connect');
    decision.target = destinationOn(event, rules, 'lsh', chose);
    if (decision.target === undefined) settleOn(host);
    else duties.impose(lsh, 'target', toProbe(decision.target), claim);
  } else if (event.type === 'connected' && hostOf(from) === target) settleOn(target);
  else if (event.type === 'timeout') {
    duties.discharge(lsh, 'wait', 'stop waiting', claim);
    if (target !== undefined) duties.impose(lsh, 'target', toShun(target), claim);
    settleOn(host);
  }
}

function act({ unplaced, deciding }: Placing, { to: lsh, sent }: Sight, audit: Audit): void {
  const { duties } = audit;
  const host = hostOf(lsh);
  for (const { to, event } of sent) {
    if (event.type === 'consult') {
      if (unplaced.get(event.tag) !== host || deciding.has(host))
        audit.refute(claim, `${lsh} turns to process ${event.tag} without cause`);
      deciding.set(host, { pid: event.tag, target: undefined });
      duties.impose(lsh, 'wait', 'stop waiting', conduct.times, after(answerMicros));
    } else if (event.type === 'connect') duties.discharge(lsh, 'target', toProbe(hostOf(to)), claim);
    else if (event.type === 'silent') duties.discharge(lsh, 'target', toShun(event.host), claim);
    else if (event.type === 'exec' || event.type === 'handOver') {
      unplaced.delete(event.pid);
      duties.discharge(
        lsh,
        `${event.pid}`,
        toStart(event.pid, event.type === 'exec' ? host : event.to),
        claim,
      );
    }
  }
}

export function judgePlacing(placing: Placing, sight: Sight, audit: Audit): void {
  const { unplaced, deciding } = placing;
  const { purpose, from, to, event, sent } = sight;
  if (event.type === 'execute' && hostOf(from) === 'users' && audit.rules.placesInitially) {
    if (sent.some((message) => message.event.type === 'adopt')) unplaced.set(event.process.pid, hostOf(to));
  } else if (event.type === 'run' && unplaced.has(event.task))
    audit.refute(claim, `process ${event.task} starts without lsh`);
  if (roleOf(to) !== 'lsh') return;
  if (purpose === 'stop') {
    deciding.delete(hostOf(to));
    for (const [pid, host] of unplaced) if (host === hostOf(to)) unplaced.delete(pid);
  }
  hear(placing, sight, audit);
  act(placing, sight, audit);
}
